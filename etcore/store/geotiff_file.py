"""A map's main layer as a cloud-optimised GeoTIFF."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from etcore.files import replacing
from etcore.grid.patches import StudyGrid
from etcore.grid.regular import Grid
from etcore.layers.stack import Stack
from etcore.layers.table import LAYERS
from etcore.period import Period
from etcore.store.map_writer import MapWriter, stamp_of, writing_map
from etcore.store.rounding import rounded

GDAL_CACHE_MB = 64


class BothWriter:
    def __init__(self, netcdf: MapWriter, layer: str, geotiff: Any) -> None:
        self._netcdf, self._layer, self._geotiff, self.attributes = netcdf, layer, geotiff, netcdf.attributes

    def write(self, rows: slice, stack: Stack) -> None:
        self._netcdf.write(rows, stack)
        if self._geotiff is not None:
            values = rounded(self._layer, stack.layers[self._layer])
            self._geotiff.write(values, 1, window=((rows.start, rows.stop), (0, values.shape[1])))


@cache
def _for_gdal(crs: str) -> Any:
    from rasterio.crs import CRS

    return CRS.from_user_input(crs)


@contextmanager
def writing_both(
    netcdf: Path, geotiff: Path | None, period: Period, grid: StudyGrid, layer: str, *, summed: bool = False
) -> Iterator[BothWriter]:
    """Every layer to netCDF, and one of them to a GeoTIFF if that is asked for."""
    if geotiff is None:
        with writing_map(netcdf, period, grid, summed=summed) as writer:
            yield BothWriter(writer, layer, None)
        return
    import rasterio

    assert isinstance(grid, Grid)
    layout = {"width": grid.width, "height": grid.height, "count": 1, "dtype": "float32", "nodata": np.nan}
    place = {"crs": _for_gdal(grid.crs), "transform": rasterio.Affine(grid.dx, 0, grid.x0, 0, grid.dy, grid.y0)}
    packing = {"compress": "deflate", "level": 1, "predictor": "yes", "overview_resampling": "average"}
    with (
        rasterio.Env(GDAL_CACHEMAX=GDAL_CACHE_MB * 2**20, COG_TMP_COMPRESSION="NONE"),
        replacing(geotiff) as temporary,
        rasterio.open(temporary, "w", driver="COG", **layout, **place, **packing) as file,
        writing_map(netcdf, period, grid, summed=summed) as writer,
    ):
        yield BothWriter(writer, layer, file)
        file.descriptions, file.units = (layer,), (LAYERS[layer].unit,)
        file.update_tags(**stamp_of(period), **writer.attributes)
