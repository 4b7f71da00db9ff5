"""Reading a YAML file as people save it."""

import re
from pathlib import Path
from typing import Any

import yaml

from etcore.errors import InputError
from etcore.files import decode, read_bytes

MOST_DEPTH = 32

MOST_VALUES = 1_000_000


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


def _integer(loader: _Loader, node: Any) -> int | str:
    """Leaves 060 or -0300 as text, where YAML would take them as octal."""
    return str(node.value) if re.fullmatch(r"[-+]?0\d\d+", node.value) else loader.construct_yaml_int(node)


yaml.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: node.value, _Loader)
yaml.add_constructor("tag:yaml.org,2002:int", _integer, _Loader)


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
