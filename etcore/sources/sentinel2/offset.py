"""Judging a whole folder of Sentinel-2 scenes for an offset that was taken out of their counts.

The reader refuses each such scene by its dark leaves, but haze makes the leaves of some scenes bright enough to pass.
"""

import math
from collections.abc import Sequence
from contextlib import suppress

from etcore.errors import InputError
from etcore.grid.geometry import Window
from etcore.grid.region import Region
from etcore.readers.sentinel2.metadata import FIRST_OFFSET_BASELINE, pass_and_baseline
from etcore.readers.sentinel2.scene import DARKEST_LEAVES, Sentinel2Scene
from etcore.sources.scenes import Scene
from etcore.sources.sentinel2.settings import Sentinel2Source

MOST_SCENES, HALF_SIDE = 8, 128
"""So many scenes are looked at, up to so many cells from the study's middle."""


def refuse_lost_offset(scenes: Sequence[Scene], source: Sentinel2Source, region: Region | None) -> None:
    """Raise if several scenes, and most of those that show green land, have lost their offset."""
    having = [each for each in scenes if int(pass_and_baseline(each.rank)[1] or 0) >= 100 * FIRST_OFFSET_BASELINE]
    reds = []
    for each in having[:: math.ceil(len(having) / MOST_SCENES)] if len(having) > 1 else ():
        with suppress(InputError), Sentinel2Scene(each.entries[0].path, source.resolution) as scene:
            grid = scene.geometry("red")
            top, bottom, left, right = grid.window_over(region.bounds_in(grid.crs) if region else grid.bounds)
            row, column = (top + bottom) // 2, (left + right) // 2
            reds.append(scene.red_of_leaves(Window(row, row + 1, column, column + 1).widened(HALF_SIDE, grid.shape)))
    lost, sound = sum(red < DARKEST_LEAVES for red in reds), sum(red >= DARKEST_LEAVES for red in reds)
    if lost > max(sound, 1):
        raise InputError(
            f"{source.path}: green land has a red reflectance below zero in {lost} of {lost + sound} scenes looked at, "
            "so these copies have lost the offset that their metadata states; use the products as Copernicus ships "
            "them, or read the bands with a source of kind 'rasters'"
        )
