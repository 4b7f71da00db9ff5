"""The file of local parameters that `etcore calibrate` writes."""

from typing import Any

from pydantic import Field

from etcore import FORMAT_VERSION
from etcore.models.settings import BestSettings, LocalFit
from etcore.schema import Settings


class Parameters(Settings):
    format_version: int = Field(ge=1, le=FORMAT_VERSION)
    local: LocalFit
    history: bool = True
    about: dict[str, Any] = Field(default={})
    """What it was fitted on, and how well it did."""


def with_parameters(settings: BestSettings) -> BestSettings:
    """With the values of the file that they name, so that a new fit reruns the model."""
    from pathlib import Path

    from etcore.config.loading import checked, read_yaml

    if settings.parameters is None:
        return settings
    path = Path(settings.parameters).expanduser()
    found = checked(Parameters, read_yaml(path), origin=str(path))
    return settings.model_copy(update={"local": found.local, "history": found.history and settings.history})
