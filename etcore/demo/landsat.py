"""Landsat 8 and 9 scenes in Collection 2's layout, at Level 1 or 2.

Names and packing are spelt out here, apart from the reader's tables, so that a slip in either shows in tests.
"""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np
import rasterio

from etcore.demo.hdf import NOTICE
from etcore.files import write_text
from etcore.grid.regular import Grid
from etcore.physics import Array, sun

CLEAR, WATER, CLOUD, SHADOW = 21824, 21952, 22280, 23888
BAND_NUMBERS, TM_NUMBERS = range(2, 8), (1, 2, 3, 4, 5, 7)
K1, K2, MOST_RADIANCE = 774.8853, 1321.0789, 22.0018
HAZE = (0.07, 0.04, 0.025, 0.01, 0, 0)
"""What the air adds to each band at Level 1."""


class View(NamedTuple):
    reflectances: list[Array]
    """Of bands 2 to 7. NaN outside the scene."""
    lst_k: Array
    quality: Array


def write_scene(
    folder: Path,
    moment: datetime,
    grid: Grid,
    view: Callable[[Grid], View],
    *,
    level: int = 2,
    is_tm: bool = False,
    produced: str = "20240401",
) -> Path:
    """`view` gives any strip of the grid. Returns the metadata file. `is_tm` makes it Landsat 5's, at Level 2."""
    assert level == 2 or not is_tm
    name = f"{'LT05' if is_tm else 'LC08'}_{'L2SP' if level == 2 else 'L1TP'}_232083_{moment:%Y%m%d}_{produced}_02_T1"
    longitude, latitude = (float(each.mean()) for each in grid.sample(2))
    hour = sun.solar_hour(utc_h=moment.hour + moment.minute / 60, longitude=longitude) % 24
    height = float(sun.solar_day(np.datetime64(moment.date()), latitude=latitude, longitude=longitude).cos_zenith(hour))
    endings = [f"{'SR_' * (level == 2)}B{number}" for number in (TM_NUMBERS if is_tm else BAND_NUMBERS)] + [
        f"{'ST_' * (level == 2)}B{6 if is_tm else 10}",
        "QA_PIXEL",
    ]
    layout = {"width": grid.width, "height": grid.height, "count": 1, "dtype": "uint16", "crs": grid.crs}
    layout |= {"transform": rasterio.Affine(grid.dx, 0, grid.x0, 0, grid.dy, grid.y0)}
    packing = {"tiled": True, "compress": "deflate", "predictor": 2, "zlevel": 1}
    write_text(metadata := folder / name / f"{name}_MTL.txt", _metadata(name, moment, height, level))
    with ExitStack() as opened:
        files = [
            opened.enter_context(
                rasterio.open(metadata.with_name(f"{name}_{each}.TIF"), "w", "GTiff", **layout, **packing)
            )
            for each in endings
        ]
        for rows, strip in grid.strips():
            for file, counts in zip(files, _counts(view(strip), height, level), strict=True):
                file.write(counts.astype(np.uint16), 1, window=((rows.start, rows.stop), (0, grid.width)))
                file.update_tags(**NOTICE)
    return metadata


def _counts(seen: View, sun_height: float, level: int) -> list[Array]:
    if level == 2:
        counts = [*((band + 0.2) / 2.75e-5 for band in seen.reflectances), (seen.lst_k - 149) / 0.00341802]
    else:
        counts = [
            ((0.9 * band + haze) * sun_height + 0.1) / 2e-5 for band, haze in zip(seen.reflectances, HAZE, strict=True)
        ]
        counts.append((0.866 * 0.975 * K1 / np.expm1(K2 / seen.lst_k) + 0.94 - 0.1) / 3.342e-4)
    outside = np.isnan(seen.reflectances[0])
    return [
        *(np.where(outside, 0, np.clip(np.round(each), 1, 65535)) for each in counts),
        np.where(outside, 1, seen.quality),
    ]


def _metadata(name: str, moment: datetime, sun_height: float, level: int) -> str:
    is_tm = name.startswith("LT05")

    def lines(gain: float, offset: float) -> Mapping[str, object]:
        return {
            f"REFLECTANCE_{term}_BAND_{n}": value
            for n in (TM_NUMBERS if is_tm else BAND_NUMBERS)
            for term, value in (("MULT", gain), ("ADD", offset))
        }

    groups: dict[str, Mapping[str, object]] = {
        "PRODUCT_CONTENTS": {
            "ORIGIN": '"SYNTHETIC, made up by etcore"',
            "LANDSAT_PRODUCT_ID": f'"{name}"',
            "PROCESSING_LEVEL": f'"{name[5:9]}"',
            "COLLECTION_NUMBER": "02",
        },
        "IMAGE_ATTRIBUTES": {
            "SPACECRAFT_ID": f'"LANDSAT_{name[3]}"',
            "SENSOR_ID": '"TM"' if is_tm else '"OLI_TIRS"',
            "WRS_PATH": 232,
            "WRS_ROW": 83,
            "DATE_ACQUIRED": moment.date(),
            "SCENE_CENTER_TIME": f'"{moment:%H:%M:%S}.0000000Z"',
            "SUN_ELEVATION": f"{np.degrees(np.arcsin(sun_height)):.5f}",
        },
    }
    if level == 2:
        groups["LEVEL2_SURFACE_REFLECTANCE_PARAMETERS"] = lines(2.75e-5, -0.2)
        groups["LEVEL2_SURFACE_TEMPERATURE_PARAMETERS"] = {
            f"TEMPERATURE_MULT_BAND_ST_B{6 if is_tm else 10}": 0.00341802,
            f"TEMPERATURE_ADD_BAND_ST_B{6 if is_tm else 10}": 149.0,
        }
    groups["LEVEL1_MIN_MAX_RADIANCE"] = {"RADIANCE_MAXIMUM_BAND_10": MOST_RADIANCE, "RADIANCE_MINIMUM_BAND_10": 0.10033}
    groups["LEVEL1_MIN_MAX_PIXEL_VALUE"] = {"QUANTIZE_CAL_MAX_BAND_10": 65535, "QUANTIZE_CAL_MIN_BAND_10": 1}
    groups["LEVEL1_RADIOMETRIC_RESCALING"] = lines(2e-5, -0.1)
    groups["LEVEL1_THERMAL_CONSTANTS"] = {"K1_CONSTANT_BAND_10": K1, "K2_CONSTANT_BAND_10": K2}
    body = "".join(
        f"  GROUP = {group}\n"
        + "".join(f"    {key} = {value}\n" for key, value in values.items())
        + f"  END_GROUP = {group}\n"
        for group, values in groups.items()
    )
    return f"GROUP = LANDSAT_METADATA_FILE\n{body}END_GROUP = LANDSAT_METADATA_FILE\nEND\n"
