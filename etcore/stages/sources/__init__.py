"""Each kind of source has a planner, which picks a day's files, and a loader, which puts them on the grid."""

from collections.abc import Callable
from typing import Any, NamedTuple

from etcore.config.sources import CloudSource, Mod07Source, ModisSource, RastersSource, Source, StationSource
from etcore.period import Period
from etcore.stages.manifest import Entry
from etcore.stages.sources import mod07, modis, rasters, scans
from etcore.stages.sources.archives import Archives
from etcore.stages.sources.gathering import Gathering
from etcore.stages.sources.planning import Planner


class Kind(NamedTuple):
    planner: Callable[[Any, Period, Archives], Planner]
    load: Callable[[Any, list[Entry], Gathering], None]


_KINDS: dict[type[Source], Kind] = {
    ModisSource: Kind(modis.ModisPlanner, modis.load),
    Mod07Source: Kind(mod07.Mod07Planner, mod07.load),
    RastersSource: Kind(rasters.RastersPlanner, rasters.load),
    CloudSource: Kind(scans.ScansPlanner, scans.load),
}


def kind_of(source: Source) -> Kind:
    if isinstance(source, StationSource):
        from etcore.stages.sources import station  # which imports pandas

        return Kind(station.StationPlanner, station.load)
    return _KINDS[type(source)]
