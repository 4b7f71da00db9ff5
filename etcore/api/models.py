"""A model on a DataFrame or a Dataset."""

from pathlib import PurePath
from typing import Any, get_args, overload

import numpy as np
import pandas as pd
import xarray as xr

from etcore import __version__
from etcore.api.cubes import Cube, CubeScene
from etcore.api.frames import FrameTable, with_its_index
from etcore.api.notes import units_of, warn_of
from etcore.errors import InputError
from etcore.flags import Flag, flag_names
from etcore.layers.stack import Stack
from etcore.layers.table import LAYERS
from etcore.models import model_named
from etcore.models.result import Result
from etcore.models.settings import BestSettings
from etcore.physics.sun import solar_day
from etcore.schema import Settings
from etcore.store.map_writer import ABOUT_FLAG
from etcore.tools import points
from etcore.tools.rows import Rows, RowsAre


@overload
def run_model(
    name: str, data: pd.DataFrame, *, rows: RowsAre | None = None, fill: int = 0, **settings: Any
) -> pd.DataFrame: ...
@overload
def run_model(
    name: str, data: xr.Dataset, *, rows: RowsAre | None = None, fill: int = 0, **settings: Any
) -> xr.Dataset: ...
def run_model(
    name: str, data: pd.DataFrame | xr.Dataset, *, rows: RowsAre | None = None, fill: int = 0, **settings: Any
) -> pd.DataFrame | xr.Dataset:
    """Runs a model on a DataFrame's rows or a Dataset's cells, as `etcore points` does on a file.

    Columns and variables go by their layer names, such as `ndvi` or `air_temperature_c`. A DataFrame comes back with
    the results added. For a Dataset, the results come on its dimensions and coordinates.

    `rows` is "days" or "overpasses", if not as the names suggest. `fill` carries ET up to so many days through the
    rows without it. Other keywords are the model's settings, such as `form="2008"`.
    """
    plain = {key: str(value) if isinstance(value, PurePath) else value for key, value in settings.items()}
    chosen = points.settings_for(name, plain, origin="run_model")
    if rows not in (None, *get_args(RowsAre)):
        raise InputError(f"run_model: rows is 'days' or 'overpasses', not {rows!r}")
    if not isinstance(fill, int | np.integer) or isinstance(fill, bool) or fill < 0:
        raise InputError(f"run_model: fill takes a number of days from 0 up, not {fill!r}")
    if not isinstance(data, pd.DataFrame | xr.Dataset):
        raise InputError(f"run_model: takes a pandas DataFrame or an xarray Dataset, not {type(data).__name__}")
    found: pd.DataFrame | xr.Dataset
    if isinstance(data, pd.DataFrame):
        given = points.rows_for(FrameTable(with_its_index(data)), name, chosen, rows, fill)
        found = _on_frame(data, given, name, chosen, fill)
    else:
        cube = Cube(data)
        given = cube.rows(points.rows_for(cube.table, name, chosen, rows, fill))
        found = _on_cube(cube, given, name, chosen, fill)
    found.attrs |= {"model": name, "settings": chosen.model_dump_json(), "etcore_version": __version__}
    found.attrs |= {"synthetic": data.attrs["synthetic"]} if "synthetic" in data.attrs else {}
    warn_of(given.notes)
    return found


def _on_frame(data: pd.DataFrame, rows: Rows, model: str, settings: Settings, fill: int) -> pd.DataFrame:
    result = points.result_of(rows, model, settings, fill)
    layers = points.new_layers(rows, result, model_named(model).gives(settings)[0])
    reasons = {flag: flag_names(flag) for flag in np.unique(result.flag).tolist()}
    added = pd.DataFrame(layers | {"flag": result.flag}, data.index)
    added["flag_reasons"] = [reasons[flag] for flag in result.flag.tolist()]
    header, notes = points.kept_apart(list(data.columns), set(added.columns))
    found = pd.concat([data.set_axis(header, axis=1), added], axis=1)
    found.attrs = {"units": units_of(found.columns), "notes": rows.notes + notes + rows.table.unused_notes()}
    return found


def _on_cube(cube: Cube, rows: Rows, model: str, settings: Settings, fill: int) -> xr.Dataset:
    if len(cube.cell_shape) == 2 and rows.sun is not None and not isinstance(settings, BestSettings):
        result = _scene_by_scene(rows, (cube.cell_shape[0], cube.cell_shape[1]), model, settings)
        result = points.filled(result, rows, points.demand_of(rows, model), fill) if fill else result
    else:
        result = points.result_of(rows, model, settings, fill)
    data, main = cube.data, model_named(model).gives(settings)[0]
    mappings = {name: each for name, each in data.variables.items() if "crs_wkt" in each.attrs}
    placed = {"grid_mapping": str(next(iter(mappings)))} if mappings else {}
    coordinates = {name: each.variable for name, each in data.coords.items() if set(each.dims) <= cube.sizes.keys()}
    found = xr.Dataset(coords=coordinates | mappings)
    for name, values in points.new_layers(rows, result, main).items():
        found[name] = cube.shaped(values)
        found[name].attrs = {"long_name": LAYERS[name].description, "units": LAYERS[name].unit} | placed
    found["flag"] = cube.shaped(result.flag)
    found["flag"].attrs = ABOUT_FLAG | placed
    return found.assign_attrs(notes="\n".join(rows.notes + cube.notes + rows.table.unused_notes()))


def _scene_by_scene(rows: Rows, shape: tuple[int, int], model: str, settings: Settings) -> Result:
    """The result where each time is a map with its own Rsat or anchors, as a day of a study is."""
    runner, size, days = model_named(model), shape[0] * shape[1], rows.days()
    assert days is not None
    whole = Stack.empty(days.shape)
    whole.layers = {runner.gives(settings)[0]: np.full(days.shape, np.nan)}
    for first in range(0, days.size, size):
        own, day = slice(first, first + size), days[first]
        if np.isnat(day):
            whole.flag[own] = Flag.NO_INPUT
            continue
        stack = rows.stack.part(own)
        survey = runner.survey(CubeScene(stack, day.item(), shape), settings)
        rows.notes += [f"{day}: {note}" for note in (survey.failure, *survey.remarks) if note]
        if survey.failure:
            whole.flag[own] = Flag.NO_ANCHORS
            continue
        sun = solar_day(day, latitude=stack.layers["latitude"], longitude=stack.layers["longitude"])
        result = runner.run(stack, settings, sun, survey)
        whole.flag[own] = result.flag
        for name, values in result.layers.items():
            if name not in whole.layers:
                whole.layers[name] = np.full(days.shape, np.nan)
            whole.layers[name][own] = values
    return Result(whole.layers, whole.flag)
