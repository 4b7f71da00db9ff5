"""The base of every group of settings, and what their validators share."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from etcore.errors import InputError, suggestion

_NUMBER = re.compile(r"(?!.*\bbool\b).*(\bint\b|\bfloat\b|Literal\[\d).*")
"""The type of a setting that would take `true` for 1."""

Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]


class Settings(BaseModel):
    """Read-only settings that refuse an unknown key and suggest the nearest one."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if isinstance(given, dict):
            for key, value in given.items():
                if key not in cls.model_fields:
                    hint = suggestion(str(key), cls.model_fields, listing="the keys here are")
                    raise ValueError(f"unknown key '{key}'; {hint}")
                if isinstance(value, bool) and _NUMBER.fullmatch(str(cls.model_fields[key].annotation)):
                    raise ValueError(f"{key} takes a number, not yes or no")
        return given


@contextmanager
def as_value_error() -> Iterator[None]:
    """pydantic adds the setting's name only to a ValueError."""
    try:
        yield
    except InputError as error:
        raise ValueError(str(error)) from None


def plain_strings_mean(key: str) -> BeforeValidator:
    """For named groups of settings, where `name: text` is short for `name: {key: text}`."""

    def spelt_out(given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {name: {key: each} if isinstance(each, str) else each for name, each in given.items()}

    return BeforeValidator(spelt_out)
