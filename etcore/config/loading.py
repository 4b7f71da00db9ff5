"""A study's settings from its files."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from etcore.config.checking import checked
from etcore.config.study import Study
from etcore.config.yaml_file import read_yaml


def load_study(files: Sequence[Path], overrides: Mapping[str, Any] | None = None) -> Study:
    """Each file is laid over those before it, and the overrides over them all."""
    merged: dict[str, Any] = {}
    for content in (*map(read_yaml, files), overrides or {}):
        merged = _overlaid(merged, content)
    return checked(Study, merged, origin=" + ".join([*map(str, files), *(["config"] if overrides else [])]))


def _overlaid(base: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in over.items():
        both = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _overlaid(base[key], value) if both else value
    return merged
