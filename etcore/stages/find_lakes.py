"""Decide which of a study's cells are lakes."""

import filecmp
from datetime import date
from pathlib import Path

import numpy as np

from etcore.files import write_text
from etcore.flags import GAP_BITS, Flag
from etcore.layers.stack import Stack, flagged
from etcore.models import model_named
from etcore.period import Period
from etcore.physics import Array
from etcore.series.gap_free import READS
from etcore.series.lakes import is_lake
from etcore.store.held_maps import held_or_open
from etcore.store.map_file import MapFile
from etcore.store.map_writer import EPOCH, writing_map


def find_lakes(*, maps: list[Path], excluded: list[date], marker: Path) -> None:
    """Writes the layer `lake` beside the marker, with the flag `water` where the model gives a lake no ET.

    A file that would stay the same is left untouched, so that a new scene refills no day that it does not reach.
    """
    with MapFile(maps[0]) as first:
        grid, maps_water = first.grid, model_named(first.about.model).ABOUT.maps_water
    lakes, new = marker.with_name("lakes.nc"), marker.with_name("new.nc")
    with writing_map(new, Period(EPOCH, EPOCH), grid) as file:
        file.attributes["title"] = "Lakes"
        for rows, strip in grid.strips():
            water, land = np.zeros((2, *strip.shape), np.uint16)
            cover: Array | None = None
            for path in maps:
                with held_or_open(path, READS) as day:
                    if cover is None and "land_cover" in day.layers:
                        cover = day.layer("land_cover", rows)
                    if day.period.start in excluded or not day.about.shows_ground:
                        continue
                    flag = day.layer("flag", rows)
                    is_water, has_value = flag & int(Flag.WATER) > 0, flag & GAP_BITS == 0
                    if maps_water and "ndvi" in day.layers:
                        is_water |= has_value & (day.layer("ndvi", rows) <= 0)
                water += is_water
                land += has_value & ~is_water
            found = is_lake(seen_as_water=water, seen_as_land=land, land_cover=np.nan if cover is None else cover)
            file.write(rows, Stack(flagged(found & (not maps_water), Flag.WATER), {"lake": found}))
    if lakes.exists() and filecmp.cmp(new, lakes, shallow=False):
        new.unlink()
    else:
        new.replace(lakes)
    write_text(marker, "")
