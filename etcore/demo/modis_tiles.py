"""MODIS land tiles, whole or cut to a region as subsets are.

Names and packing are spelt out here, apart from the product table, so that a slip in either shows in tests.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from etcore.demo.hdf import Dataset, core_metadata, packed, struct_metadata, write_hdf
from etcore.grid.region import Region
from etcore.grid.regular import Grid
from etcore.period import Period
from etcore.physics import Array, Values
from etcore.readers.products import SINUSOIDAL, TILE_M

KILOMETRE_M = TILE_M / 1200
LAND_STATE, SEA_STATE, CLOUDY_STATE = 0b001000, 0b111000, 0b000001
QC_CLOUD, QC_NOT_MADE = 2, 3
PRODUCED = "2021200000000"


@dataclass(frozen=True)
class Tile:
    name: str
    grid: Grid
    """At 1 km."""

    def write(
        self,
        folder: Path,
        product: str,
        day: date,
        grids: Mapping[str, Grid],
        datasets: Mapping[str, Dataset],
        *,
        produced: str = PRODUCED,
        swaths: Sequence[str] = (),
    ) -> Path:
        name = f"{product}.A{day:%Y%j}.{self.name}.061.{produced}.hdf"
        begins = datetime.combine(day, time()) - timedelta(8 if product.startswith("MCD43") else 0)
        inputs = [f"{product[:3]}03.A{day:%Y%j}.{start}.061.{produced}.hdf" for start in swaths]
        metadata = {
            "StructMetadata.0": struct_metadata(grids),
            "CoreMetadata.0": core_metadata(name, begins, inputs),
        }
        return write_hdf(folder / name, datasets, metadata)


def tiles_over(box: Sequence[float]) -> list[Tile]:
    """The part of each tile that holds the box."""
    region = Region.from_box(box)
    whole = Grid(SINUSOIDAL, 0, 0, KILOMETRE_M, -KILOMETRE_M, 1, 1)
    left, bottom, right, top = region.bounds_in(SINUSOIDAL)
    tiles = []
    for h in range(math.floor(left / TILE_M), math.ceil(right / TILE_M)):
        for v in range(math.floor(bottom / TILE_M), math.ceil(top / TILE_M)):
            part = (
                max(left, h * TILE_M),
                max(bottom, v * TILE_M),
                min(right, (h + 1) * TILE_M),
                min(top, (v + 1) * TILE_M),
            )
            tiles.append(Tile(f"h{h + 18:02d}v{8 - v:02d}", whole.covering(part)))
    return [tile for tile in tiles if region.touches(tile.grid)]


def _on(grid: Grid, values: Values) -> Array:
    return np.broadcast_to(values, grid.shape)


def write_temperature(
    folder: Path,
    tile: Tile,
    day: date,
    *,
    lst_k: Values,
    view_time_h: Values,
    emissivity: Values = 0.98,
    quality: Values = 0,
    product: str = "MOD11A1",
    produced: str = PRODUCED,
    swaths: Sequence[str] = (),
    night_k: Values | None = None,
) -> Path:
    """MOD11A1's or MOD11A2's layers. A cell without a temperature has no other value either."""
    seen = ~np.isnan(_on(tile.grid, lst_k))
    lst, hour, band = (np.where(seen, values, np.nan) for values in (lst_k, view_time_h, emissivity))
    emissive = packed(band, "uint8", step=0.002, zero=0.49, fill=0, valid=(1, 255), scale_factor=0.002, add_offset=0.49)
    datasets = {
        "LST_Day_1km": packed(lst, "uint16", step=0.02, fill=0, valid=(7500, 65535), scale_factor=0.02, units="K"),
        "QC_Day": Dataset(_on(tile.grid, quality).astype(np.uint8), {"_FillValue": "NA", "valid_range": [0, 255]}),
        "Day_view_time": packed(hour, "uint8", step=0.1, fill=255, valid=(0, 240), scale_factor=0.1, units="hrs"),
        "Emis_31": emissive,
        "Emis_32": emissive,
    }
    if night_k is not None:
        night = _on(tile.grid, night_k)
        datasets["LST_Night_1km"] = packed(night, "uint16", step=0.02, fill=0, valid=(7500, 65535), scale_factor=0.02)
        datasets["QC_Night"] = Dataset((QC_CLOUD * np.isnan(night)).astype(np.uint8))
    return tile.write(
        folder,
        product,
        day,
        {"MODIS_Grid_Daily_1km_LST": tile.grid},
        datasets,
        produced=produced,
        swaths=swaths,
    )


def write_reflectance(
    folder: Path,
    tile: Tile,
    day: date,
    *,
    bands: Sequence[Values],
    state: Values = LAND_STATE,
    quality: Values = 1 << 30,
    product: str = "MOD09GA",
) -> Path:
    """MOD09GA: bands 1 to 7 and their quality at 500 m, the state at 1 km."""
    fine = tile.grid.finer(2)
    datasets = {"state_1km_1": Dataset(_on(tile.grid, state).astype(np.uint16), {"_FillValue": 65535})}
    for number, band in enumerate(bands, start=1):
        datasets[f"sur_refl_b0{number}_1"] = packed(
            _on(fine, band),
            "int16",
            step=1e-4,
            fill=-28672,
            valid=(-100, 16000),
            scale_factor=10000.0,
            add_offset=0.0,
        )
    datasets["QC_500m_1"] = Dataset(_on(fine, quality).astype(np.uint32), {"_FillValue": 787410671})
    return tile.write(folder, product, day, {"MODIS_Grid_1km_2D": tile.grid, "MODIS_Grid_500m_2D": fine}, datasets)


def write_vegetation(
    folder: Path, tile: Tile, day: date, *, ndvi: Values, reliability: Values = 0, product: str = "MOD13A2"
) -> Path:
    """MOD13A2, A1 or Q1, of the 16 days from `day`."""
    factor, cell = {"13A2": (1, "1 km"), "13A1": (2, "500m"), "13Q1": (4, "250m")}[product[3:]]
    grid = tile.grid.finer(factor)
    datasets = {
        f"{cell} 16 days NDVI": packed(
            _on(grid, ndvi),
            "int16",
            step=1e-4,
            fill=-3000,
            valid=(-2000, 10000),
            scale_factor=10000.0,
            add_offset=0.0,
        ),
        f"{cell} 16 days pixel reliability": Dataset(_on(grid, reliability).astype(np.int8), {"_FillValue": -1}),
    }
    return tile.write(folder, product, day, {f"MODIS_Grid_16DAY_{cell.replace(' ', '')}_VI": grid}, datasets)


def write_albedo(folder: Path, tile: Tile, day: date, *, black_sky: Values, white_sky: Values) -> Path:
    """MCD43A3's shortwave albedos, of the 16 days around `day`."""
    grid = tile.grid.finer(2)
    datasets = {
        f"Albedo_{sky}_shortwave": packed(
            _on(grid, values),
            "int16",
            step=0.001,
            fill=32767,
            valid=(0, 32767),
            scale_factor=0.001,
            add_offset=0.0,
        )
        for sky, values in (("BSA", black_sky), ("WSA", white_sky))
    }
    return tile.write(folder, "MCD43A3", day, {"MOD_Grid_BRDF": grid}, datasets)


def write_nadir(folder: Path, tile: Tile, day: date, *, bands: Sequence[Values]) -> Path:
    """MCD43A4's bands 1 to 7 as if seen from straight above, of the 16 days around `day`."""
    grid = tile.grid.finer(2)
    stated: dict[str, Any] = {"step": 1e-4, "fill": 32767, "valid": (0, 32766), "scale_factor": 1e-4}
    datasets = {
        f"Nadir_Reflectance_Band{number}": packed(_on(grid, band), "int16", **stated)
        for number, band in enumerate(bands, start=1)
    }
    return tile.write(folder, "MCD43A4", day, {"MOD_Grid_BRDF": grid}, datasets)


def write_mod16(
    folder: Path, tile: Tile, span: Period, *, et_mm: Values, potential_mm: Values, water: Values = 0
) -> Path:
    """MOD16A2GF: the sums over the period of these daily rates, with its code for water."""
    grid, datasets = tile.grid.finer(2), {}
    for name, rate in (("ET_500m", et_mm), ("PET_500m", potential_mm)):
        stated: dict[str, Any] = {"scale_factor": 0.1, "add_offset": 0.0, "units": "kg/m^2/8day"}
        sums = packed(_on(grid, rate) * len(span.days), "int16", step=0.1, fill=32767, valid=(-32767, 32700), **stated)
        datasets[name] = sums._replace(values=np.where(water, np.int16(32766), sums.values))
    return tile.write(folder, "MOD16A2GF", span.start, {"MOD_Grid_MOD16A2": grid}, datasets)
