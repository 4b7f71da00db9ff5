"""MODIS Level 1B at 1 km."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import numpy as np

from etcore.demo.hdf import Dataset, core_metadata, write_hdf
from etcore.demo.modis_tiles import PRODUCED
from etcore.physics import Array, Values

SCALES = (5.4e-05, 3.3e-05, 6.011407e-05, 5.583993e-05, 3.831598e-05, 3.468555e-05, 2.944682e-05)
"""Of bands 1 to 7. The last five are those of a real granule of Terra's."""


def write_level1b(
    folder: Path,
    start: datetime,
    place: tuple[Array, Array],
    *,
    bands: Sequence[Values],
    solar_zenith_deg: Values,
    product: str = "MYD021KM",
) -> Path:
    """From the reflectances of bands 1 to 7 above the air. Rows beyond the last whole scan of ten are left off."""
    shape, whole = place[0].shape, slice(place[0].shape[0] // 10 * 10)
    zenith = np.broadcast_to(solar_zenith_deg, shape)
    sunlit = [band * np.cos(np.radians(zenith)) / scale for band, scale in zip(bands, SCALES, strict=True)]
    counts = np.nan_to_num(np.round(sunlit), nan=65535).astype(np.uint16)[:, whole]

    def every_fifth(values: Array, dtype: type) -> Array:
        return values[whole][2::5, 2::5].astype(dtype)

    def stacked(first: int, last: int) -> Dataset:
        stated = {
            "_FillValue": 65535,
            "valid_range": [0, 32767],
            "band_names": ",".join(map(str, range(first, last + 1))),
            "reflectance_scales": list(SCALES[first - 1 : last]),
            "reflectance_offsets": [0.0] * (last - first + 1),
        }
        return Dataset(np.ascontiguousarray(counts[first - 1 : last]), stated)

    datasets = {
        "Longitude": Dataset(every_fifth(place[0], np.float32), {"_FillValue": -999.0}),
        "Latitude": Dataset(every_fifth(place[1], np.float32), {"_FillValue": -999.0}),
        "SolarZenith": Dataset(every_fifth(np.round(100 * zenith), np.int16), {"scale_factor": 0.01}),
        "EV_250_Aggr1km_RefSB": stacked(1, 2),
        "EV_500_Aggr1km_RefSB": stacked(3, 7),
    }
    name = f"{product}.A{start:%Y%j.%H%M}.061.{PRODUCED}.hdf"
    return write_hdf(folder / name, datasets, {"CoreMetadata.0": core_metadata(name, start)})
