"""The base of every group of settings."""

from typing import Any

from pydantic import BaseModel, ConfigDict, model_validator

from etcore.errors import suggestion


class Settings(BaseModel):
    """Read-only settings that refuse an unknown key and suggest the nearest one."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if isinstance(given, dict):
            for key in given:
                if key not in cls.model_fields:
                    hint = suggestion(str(key), cls.model_fields, listing="the keys here are")
                    raise ValueError(f"unknown key '{key}'; {hint}")
        return given
