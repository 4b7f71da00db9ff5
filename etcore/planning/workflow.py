"""The config that a run should use, and the folders that follow from it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from etcore.config.loading import load_study
from etcore.config.study import Study
from etcore.home import workflow_folder

STUDY_CONFIG = Path("config/config.yaml")
SYNTHETIC_FOLDERS = tuple(Path(f"data/synthetic-{name}") for name in ("demo", "landsat", "8day"))
"""A source with a path in one of these makes the workflow write that example's files."""


def example_configs() -> dict[str, Path]:
    folder = workflow_folder()
    return {"demo": folder / STUDY_CONFIG} | {path.stem: path for path in sorted(folder.glob("config/examples/*.yaml"))}


def study_of_run(configfiles: Sequence[Path], overrides: Mapping[str, Any]) -> Study:
    """Files given with --configfile replace the folder's own config, so nothing of the demo's leaks into them."""
    default = STUDY_CONFIG if STUDY_CONFIG.exists() else example_configs()["demo"]
    return load_study(configfiles or [default], overrides)


def results_folder(study: Study) -> Path:
    return Path("results", study.name)


def synthetic_folder(study: Study) -> Path | None:
    """The example's folder that the study's paths lie in, if any."""
    sites = study.validation.sites if study.validation else []
    paths = [source.path for source in study.sources.by_role().values()] + [site.path for site in sites]
    return next(
        (folder for folder in SYNTHETIC_FOLDERS for path in paths if path and path.is_relative_to(folder)), None
    )
