"""Each kind of source has a planner, which picks a day's files, and a loader, which puts them on the grid."""

from collections.abc import Callable
from typing import Any

from etcore.config.sources import CloudSource, Mod07Source, ModisSource, RastersSource, Source
from etcore.period import Period
from etcore.stages.manifest import Entry
from etcore.stages.sources import mod07, modis, rasters, scans
from etcore.stages.sources.archives import Archives
from etcore.stages.sources.gathering import Gathering
from etcore.stages.sources.planning import Planner

_KINDS: dict[
    type[Source], tuple[Callable[[Any, Period, Archives], Planner], Callable[[Any, list[Entry], Gathering], None]]
] = {
    ModisSource: (modis.ModisPlanner, modis.load),
    Mod07Source: (mod07.Mod07Planner, mod07.load),
    RastersSource: (rasters.RastersPlanner, rasters.load),
    CloudSource: (scans.ScansPlanner, scans.load),
}


def planner_for(source: Source, period: Period, archives: Archives) -> Planner:
    return _KINDS[type(source)][0](source, period, archives)


def load(source: Source, entries: list[Entry], day: Gathering) -> None:
    _KINDS[type(source)][1](source, entries, day)
