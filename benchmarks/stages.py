"""The workflow's daily stages and `etcore points` in this process, without Snakemake."""

import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from etcore.config.checking import checked
from etcore.config.study import Study
from etcore.planning.input_state import current_marker
from etcore.schema import Settings
from etcore.stages.grid_layers import grid_layers
from etcore.stages.list_inputs import list_inputs
from etcore.stages.map_et import map_et
from etcore.tools.points import run_points


def mapped_days(given: Mapping[str, Any], results: Path, model: str | None = None) -> Iterator[xr.Dataset]:
    """Each day's map by this model or the study's first, with its input layers beside the results."""
    study = checked(Study, dict(given), origin="config")
    plan = list_inputs(study=study, marker=current_marker(study, results / "manifests"))
    model = model or next(iter(study.models.chosen()))
    for day in (manifest.date for manifest in plan.manifests if manifest.is_mapped):
        layers, netcdf = results / f"layers/{day}.nc", results / f"{day}.nc"
        grid_layers(
            manifest=results / f"manifests/{day}.json",
            receipt=None,
            archive=study.archive,
            sources=study.sources,
            constants=study.constants,
            region=study.region,
            layers=layers,
        )
        map_et(
            layers=layers,
            model=model,
            settings=study.models.chosen()[model].model_dump(),
            netcdf=netcdf,
            geotiff=None if study.is_scattered else netcdf.with_suffix(".tif"),
        )
        mapped, gridded = xr.load_dataset(netcdf), xr.load_dataset(layers)
        yield mapped.assign({name: gridded[name] for name in gridded.data_vars if name not in mapped})


def at_points(rows: pd.DataFrame, model: str, settings: Settings, **more: Any) -> pd.DataFrame:
    """The table that `etcore points` writes for these rows."""
    with tempfile.TemporaryDirectory() as folder:
        rows.to_csv(table := Path(folder, "rows.csv"), index=False)
        run_points(table, model, settings, output := Path(folder, "points.csv"), **more)
        return pd.read_csv(output)
