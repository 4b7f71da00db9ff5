"""Each kind of source has a planner, which picks a map's files, and a loader, which puts them on the grid."""

from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

from etcore.period import Period
from etcore.sources.archives import Archives
from etcore.sources.gathering import Gathering
from etcore.sources.planning import Planner
from etcore.sources.settings import Source
from etcore.store.manifest import Entry


class Kind(NamedTuple):
    planner: Callable[[Any, Period, Archives], Planner]
    load: Callable[[Any, list[Entry], Gathering], None]
    finish: Callable[[Any, Gathering], None] = lambda source, day: None
    """Called once every source is loaded."""


def kind_of(source: Source) -> Kind:
    """The `KIND` that stands beside these settings. Only the sources that a study has are imported."""
    return import_module(source.module).KIND
