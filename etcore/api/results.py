"""A study's maps as one Dataset, whose pixels are read when they are asked for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import h5py
import numpy as np
import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing

from etcore.errors import InputError, suggestion
from etcore.flags import Flag, days_layer
from etcore.grid.patches import StudyGrid
from etcore.layers.table import LAYERS
from etcore.period import Period
from etcore.physics import Array
from etcore.store.map_file import MapFile
from etcore.store.table_file import read_frame

Kind = Literal["filled", "daily", "8day", "month", "total"]
DAY_FILE = "[12]???-[01]?-[0-3]?.nc"
FILES = {
    "filled": ("filled", f"*/{DAY_FILE}"),
    "daily": ("daily", DAY_FILE),
    "8day": ("periods", "8day_*.nc"),
    "month": ("periods", "month_*.nc"),
    "total": ("periods", "total.nc"),
}
"""For each kind, its folder and the files in a model's part of it."""
OF_EVERY_MAP = ("title", "model", "Conventions", "etcore_version", "format_version")
COUNTS = set(map(days_layer, Flag))
"""A total has these layers only if they are not zero everywhere."""


def open_results(folder: str | PathLike[str], model: str | None = None, kind: Kind = "filled") -> xr.Dataset:
    """Opens a study's maps as one Dataset with the dimensions (time, y, x) and the coordinate `crs`.

    `folder` is `results/<name>`, or the folder of a study that has only one. `model` is `best` or the only one, unless
    given. `kind` is "filled" for gap-free days, "daily" for what the satellite saw, or "8day", "month" or "total".
    `time` is each map's first day, and `days` the number that it covers. No pixel is read until it is asked for.
    """
    if kind not in FILES:
        raise InputError(f"open_results: unknown kind '{kind}'; {suggestion(str(kind), FILES)}")
    results = _results_in(Path(folder).expanduser().absolute())
    model = _model_in(results, model)
    part, pattern = FILES[kind]
    maps = _of_the_period(_maps_at(sorted((results / part / model).glob(pattern)), kind), results, model)
    if not maps:
        advice = "; set totals.daily_maps: true and run again, or choose another kind" * (kind == "filled")
        raise InputError(f"{results}: has no maps of the kind '{kind}' for {model}{advice}")
    maps.sort(key=lambda each: each.period.start)
    holders = {name: each.path for each in reversed(maps) for name in each.layers}
    with MapFile(first := holders.get("flag", maps[0].path)) as file:
        grid, attributes = file.grid, {name: file.attributes[name] for name in OF_EVERY_MAP if name in file.attributes}
    found = xr.Dataset(attrs=attributes | ({"synthetic": "yes"} if any(each.is_synthetic for each in maps) else {}))
    starts = np.array([each.period.start for each in maps], "datetime64[ns]")
    found.coords["time"] = "time", starts, {"standard_name": "time", "long_name": "first local solar day"}
    found.coords["days"] = "time", [len(each.period.days) for each in maps], {"long_name": "days that the map covers"}
    for path in dict.fromkeys([first, *holders.values()]):
        with xr.open_dataset(path, engine="netcdf4", decode_timedelta=False) as one:
            for name in (each for each in ("y", "x", "lat", "lon", "crs") if each in one.variables and path == first):
                found.coords[name] = one[name].dims, one[name].to_numpy(), one[name].attrs
            for name in (str(each) for each in one.data_vars if holders.get(str(each)) == path):
                pixels = indexing.LazilyIndexedArray(_Layer(name, [each.path for each in maps], grid))
                found[name] = xr.Variable(("time", "y", "x"), pixels, one[name].attrs)
    return found


@dataclass(frozen=True)
class _Map:
    """What a map's header says. One that is damaged keeps its day, and raises when its pixels are asked for."""

    path: Path
    period: Period
    layers: tuple[str, ...] = ()
    is_synthetic: bool = False

    @classmethod
    def at(cls, path: Path) -> "_Map":
        if not path.stem[:4].isdigit():
            with MapFile(path) as total:
                return cls(path, total.period, (*total.layers, "flag"), bool(total.about.synthetic))
        day = date.fromisoformat(path.stem)
        try:
            with h5py.File(path, "r", locking=False) as file:  # a third of MapFile's time, for thousands of days
                stated, layers = file.attrs, tuple(name for name in file if name in LAYERS or name == "flag")
                last = day + timedelta(int(np.squeeze(stated.get("days", 1))) - 1)
                return cls(path, Period(day, last), layers, "synthetic" in stated)
        except (OSError, RuntimeError):
            return cls(path, Period(day, day))


def _maps_at(paths: Sequence[Path], kind: Kind) -> list[_Map]:
    """The maps' headers. One job writes a folder of filled days, so one sound header tells of them all."""
    maps: list[_Map] = []
    for path in paths:
        if kind == "filled" and maps and maps[-1].layers and maps[-1].path.parent == path.parent:
            day = date.fromisoformat(path.stem)
            maps.append(replace(maps[-1], path=path, period=Period(day, day)))
        else:
            maps.append(_Map.at(path))
    return maps


class _Layer(BackendArray):
    """One layer of all the maps. It holds no file open."""

    def __init__(self, name: str, paths: Sequence[Path], grid: StudyGrid) -> None:
        self._name, self._paths, self._grid = name, paths, grid
        self.shape, self.dtype = (len(paths), *grid.shape), np.dtype(np.int32 if name == "flag" else np.float32)

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Array:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.OUTER, self._read)

    def _read(self, key: tuple[Any, ...]) -> Array:
        wanted = [np.arange(size)[part] for size, part in zip(self.shape, key, strict=True)]
        times, rows, columns = map(np.atleast_1d, wanted)
        values = np.empty((times.size, rows.size, columns.size), self.dtype)
        for place, time in enumerate(times if values.size else ()):
            with MapFile(path := self._paths[time]) as file:
                if file.grid != self._grid:
                    raise InputError(f"{path}: is on another grid than the first map; run the study again")
                if self._name in (*file.layers, "flag"):
                    window = file.layer(
                        self._name, tuple(slice(each.min(), each.max() + 1) for each in (rows, columns))
                    )
                    values[place] = window[rows - rows.min()][:, columns - columns.min()]
                else:
                    values[place] = 0 if self._name in COUNTS else np.nan
        return values.reshape([each.size for each in wanted if each.ndim])


def _results_in(folder: Path) -> Path:
    """The folder itself, or the only study's results within it."""
    if not folder.is_dir():
        raise InputError(f"{folder}: is not a folder")
    found = [each for each in (folder, *folder.glob("results/*"), *folder.glob("*")) if _models_in(each)]
    if not found:
        raise InputError(f"{folder}: holds no maps; give the folder results/<name> of a study that has been run")
    if len(found) > 1 and found[0] != folder:
        raise InputError(f"{folder}: holds several studies; give one of {', '.join(sorted(map(str, found)))}")
    return found[0]


def _models_in(results: Path) -> list[str]:
    return sorted({each.name for part, _ in FILES.values() for each in (results / part).glob("*") if each.is_dir()})


def _model_in(results: Path, model: str | None) -> str:
    models = _models_in(results)
    if model is None and len(models) > 1 and "best" not in models:
        raise InputError(f"{results}: has several models; give one of {', '.join(models)} as 'model'")
    if model is not None and model not in models:
        raise InputError(f"{results}: has no model '{model}'; {suggestion(model, models, listing='it has')}")
    return model or ("best" if "best" in models else models[0])


def _of_the_period(maps: list[_Map], results: Path, model: str) -> list[_Map]:
    """The maps without those that the last run found outside its period: its lead-in, and earlier runs' days."""
    if (record := results / "periods" / model / "total.nc").exists():
        period = _Map.at(record).period
    elif (record := results / "days.csv").exists():
        days = read_frame(record)["date"]
        period = Period(days.min().date(), days.max().date())
    else:
        return maps
    finished = record.stat().st_mtime
    return [
        each
        for each in maps
        if (each.period.end >= period.start and each.period.start <= period.end) or each.path.stat().st_mtime > finished
    ]
