"""What etcore sees in a file."""

import contextlib
import math
import re
import zipfile
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from etcore.errors import InputError, counted
from etcore.files import read_bytes
from etcore.grid.geometry import Geometry, Window
from etcore.grid.points import Points
from etcore.grid.regular import Grid, crs_of
from etcore.layers.derive import derive
from etcore.layers.table import implausible
from etcore.physics import Array, sun
from etcore.readers.granule import Granule
from etcore.readers.landsat.bundle import scenes_among
from etcore.readers.names import is_scene
from etcore.readers.opening import open_granule
from etcore.readers.sentinel2.files import is_product

TABLE_SUFFIXES = {".csv", ".tsv", ".txt", ".dat", ".xls", ".xlsx"}
NAME_HINTS = {"ndvi": "ndvi", "albedo": "albedo", "lst": "lst_k"}
"""A one-band GeoTIFF with such a word in its name is shown as that layer, if its values fit."""
MOST_CELLS = 130_000_000
"""A layer of up to a Sentinel-2 tile at 10 m is read whole. Of a larger one, a net of squares is."""
SQUARES, SQUARE_SIDE = 16, 192


@dataclass
class _Range:
    cells: int = 0
    count: int = 0
    total: float = 0
    low: float = np.nan
    high: float = np.nan

    def add(self, values: Array) -> None:
        self.cells += values.size
        if (valid := values[~np.isnan(values)]).size:
            self.count, self.total = self.count + valid.size, self.total + valid.sum(dtype=float)
            self.low, self.high = np.fmin(self.low, valid.min()), np.fmax(self.high, valid.max())

    def shown(self, shape: tuple[int, int]) -> dict[str, float | None]:
        numbers = {"valid_fraction": self.count / self.cells, "min": self.low, "max": self.high}
        numbers["mean"] = self.total / self.count if self.count else np.nan
        return {"rows": shape[0], "columns": shape[1]} | {name: rounded(value) for name, value in numbers.items()}


def is_table(path: Path) -> bool:
    """Whether a file is text, a workbook or an archive of tables, whatever its name. A scene's metadata is not."""
    if not path.is_file() or is_scene(path) or re.search(r"\.(asc|vrt|xml|hgt)(\.gz)?$", path.name, re.IGNORECASE):
        return False
    if zipfile.is_zipfile(path) and path.suffix.lower() != ".xlsx":
        with contextlib.suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
            kinds = {Path(name).suffix.lower() for name in archive.namelist()}
            return bool(kinds & TABLE_SUFFIXES) and not kinds & {".nc", ".tif", ".hdf", ".hgt", ".jp2"}
    if Path(path.name.lower().removesuffix(".gz")).suffix in TABLE_SUFFIXES:
        return True
    start = read_bytes(path, 2048)
    is_text = start.count(b"\n") > 1 and not re.search(rb"[\x00-\x08]", start)
    return is_text and not start.lstrip().startswith((b"<", b"{"))


def scene_in(path: Path) -> Path:
    """A folder stands for the one Landsat scene that it holds, unless it is a Sentinel-2 product."""
    if not path.is_dir() or is_product(path):
        return path
    if len(scenes := scenes_among(sorted(path.iterdir()))) != 1:
        raise InputError(f"{path}: is a folder with {counted(len(scenes), 'Landsat scene')}; name one file")
    return scenes[0]


def describe(path: Path, time: datetime | None) -> dict[str, Any]:
    """The product, its time and place, and each layer's range before any screening."""
    with open_granule(path) as granule:
        step = _step(granule, time)
        geometry = granule.geometry(granule.layers[0])
        ranges = {name: _Range() for name in granule.layers}
        for shape in (shapes := {granule.geometry(name).shape for name in granule.layers}):
            for window in _windows(shape):
                for name in (name for name in granule.layers if granule.geometry(name).shape == shape):
                    ranges[name].add(granule.read(name, window, step))
        layers = {_shown_as(granule, name): each.shown(granule.geometry(name).shape) for name, each in ranges.items()}
        sampled = f"the file is large, so its ranges are those of a net of {SQUARES} × {SQUARES} small squares"
        return {
            "file": path.name,
            "product": granule.product,
            "synthetic": granule.synthetic,
            "time": granule.times[step].isoformat() if granule.times else None,
            "time_steps": len(granule.times),
            "crs": _crs_label(geometry),
            "bbox": _bbox(geometry),
            "layers": layers,
        } | ({"notes": [sampled]} if max(map(math.prod, shapes)) > MOST_CELLS else {})


def _windows(shape: tuple[int, int]) -> list[Window]:
    """The whole of a layer in strips, or evenly spread squares of a large one."""
    if math.prod(shape) <= MOST_CELLS:
        return [Window(rows.start, rows.stop, 0, shape[1]) for rows, _ in Grid("", 0, 0, 1, 1, *shape[::-1]).strips()]
    rows, columns = (
        [(start, min(start + SQUARE_SIDE, size)) for start in range(size // (2 * SQUARES), size, -(-size // SQUARES))]
        for size in shape
    )
    return [Window(*down, *across) for down in rows for across in columns]


def values_at(path: Path, latitude: float, longitude: float, time: datetime | None) -> dict[str, float | None]:
    """Every layer in the cell that holds the point, unscreened; `flag` tells what the quality bits say of it."""
    point = np.array([longitude]), np.array([latitude])
    with open_granule(path) as granule:
        step, flag = _step(granule, time), 0
        first = granule.geometry(granule.layers[0])
        if not (abs(latitude) <= 90 and (cell := _window_at(first, point))):
            swapped = abs(longitude) <= 90 and first.cells_at(*point[::-1]).inside[0]
            west, south, east, north = _bbox(first)
            raise InputError(
                f"{path}: latitude {latitude:g}, longitude {longitude:g} lies outside the file "
                f"(latitude {south:g} to {north:g}, longitude {west:g} to {east:g})"
                + ("; they look swapped: --at takes latitude first" if swapped else "")
            )
        found: dict[str, Array] = {}
        windows: dict[Geometry, Window | None] = {first: cell}
        for name in granule.layers:
            if (geometry := granule.geometry(name)) not in windows:
                windows[geometry] = _window_at(geometry, point)
            window = windows[geometry]
            found[_shown_as(granule, name)] = granule.read(name, window, step) if window else np.full((1, 1), np.nan)
            if window:
                flag |= int(granule.screened(name, window, step)[1].item())
        centre = dict(zip(("longitude", "latitude"), first.centres(cell), strict=True))
    if "view_time_h" in found and "overpass_utc_h" not in found:
        found["overpass_utc_h"] = np.asarray(
            sun.utc_hour(solar_h=found["view_time_h"], longitude=centre["longitude"]) % 24
        )
    shown = {name: rounded(values.flat[0]) for name, values in (derive(found) | centre).items()}
    return {"flag": flag} | shown


def _window_at(geometry: Geometry, point: tuple[Array, Array]) -> Window | None:
    inside, rows, columns = geometry.cells_at(*point)
    return Window.around(rows, columns, geometry.shape) if inside[0] else None


def _step(granule: Granule, time: datetime | None) -> int:
    """The time step nearest to the one asked for, or the first."""
    if time is None or not granule.times:
        return 0
    times = granule.times
    step = min(range(len(times)), key=lambda index: abs(times[index] - time))
    reach = max(
        np.diff(np.array(times, "datetime64[s]")).max().item() if len(times) > 1 else timedelta(1),
        timedelta(hours=1),
    )
    if abs(times[step] - time) > reach:
        raise InputError(f"{granule.path}: holds nothing near {time}; it runs from {times[0]} to {times[-1]} UTC")
    return step


def _shown_as(granule: Granule, name: str) -> str:
    if list(granule.layers) == ["band_1"]:
        for word in re.findall("[a-z]+", granule.path.stem.lower()):
            if word in NAME_HINTS:
                parts = (granule.read(name, window) for window in _windows(granule.geometry(name).shape))
                return name if any(implausible(NAME_HINTS[word], part).any() for part in parts) else NAME_HINTS[word]
    return name


def rounded(value: float | np.floating[Any]) -> float | None:
    """To the digits that its precision holds."""
    if np.isnan(value):
        return None
    return int(value) if float(value).is_integer() else float(f"{value:.{6 if isinstance(value, np.float32) else 9}g}")


def _bbox(geometry: Geometry) -> list[float]:
    longitude, latitude = (
        geometry.sample(256) if isinstance(geometry, Grid) else geometry.centres(Window.whole(geometry.shape))
    )
    return [round(float(extreme(values)), 3) for extreme in (np.nanmin, np.nanmax) for values in (longitude, latitude)]


def _crs_label(geometry: Geometry) -> str:
    if not isinstance(geometry, Grid):
        return "points" if isinstance(geometry, Points) else "swath"
    crs = crs_of(geometry.crs)
    if authority := crs.to_authority(min_confidence=100):
        return ":".join(authority)
    return crs.coordinate_operation.method_name if crs.coordinate_operation else crs.name
