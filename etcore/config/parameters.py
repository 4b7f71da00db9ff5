"""The file of local parameters that `etcore calibrate` writes."""

from pathlib import Path
from typing import Any

from pydantic import Field

from etcore.files import refuse_newer_format
from etcore.models.settings import BestSettings, LocalFit
from etcore.schema import Settings


class Parameters(Settings):
    format_version: int = Field(ge=1)
    local: LocalFit
    history: bool = True
    """Whether `local` was fitted to rows that drew on their site's others."""
    on_maps: LocalFit | None = None
    """If so, the fit to the same rows, each alone."""
    about: dict[str, Any] = Field(default={})
    """What it was fitted on, and how well it did."""


def with_parameters(settings: BestSettings, *, at_points: bool = False) -> BestSettings:
    """With the values of the file that they name, so that a new fit reruns the model."""
    from etcore.config.loading import checked, read_yaml

    if settings.parameters is None:
        return settings
    path = Path(settings.parameters).expanduser()
    given = read_yaml(path)
    if isinstance(version := given.get("format_version"), int):
        refuse_newer_format(path, version)
    found = checked(Parameters, given, origin=str(path))
    history = found.history and settings.history
    local = found.local if history and at_points else found.on_maps or found.local
    return settings.model_copy(update={"local": local, "history": history})
