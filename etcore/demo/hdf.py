"""Writing HDF4 files with HDF-EOS metadata."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pyhdf.SD import SD, SDC

from etcore.grid.regular import Grid
from etcore.physics import Array
from etcore.readers.granule import SYNTHETIC_ATTRIBUTE

NOTICE = {SYNTHETIC_ATTRIBUTE: "Made up by etcore. These are not observations."}


class Dataset(NamedTuple):
    values: Array
    attributes: Mapping[str, Any] = {}


def packed(
    values: Array,
    dtype: str,
    *,
    step: float,
    zero: float = 0,
    fill: int,
    valid: tuple[int, int],
    clipped: bool = True,
    **attributes: Any,
) -> Dataset:
    """Integers that stand for `zero + step × DN`. How the file states that is for the caller's attributes."""
    counts = np.round((values - zero) / step)
    counts = np.where(np.isnan(values), fill, np.clip(counts, *valid) if clipped else counts)
    return Dataset(counts.astype(dtype), {"_FillValue": fill, "valid_range": list(valid), **attributes})


def write_hdf(path: Path, datasets: Mapping[str, Dataset], attributes: Mapping[str, str]) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    file = SD(str(path), SDC.WRITE | SDC.CREATE | SDC.TRUNC)
    for name, text in {**attributes, **NOTICE}.items():
        file.attr(name).set(SDC.CHAR, text)
    for name, (values, stated) in datasets.items():
        kind = getattr(SDC, values.dtype.name.upper())
        dataset = file.create(name, kind, values.shape)
        dataset.setcompress(SDC.COMP_DEFLATE, 1)
        for key, value in stated.items():
            own_kind = (
                SDC.CHAR if isinstance(value, str) else kind if key in ("_FillValue", "valid_range") else SDC.FLOAT64
            )
            dataset.attr(key).set(own_kind, value)
        dataset[:] = values
        dataset.endaccess()
    file.end()
    return path


def core_metadata(granule_id: str, begins: datetime, inputs: Sequence[str] = ()) -> str:
    values = {
        "LOCALGRANULEID": f'"{granule_id}"',
        "SHORTNAME": f'"{granule_id.split(".")[0]}"',
        "VERSIONID": "61",
        "RANGEBEGINNINGDATE": f'"{begins:%Y-%m-%d}"',
        "RANGEBEGINNINGTIME": f'"{begins:%H:%M:%S}.000000"',
        "INPUTPOINTER": "(" + ", ".join(f'"{name}"' for name in inputs) + ")",
    }
    objects = "".join(
        f"  OBJECT = {name}\n    NUM_VAL = 1\n    VALUE = {value}\n  END_OBJECT = {name}\n"
        for name, value in values.items()
    )
    return f"GROUP = INVENTORYMETADATA\n{objects}END_GROUP = INVENTORYMETADATA\nEND\n"


def struct_metadata(grids: Mapping[str, Grid]) -> str:
    groups = "".join(
        f'\tGROUP=GRID_{number}\n\t\tGridName="{name}"\n\t\tXDim={grid.width}\n\t\tYDim={grid.height}\n'
        f"\t\tUpperLeftPointMtrs=({grid.bounds[0]:.6f},{grid.bounds[3]:.6f})\n"
        f"\t\tLowerRightMtrs=({grid.bounds[2]:.6f},{grid.bounds[1]:.6f})\n"
        "\t\tProjection=GCTP_SNSOID\n\t\tProjParams=(6371007.181000,0,0,0,0,0,0,0,0,0,0,0,0)\n"
        f"\t\tSphereCode=-1\n\t\tGridOrigin=HDFE_GD_UL\n\tEND_GROUP=GRID_{number}\n"
        for number, (name, grid) in enumerate(grids.items(), start=1)
    )
    return (
        f"GROUP=SwathStructure\nEND_GROUP=SwathStructure\nGROUP=GridStructure\n{groups}END_GROUP=GridStructure\nEND\n"
    )
