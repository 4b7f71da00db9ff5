"""A day's surface layers from several sources. Each pixel takes them all from one satellite."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from etcore.layers.satellites import UNNAMED, satellite_in
from etcore.layers.stack import Stack
from etcore.physics import Array
from etcore.sources.gathering import Gathering
from etcore.sources.kinds import kind_of
from etcore.sources.settings import Source
from etcore.store.manifest import Entry

WORTH = {"ndvi": 4, "lst_k": 2, "swir2130": 1}
"""What a view of a pixel is worth is the sum of these, for the layers that it has."""


def load_several(sources: Sequence[tuple[Source, list[Entry]]], day: Gathering) -> None:
    """Gives each pixel its fullest view, or the first of equals, and says whose that is in the layer `satellite`."""
    with_files = [(source, entries) for source, entries in sources if entries]
    views = (
        _view(source, own, day, code) for source, entries in with_files or sources for code, own in _split(entries)
    )
    merged = next(views)
    for view in views:
        merged = _fuller(merged, view)
    merged.layers["satellite"] = np.where(_worth(merged) > 0, merged.layers["satellite"], np.float32(np.nan))
    day.take(merged)


def _split(entries: list[Entry]) -> Iterator[tuple[int, list[Entry]]]:
    """Each satellite's files, with those that name none."""
    named = defaultdict(list)
    for entry in entries:
        named[satellite_in(f"{entry.product} {entry.path.name}")].append(entry)
    shared = named.pop(UNNAMED, [])
    for code in sorted(named) or [UNNAMED]:
        yield code, named[code] + shared


def _view(source: Source, entries: list[Entry], day: Gathering, code: int) -> Stack:
    """The layers that these files give, with those that follow from them, since sensors differ in their bands."""
    alone, before = copy(day), day.stack.layers
    alone.stack = Stack(np.zeros_like(day.stack.flag), dict(before))
    kind_of(source).load(source, entries, alone)
    given = {name: values for name, values in alone.stack.layers.items() if values is not before.get(name)}
    view = Stack(alone.stack.flag, given | {"longitude": day.longitude}).completed({})
    del view.layers["longitude"]
    view.layers["satellite"] = np.full(day.grid.shape, code, np.float32)
    return view


def _worth(view: Stack) -> Array:
    known = (np.uint8(worth) * ~np.isnan(view.layers[name]) for name, worth in WORTH.items() if name in view.layers)
    return np.asarray(sum(known, np.zeros(view.flag.shape, np.uint8)))


def _fuller(first: Stack, second: Stack) -> Stack:
    """Where neither saw the ground, the flag has the reasons of both."""
    had = _worth(first)
    with_reasons = replace(first, flag=first.flag | second.flag * (had == 0))
    return with_reasons.replaced(_worth(second) > had, second)
