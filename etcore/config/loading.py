"""From YAML to checked settings, with one plain message for what is wrong."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import ValidationError

from etcore.config.study import Study
from etcore.errors import InputError, suggestion
from etcore.files import decode, read_bytes
from etcore.schema import Settings

SomeSettings = TypeVar("SomeSettings", bound=Settings)
MOST_DEPTH, MOST_VALUES = 32, 1_000_000


class _TooLargeError(yaml.MarkedYAMLError):
    pass


class _Loader(yaml.SafeLoader):
    """Leaves dates as text, for the settings to judge, and refuses a key that is given twice and endless nesting."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._depth, self._extents = 0, dict[yaml.Node, tuple[int, int]]()

    def compose_node(self, parent: yaml.Node | None, index: int) -> yaml.Node | None:
        """Measures each node's height and values with its aliases spelt out, as the settings will see it."""
        event = self.peek_event()  # type: ignore[no-untyped-call]
        mark, is_alias = event.start_mark, isinstance(event, yaml.AliasEvent)
        self._depth += 1
        node = super().compose_node(parent, index) if self._depth <= MOST_DEPTH else None
        self._depth -= 1
        if node and not is_alias:
            items = [each for pair in node.value for each in pair] if isinstance(node, yaml.MappingNode) else node.value
            within = [self._extents[each] for each in items] if isinstance(node, yaml.CollectionNode) else []
            heights, values = zip((0, 1), *within, strict=True)
            self._extents[node] = 1 + max(heights), sum(values)
        if node not in self._extents or self._depth + self._extents[node][0] > MOST_DEPTH:  # or it holds itself
            raise _TooLargeError(problem=f"is nested more than {MOST_DEPTH} deep", problem_mark=mark)
        if self._extents[node][1] > MOST_VALUES:
            raise _TooLargeError(problem=f"has more than {MOST_VALUES:,} values", problem_mark=mark)
        return node

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if (name := str(key.value)) in seen:
                raise yaml.MarkedYAMLError(problem=f"'{name}' is given twice", problem_mark=key.start_mark)
            seen.add(name)
        return super().construct_mapping(node, deep)


yaml.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: node.value, _Loader)


def read_yaml(path: Path) -> dict[str, Any]:
    text = decode(read_bytes(path), path)
    try:
        content = yaml.load(re.sub(r"(?<![ \t])[ \t]+(?=\r?$)", "", text, flags=re.MULTILINE), _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        advice = "; indent with spaces, not tabs" if r"'\t'" in str(error.problem) else ""
        kind = "" if isinstance(error, _TooLargeError) else "is not valid YAML: "
        raise InputError(f"{path}{line}: {kind}{error.problem}{advice}") from None
    except yaml.YAMLError:
        raise InputError(f"{path}: holds characters that YAML does not allow") from None
    if not isinstance(content, dict):
        raise InputError(f"{path}: holds no settings; lines such as 'name: my_study' are expected")
    return content


def load_study(files: Sequence[Path], overrides: Mapping[str, Any] | None = None) -> Study:
    """Each file is laid over those before it, and the overrides over them all."""
    merged: dict[str, Any] = {}
    for content in (*map(read_yaml, files), overrides or {}):
        merged = _overlaid(merged, content)
    return checked(Study, merged, origin=" + ".join([*map(str, files), *(["config"] if overrides else [])]))


def checked(kind: type[SomeSettings], given: Mapping[str, Any], *, origin: str) -> SomeSettings:
    try:
        return kind.model_validate(given)
    except ValidationError as error:
        raise InputError(f"{origin}: " + "\n  ".join(_explained(each, given) for each in error.errors())) from None


def _overlaid(base: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in over.items():
        both = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _overlaid(base[key], value) if both else value
    return merged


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
