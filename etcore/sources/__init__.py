"""Each kind of source has a planner, which picks a map's files, and a loader, which puts them on the grid."""

from collections.abc import Callable
from typing import Any, NamedTuple

from etcore.config import sources, weather
from etcore.config.values import Source
from etcore.period import Period
from etcore.sources.archives import Archives
from etcore.sources.gathering import Gathering
from etcore.sources.planning import Planner
from etcore.store.manifest import Entry


class Kind(NamedTuple):
    planner: Callable[[Any, Period, Archives], Planner]
    load: Callable[[Any, list[Entry], Gathering], None]
    finish: Callable[[Any, Gathering], None] = lambda source, day: None
    """Called once every source is loaded."""


def kind_of(source: Source) -> Kind:
    """A job imports only the sources that its study has."""
    match source:
        case sources.ModisSource():
            from etcore.sources import modis

            return Kind(modis.ModisPlanner, modis.load)
        case sources.LandsatSource():
            from etcore.sources import landsat

            return Kind(landsat.LandsatPlanner, landsat.load, landsat.finish)
        case sources.TerrainSource():
            from etcore.sources import terrain

            return Kind(terrain.TerrainPlanner, terrain.load)
        case sources.Mod07Source():
            from etcore.sources import mod07

            return Kind(mod07.Mod07Planner, mod07.load)
        case sources.Mod16Source():
            from etcore.sources import mod16

            return Kind(mod16.Mod16Planner, mod16.load)
        case sources.CloudSource():
            from etcore.sources import scans

            return Kind(scans.ScansPlanner, scans.load)
        case weather.StationSource():
            from etcore.sources import station

            return Kind(station.StationPlanner, station.load)
        case weather.PowerSource():
            from etcore.sources import power

            return Kind(power.PowerPlanner, power.load)
        case weather.GridSource():
            from etcore.sources import gridded

            return Kind(gridded.GridPlanner, gridded.load)
    from etcore.sources import rasters

    return Kind(rasters.RastersPlanner, rasters.load)
