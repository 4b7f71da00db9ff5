"""Sentinel-2 Level-2A products as SAFE folders, with the bands that etcore reads.

Names and packing are spelt out here, apart from the reader's tables, so that a slip in either shows in tests.
"""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path

import numpy as np
import rasterio

from etcore.demo import landsat
from etcore.demo.hdf import NOTICE
from etcore.files import write_text
from etcore.grid.regular import Grid
from etcore.physics import Array

BANDS = {10: {"B02": 0, "B03": 1, "B04": 2, "B08": 3}, 20: {"B8A": 3, "B11": 4, "B12": 5}}
"""By the cell in metres, each band's place in a view's reflectances."""
SHADOW, VEGETATION, BARE, WATER, CLOUD = 3, 4, 5, 6, 9


def write_product(
    folder: Path,
    moment: datetime,
    grid: Grid,
    view: Callable[[Grid], landsat.View],
    *,
    baseline: str = "05.10",
    tile: str = "19HED",
    suffix: str = ".jp2",
) -> Path:
    """`grid` has 20 m cells, and `view` gives the ground as Landsat sees it. Returns the SAFE folder."""
    stamp, offset = f"{moment:%Y%m%dT%H%M%S}", 1000 * (float(baseline) >= 4)
    safe = folder / f"S2A_MSIL2A_{stamp}_N{baseline.replace('.', '')}_R096_T{tile}_20240401T000000.SAFE"
    write_text(safe / "MTD_MSIL2A.xml", _metadata(safe.name, moment, baseline, offset))
    for cell, bands in BANDS.items():
        seen = view(own := grid.finer(20 // cell))
        outside = np.isnan(seen.reflectances[0])
        images = {band: np.clip(np.round(1e4 * seen.reflectances[at]) + offset, 1, 65534) for band, at in bands.items()}
        for band, counts in (images | ({"SCL": _classes(seen)} if cell == 20 else {})).items():
            name = f"GRANULE/L2A_T{tile}_A000000_{stamp}/IMG_DATA/R{cell}m/T{tile}_{stamp}_{band}_{cell}m{suffix}"
            _write(safe / name, np.where(outside, 0, counts).astype(np.uint8 if band == "SCL" else np.uint16), own)
    return safe


def _classes(seen: landsat.View) -> Array:
    kinds = [seen.quality == each for each in (landsat.CLOUD, landsat.SHADOW, landsat.WATER)]
    is_green = seen.reflectances[3] > 2.5 * seen.reflectances[2]
    return np.select([*kinds, is_green], [CLOUD, SHADOW, WATER, VEGETATION], BARE)


def _write(path: Path, counts: Array, grid: Grid) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    layout = {"width": grid.width, "height": grid.height, "count": 1, "dtype": counts.dtype, "crs": grid.crs}
    layout |= {"transform": rasterio.Affine(grid.dx, 0, grid.x0, 0, grid.dy, grid.y0)}
    if path.suffix == ".jp2":
        layout |= {"driver": "JP2OpenJPEG", "reversible": True, "quality": 100, "write_metadata": True}
    else:
        layout |= {"driver": "GTiff", "tiled": True, "compress": "deflate", "zlevel": 1}
    with rasterio.open(path, "w", **layout) as file:
        file.write(counts, 1)
        file.update_tags(**NOTICE)


def _metadata(name: str, moment: datetime, baseline: str, offset: int) -> str:
    offsets = "".join(f'<BOA_ADD_OFFSET band_id="{band}">{-offset}</BOA_ADD_OFFSET>' for band in range(13))
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<!-- SYNTHETIC, made up by etcore -->
<n1:Level-2A_User_Product xmlns:n1="https://psd-14.sentinel2.eo.esa.int/PSD/User_Product_Level-2A.xsd">
  <n1:General_Info>
    <Product_Info>
      <PRODUCT_START_TIME>{moment:%Y-%m-%dT%H:%M:%S}.024Z</PRODUCT_START_TIME>
      <PRODUCT_URI>{name}</PRODUCT_URI>
      <PRODUCT_TYPE>S2MSI2A</PRODUCT_TYPE>
      <PROCESSING_BASELINE>{baseline}</PROCESSING_BASELINE>
    </Product_Info>
    <Product_Image_Characteristics>
      <QUANTIFICATION_VALUES_LIST>
        <BOA_QUANTIFICATION_VALUE unit="none">10000</BOA_QUANTIFICATION_VALUE>
      </QUANTIFICATION_VALUES_LIST>
      {f"<BOA_ADD_OFFSET_VALUES_LIST>{offsets}</BOA_ADD_OFFSET_VALUES_LIST>" if offset else ""}
    </Product_Image_Characteristics>
  </n1:General_Info>
</n1:Level-2A_User_Product>
"""
