"""Only the decoding and the writing of a finished study, with the bare libraries: what no program could avoid."""

import json
import shutil
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import netCDF4
import rasterio
from PIL import Image
from pyhdf.SD import SD

DECODED = {
    "MOD11A1": ("LST_Day_1km", "QC_Day", "Day_view_time", "Emis_31", "Emis_32"),
    "MOD09GA": (*(f"sur_refl_b0{band}_1" for band in (1, 2, 3, 4, 5, 7)), "state_1km_1", "QC_500m_1"),
    "MOD07_L2": (
        "Latitude",
        "Longitude",
        "Scan_Start_Time",
        "Surface_Pressure",
        "Retrieved_Temperature_Profile",
        "Retrieved_Moisture_Profile",
    ),
}
NOT_RESULTS = {"logs", "benchmarks", "manifests", ".mappings"}


def wall_s(results: Path, scratch: Path) -> float:
    """The slower of two processes at once. Their start, and loading what they write, are not counted."""
    manifests = [json.loads(path.read_bytes()) for path in sorted(results.glob("manifests/2*.json"))]
    inputs = sorted({entry["path"] for each in manifests for entries in each["files"].values() for entry in entries})
    outputs = [
        path
        for path in sorted(results.rglob("*.*"))
        if path.is_file() and path.relative_to(results).parts[0] not in NOT_RESULTS
    ]
    files = [(Path(path), True) for path in inputs] + [(path, False) for path in outputs]
    files.sort(key=lambda each: (each[1], each[0].name[:7] * each[1], each[0].suffix))
    with ProcessPoolExecutor(2) as pool:
        return max(pool.map(partial(_seconds, scratch), (files[::2], files[1::2])))


def _seconds(scratch: Path, files: list[tuple[Path, bool]]) -> float:
    copy = scratch / f"copy-{hash(files[0])}"
    return sum(_decoding_s(path) if is_input else _writing_s(path, copy) for path, is_input in files)


def _decoding_s(path: Path) -> float:
    started = time.perf_counter()
    if path.suffix == ".hdf":
        granule = SD(str(path))
        for name in DECODED[path.name.split(".")[0]]:
            granule.select(name).get()
        granule.end()
    else:
        with netCDF4.Dataset(path) as scan:
            scan.set_auto_maskandscale(False)
            for name in ("CMI", "DQF"):
                scan[name][:]
    return time.perf_counter() - started


def _writing_s(path: Path, copy: Path) -> float:
    if path.suffix == ".nc":
        return _netcdf_s(path, copy)
    if path.suffix == ".tif":
        with rasterio.open(path) as source:
            values, layout = source.read(), {key: source.meta[key] for key in source.meta if key != "driver"}
        started = time.perf_counter()
        with rasterio.open(
            copy, "w", "COG", **layout, compress="deflate", level=1, predictor="yes", overview_resampling="average"
        ) as file:
            file.write(values)
    elif path.suffix == ".png":
        picture = Image.open(path).copy()
        started = time.perf_counter()
        picture.save(copy, "png", compress_level=1)
    else:
        started = time.perf_counter()
        shutil.copyfile(path, copy)
    return time.perf_counter() - started


def _netcdf_s(path: Path, copy: Path) -> float:
    with netCDF4.Dataset(path) as source:
        source.set_auto_maskandscale(False)
        maps = {name: each for name, each in source.variables.items() if each.ndim == 2}
        layers = {name: (each[:], [int(size) for size in each.chunking()]) for name, each in maps.items()}
    started = time.perf_counter()
    with netCDF4.Dataset(copy, "w") as file:
        for axis, size in zip("yx", layers["flag"][0].shape, strict=True):
            file.createDimension(axis, size)
        for name, (values, chunks) in layers.items():
            variable = file.createVariable(
                name, values.dtype, ("y", "x"), compression="zlib", complevel=1, chunksizes=chunks
            )
            variable.set_auto_maskandscale(False)
            variable[:] = values
    return time.perf_counter() - started
