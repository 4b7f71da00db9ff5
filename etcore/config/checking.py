"""Checking settings, with one plain message for what is wrong."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from pydantic import ValidationError

from etcore.errors import InputError, suggestion
from etcore.schema import Settings

SomeSettings = TypeVar("SomeSettings", bound=Settings)


def checked(kind: type[SomeSettings], given: Mapping[str, Any], *, origin: str) -> SomeSettings:
    try:
        return kind.model_validate(given)
    except ValidationError as error:
        raise InputError(f"{origin}: " + "\n  ".join(_explained(each, given) for each in error.errors())) from None


def _explained(error: Mapping[str, Any], given: Any) -> str:
    found, context = error["input"], error.get("ctx", {})
    match error["type"]:
        case "value_error":
            text = str(context["error"])
        case "missing":
            text = "is missing"
        case "union_tag_not_found":
            others = [str(key) for key in found]
            near = suggestion("kind", others).partition("did you mean ")[2].rstrip("?")
            text = f"unknown key {near}; did you mean 'kind'?" if near else "needs a 'kind'"
        case "union_tag_invalid":
            text = f"unknown kind '{context['tag']}'; " + suggestion(
                context["tag"], re.findall(r"\w+", context["expected_tags"])
            )
        case "model_type" | "model_attributes_type" | "dict_type":
            text = f"found {found!r}, but keys with values are expected"
        case "literal_error" if isinstance(found, str) and found in re.findall(r"(?<!')\b\d+\b", context["expected"]):
            text = f"found '{found}' as text; write the number without quotes"
        case _:
            text = f"found {found!r}, but {error['msg'].replace('Input', 'it', 1)}"
    place = _place(error["loc"], given, missing=error["type"] == "missing")
    return f"{place}: {text}" if place else text


def _place(location: Sequence[str | int], given: Any, *, missing: bool) -> str:
    """The keys as the user wrote them, without the labels that pydantic adds for alternatives."""
    keys = []
    for position, key in enumerate(location, start=1):
        if isinstance(given, list) and isinstance(key, int):
            keys.append(f"item {key + 1}")
            given = given[key] if key < len(given) else None
        elif isinstance(given, Mapping) and (key in given or (missing and position == len(location))):
            keys.append(str(key))
            given = given.get(key)
    return ".".join(keys)
