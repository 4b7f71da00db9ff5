"""VIIRS land tiles of collection 2, as HDF-EOS5, whole or cut to a region.

Names and packing are spelt out here, apart from the product table, so that a slip in either shows in tests.
"""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from pathlib import Path

import netCDF4
import numpy as np

from etcore.demo.hdf import NOTICE, Dataset, packed, struct_metadata
from etcore.demo.modis_tiles import Tile
from etcore.grid.regular import Grid
from etcore.physics import Values

PRODUCED = "2025200000000"
QC_GOOD, QC_CLOUD = 0xFEC0, 50
LAND, INLAND_WATER = 1, 2
QF1_CLEAR, QF1_CLOUDY = 0b0011, 0b1111
BANDS = ("I1", "I2", "M3", "M4", "M8", "I3", "M11")
"""The twins of MODIS's bands 1 to 7."""
Grids = Mapping[str, tuple[Grid, Mapping[str, Dataset]]]


def write_temperature(
    folder: Path,
    tile: Tile,
    day: date,
    *,
    lst_k: Values,
    view_time_h: Values,
    swaths_utc_h: Sequence[float],
    quality: Values = QC_GOOD,
    prefix: str = "VJ1",
    produced: str = PRODUCED,
) -> Path:
    """21A1D, made from swaths that start at these hours. Cloudy cells keep their view time."""
    lst, hour, bits = (np.broadcast_to(each, tile.grid.shape) for each in (lst_k, view_time_h, quality))
    emissive = packed(
        0.98 + 0 * lst, "uint8", step=0.002, zero=0.49, fill=0, valid=(1, 255), scale_factor=0.002, add_offset=0.49
    )
    datasets = {
        "LST_1KM": packed(lst, "uint16", step=0.02, fill=0, valid=(7500, 65535), scale_factor=0.02, units="K"),
        "QC": Dataset(np.where(np.isnan(lst), QC_CLOUD, bits).astype(np.uint16), {"_FillValue": "n/a"}),
        "View_Time": packed(hour, "uint8", step=0.1, fill=255, valid=(0, 240), scale_factor=0.1, units="hrs"),
        **{f"Emis_{band}": emissive for band in (14, 15, 16)},
    }
    starts = (datetime.combine(day, time()) + timedelta(hours=each) for each in swaths_utc_h)
    stated = {"GranuleBeginningDateTime": ",".join(f"{each:%Y-%m-%d %H:%M:%S}.000" for each in starts)}
    grids = {"VIIRS_Grid_Daily_1km_LST21": (tile.grid, datasets)}
    return _write(folder, f"{prefix}21A1D", tile, day, grids, stated, produced)


def write_reflectance(
    folder: Path, tile: Tile, day: date, *, bands: Sequence[Values], flags: Sequence[Values] = (), prefix: str = "VJ1"
) -> Path:
    """09GA: `BANDS`, of which the I bands are at 500 m, and QF1 to QF4, which are clear land unless given."""
    fine, coarse = dict[str, Dataset](), dict[str, Dataset]()
    for band, values in zip(BANDS, bands, strict=True):
        grid, datasets = (tile.grid.finer(2), fine) if band.startswith("I") else (tile.grid, coarse)
        datasets[f"SurfReflect_{band}_1"] = _scaled(grid, values, 1e-4, -28672, (-100, 16000))
    for number, bits in enumerate(flags or (QF1_CLEAR, LAND, 0, 0), start=1):
        coarse[f"SurfReflect_QF{number}_1"] = Dataset(np.full(tile.grid.shape, bits, np.uint8), {"_FillValue": "N/A"})
    grids = {"VIIRS_Grid_1km_2D": (tile.grid, coarse), "VIIRS_Grid_500m_2D": (tile.grid.finer(2), fine)}
    return _write(folder, f"{prefix}09GA", tile, day, grids)


def write_vegetation(
    folder: Path, tile: Tile, day: date, *, ndvi: Values, reliability: Values = 0, product: str = "VJ113A1"
) -> Path:
    """13A1 or 13A2, of the 16 days from `day`."""
    grid, cell = (tile.grid.finer(2), "500 m") if product.endswith("A1") else (tile.grid, "1 km")
    datasets = {
        f"{cell} 16 days NDVI": _scaled(grid, ndvi, 1e-4, -15000, (-10000, 10000)),
        f"{cell} 16 days pixel reliability": Dataset(np.full(grid.shape, reliability, np.int8)),
    }
    return _write(folder, product, tile, day, {f"VIIRS_Grid_16Day_VI_{cell.replace(' ', '')}": (grid, datasets)})


def write_albedo(folder: Path, tile: Tile, day: date, *, black_sky: Values, white_sky: Values) -> Path:
    """VJ143MA3's shortwave albedos, of the 16 days around `day`."""
    skies = {"Albedo_BSA_shortwave": black_sky, "Albedo_WSA_shortwave": white_sky}
    datasets = {name: _scaled(tile.grid, values, 0.001, 32767, (0, 32766)) for name, values in skies.items()}
    stated = {"RangeBeginningDate": str(day - timedelta(8))}
    return _write(folder, "VJ143MA3", tile, day, {"VIIRS_Grid_BRDF": (tile.grid, datasets)}, stated)


def _scaled(grid: Grid, values: Values, step: float, fill: int, valid: tuple[int, int]) -> Dataset:
    return packed(np.broadcast_to(values, grid.shape), "int16", step=step, fill=fill, valid=valid, scale_factor=step)


def _write(
    folder: Path,
    product: str,
    tile: Tile,
    day: date,
    grids: Grids,
    stated: Mapping[str, str] | None = None,
    produced: str = PRODUCED,
) -> Path:
    path = folder / f"{product}.A{day:%Y%j}.{tile.name}.002.{produced}.h5"
    folder.mkdir(parents=True, exist_ok=True)
    structure = struct_metadata({name: grid for name, (grid, _) in grids.items()}).replace("=GCTP", "=HE5_GCTP")
    with netCDF4.Dataset(path, "w") as file:
        identity = {"ShortName": product, "LocalGranuleID": path.name, "RangeBeginningDate": str(day)}
        file.setncatts({**identity, "VersionID": "002", **(stated or {}), **NOTICE})
        file.createGroup("HDFEOS INFORMATION").createVariable("StructMetadata.0", str)[0] = structure
        for name, (grid, datasets) in grids.items():
            group = file.createGroup(f"HDFEOS/GRIDS/{name}")
            for axis, corners in (("YDim", grid.y - grid.dy / 2), ("XDim", grid.x - grid.dx / 2)):
                group.createDimension(axis, corners.size)
                group.createVariable(axis, "f8", (axis,))[:] = corners
            fields = group.createGroup("Data Fields")
            for layer, (values, attributes) in datasets.items():
                variable = fields.createVariable(layer, values.dtype, ("YDim", "XDim"), zlib=True, fill_value=False)
                variable[:] = values
                variable.setncatts({key.replace("_FillValue", "_Fillvalue"): each for key, each in attributes.items()})
    return path
