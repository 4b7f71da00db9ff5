"""Flanders' real pixels and weather, packed as the Planetary Computer and NASA POWER pack theirs."""

import tarfile
from datetime import date, datetime

import numpy as np
import pandas as pd
import rasterio

from tests.power_table import power_table

SERIES = "series/flanders_2018"
WEST, NORTH = 501360, 5629680
"""Of the real pixels, in UTM zone 31N."""
WIND_AT_2_M = 0.748
"""Of that at 10 m (FAO-56, equation 47)."""


def unpacked(data, folder):
    """The folders of the Landsat scenes and of the Sentinel-2 scenes, each by date."""
    with tarfile.open(data / SERIES / "scenes.tar.xz") as scenes:
        scenes.extractall(folder, filter="data")
    return sorted(folder.glob("l8/*")), sorted(folder.glob("s2/*"), key=lambda path: path.name[11:])


def write_band(path, counts, cell_m, corner, *, first=(0, 0), shape=None):
    """A band in the archive's blocks: Landsat's of 256 cells, and Sentinel-2's of 512 cells and 15 bits.

    It is cloud-optimised, unless a larger `shape` is given. The counts then start at the row and column `first`, and
    the blocks that they do not reach are left out.
    """
    (height, width), block = shape or counts.shape, block_cells(cell_m)
    packing = {"predictor": 2} if cell_m == 30 else {"nbits": 15} if counts.dtype == np.uint16 else {}
    if shape:
        packing |= {"driver": "GTiff", "tiled": True, "blockxsize": block, "blockysize": block, "zlevel": 1}
    else:
        packing |= {"driver": "COG", "blocksize": block, "level": 1, "resampling": "nearest"}
    layout = {"width": width, "height": height, "count": 1, "dtype": counts.dtype, "crs": "EPSG:32631"}
    layout["transform"] = rasterio.Affine(cell_m, 0, corner[0], 0, -cell_m, corner[1])
    with rasterio.open(path, "w", compress="deflate", sparse_ok=True, **layout, **packing) as file:
        file.write(counts, 1, window=tuple((at, at + size) for at, size in zip(first, counts.shape, strict=True)))


def block_cells(cell_m):
    return 256 if cell_m == 30 else 512


def mirrored(counts, rows, columns):
    """The real pixels at these rows and columns, which go on beyond their edges as in a mirror."""
    turned = (
        np.minimum(at % (2 * size), 2 * size - 1 - at % (2 * size))
        for at, size in zip((rows, columns), counts.shape, strict=True)
    )
    return counts[np.ix_(*turned)]


def weather_table(data, query):
    """POWER's daily answer, with the values of AgERA5. It has no longwave, and no day outside the series."""
    days = pd.read_csv(data / SERIES / "agera5.csv", index_col="date", parse_dates=True)
    own = {"T2M": (days.tmax_c + days.tmin_c) / 2, "T2M_MAX": days.tmax_c, "T2M_MIN": days.tmin_c, "PS": 101.0}
    own |= {"T2MDEW": days.dew_point_c, "WS2M": WIND_AT_2_M * days.wind_speed_ms}
    own |= {"ALLSKY_SFC_SW_DWN": days.solar_radiation_mj, "PRECTOTCORR": days.precipitation_mm}
    asked = pd.date_range(*(datetime.strptime(query[end], "%Y%m%d") for end in ("start", "end")))
    table = pd.DataFrame(own).reindex(index=asked, columns=query["parameters"].split(",")).fillna(-999)
    table.index = pd.MultiIndex.from_arrays([asked.year, asked.day_of_year], names=["YEAR", "DOY"])
    header, end, _ = power_table(query, date.max, date.max).partition(b"-END HEADER-\r\n")
    return header + end + table.to_csv(float_format="%.2f", lineterminator="\r\n").encode()
