"""A synthetic year of scenes over a farm of 283 ha, made of Flanders' real pixels.

Sentinel-2 passes every 5 days and Landsat every 8, in one tile each. A pass shows the real pixels of the nearest clear
date, mirrored to fill its blocks, with 1 % of noise so that they pack as real ones do. Landsat's temperature is made up
from NDVI and the day's air. The farm lies at another place in the blocks of each scene, so the bytes are those of an
average farm.
"""

import json
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio

from benchmarks.real_data import DATA
from etcore.grid.regular import unproject
from etcore.physics import Array
from tests.flanders_archive import NORTH, SERIES, WEST, block_cells, mirrored, unpacked, write_band

FIRST, LAST, FARM_M = date(2017, 9, 28), date(2018, 10, 1), 1682
CLOUDY_SHARE = 0.4
AROUND_M = 2400
"""So much ground is written on every side of the farm, which holds any window that is fetched."""
LANDSAT = {"SR_B2": "B02", "SR_B3": "B03", "SR_B4": "B04", "SR_B5": "B8A", "SR_B6": "B11", "SR_B7": "B12"}


def write_fields(path: Path) -> None:
    """The farm as 16 square fields."""
    side, features = FARM_M / 4, []
    for row, column in np.ndindex(4, 4):
        x, y = WEST + side * (column + np.array([0, 1, 1, 0, 0])), NORTH - side * (row + np.array([0, 0, 1, 1, 0]))
        outline = {"type": "Polygon", "coordinates": [np.column_stack(unproject("EPSG:32631", x, y)).tolist()]}
        features.append({"type": "Feature", "properties": {"name": f"{row}-{column}"}, "geometry": outline})
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}), encoding="utf-8")


def write_scenes(folder: Path) -> dict[str, float]:
    """Gives the cloud that the catalog states for each scene's folder, in per cent."""
    landsats, sentinels = unpacked(DATA, folder / "real")
    clear = {date.fromisoformat(each.name[11:19]): each for each in sentinels if _is_clear(each)}
    air = pd.read_csv(DATA / SERIES / "agera5.csv", index_col="date").tmax_c
    random, stated = np.random.default_rng(0), {}
    for is_landsat, day, covered in _passes(random):
        real = clear[min(clear, key=lambda each: abs(each - day))]
        like = landsats[0] if is_landsat else sentinels[0]
        was = date.fromisoformat(like.name[17:25] if is_landsat else like.name[11:19])
        dated = {f"{was:%Y%m%d}": f"{day:%Y%m%d}", str(was): str(day)}
        scene, described = folder / _with(like.name, dated), next(like.glob("*MT[DL]*"))
        scene.mkdir()
        (scene / _with(described.name, dated)).write_text(_with(described.read_text("utf-8"), dated), "utf-8")
        shift = 60 * random.integers(0, 170, 2)
        for name, (counts, cell_m) in (_landsat(real, air[str(day)]) if is_landsat else _sentinel2(real)).items():
            prefix = scene.name if is_landsat else f"T31UES_{scene.name[11:26]}"
            _write(scene / f"{prefix}_{name}", counts, cell_m, shift, covered, random)
        stated[scene.name] = random.uniform(40, 100) if covered else random.uniform(0, 50)
    return stated


def _passes(random: np.random.Generator) -> Iterator[tuple[bool, date, float]]:
    """Whether it is Landsat's, its day, and the share of the farm under cloud: all in three cloudy passes of four."""
    for is_landsat, step in ((False, 5), (True, 8)):
        days = range(is_landsat, (LAST - FIRST).days, step)
        for number, rank in zip(days, random.permutation(len(days)) / len(days), strict=True):
            covered = 0 if rank >= CLOUDY_SHARE else 1 if rank >= CLOUDY_SHARE / 4 else 0.5
            yield is_landsat, FIRST + timedelta(number), covered


def _with(text: str, replaced: dict[str, str]) -> str:
    for old, new in replaced.items():
        text = text.replace(old, new)
    return text


def _band(scene: Path, name: str) -> Array:
    with rasterio.open(next(scene.glob(f"*_{name}_*"))) as file:
        return np.asarray(file.read(1))


def _is_clear(scene: Path) -> bool:
    return bool(np.isin(_band(scene, "SCL"), (2, 4, 5, 7)).mean() > 0.97 and np.median(_band(scene, "B02")) < 1000)


def _sentinel2(real: Path) -> dict[str, tuple[Array, int]]:
    cells = {"B02": 10, "B03": 10, "B04": 10, "B8A": 20, "B11": 20, "B12": 20, "SCL": 20}
    return {f"{name}_{cell_m}m.tif": (_band(real, name), cell_m) for name, cell_m in cells.items()}


def _landsat(real: Path, air_c: float) -> dict[str, tuple[Array, int]]:
    def reflectance(name: str) -> Array:
        fine = (counts := _band(real, name)).repeat(64 // len(counts), 0).repeat(64 // len(counts), 1)
        return np.asarray(fine[:63, :63].reshape(21, 3, 21, 3).mean((1, 3)) / 1e4)

    red, nir = reflectance("B04"), reflectance("B8A")
    counts = {name: (reflectance(band) + 0.2) / 2.75e-5 for name, band in LANDSAT.items()}
    counts["ST_B10"] = (273.15 + air_c + 12 * (0.9 - (nir - red) / (nir + red)) - 149) / 0.00341802
    counts["QA_PIXEL"] = np.full(red.shape, 21824)
    return {f"{name}.TIF": (each.astype(np.uint16), 30) for name, each in counts.items()}


def _write(path: Path, real: Array, cell_m: int, shift: Array, covered: float, random: np.random.Generator) -> None:
    """The blocks around the farm, whose corner lies `shift` metres further than `AROUND_M` from the band's."""
    block, farm = block_cells(cell_m), (AROUND_M + shift) // cell_m
    first = shift // cell_m // block * block
    last = -(-(farm + (FARM_M + AROUND_M) // cell_m) // block) * block
    rows, columns = (np.arange(start, end) - at for start, end, at in zip(first, last, farm, strict=True))
    counts = mirrored(real, rows, columns)
    under_cloud = columns * cell_m < {0.0: -np.inf, 1.0: np.inf}.get(covered, covered * FARM_M)
    if cloud := next((code for name, code in (("SCL", 9), ("QA_PIXEL", 22280)) if name in path.name), 0):
        counts[:, under_cloud] = cloud
    else:
        noise = 0.0005 if "ST_B10" in path.name else 0.01
        counts = (counts * (1 + noise * (3.46 * random.random(counts.shape, np.float32) - 1.73))).astype(np.uint16)
    corner, side = (WEST - farm[1] * cell_m, NORTH + farm[0] * cell_m), 30720 // cell_m
    write_band(path, counts, cell_m, corner, first=first.tolist(), shape=(side, side))
