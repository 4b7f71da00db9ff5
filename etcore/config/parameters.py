"""The file of local parameters that `etcore calibrate` writes."""

from pathlib import Path
from typing import Any

from pydantic import Field

from etcore.config.checking import checked
from etcore.config.yaml_file import read_yaml
from etcore.files import refuse_newer_format
from etcore.models.settings import BestSettings, FitNumber, LocalFit
from etcore.schema import Settings


class Parameters(Settings):
    format_version: int = Field(ge=1)
    fit: FitNumber = 1
    """The fit of `best` that the file corrects. Files of the first fit do not say so."""
    local: LocalFit
    history: bool = True
    """Whether `local` was fitted to rows that drew on their site's others."""
    on_maps: LocalFit | None = None
    """If so, the fit to the same rows, each alone, as they are on a map without the series."""
    about: dict[str, Any] = Field(default={})
    """What it was fitted on, and how well it did."""


def with_parameters(settings: BestSettings, *, at_points: bool = False) -> BestSettings:
    """The settings with the values of the file that they name, so that a new calibration reruns the model."""
    if settings.parameters is None:
        return settings
    path = Path(settings.parameters).expanduser()
    given = read_yaml(path)
    if isinstance(version := given.get("format_version"), int):
        refuse_newer_format(path, version)
    found = checked(Parameters, given, origin=str(path))
    history = found.history and settings.history
    as_series = history and (at_points or found.fit > 1)  # the first fit has no series on maps
    local = found.local if as_series else found.on_maps or found.local
    own = settings.model_dump(exclude_unset=True)
    return BestSettings.model_validate(own | {"local": local, "history": history, "fit": found.fit})
