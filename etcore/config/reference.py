"""The config's reference page and JSON schema, from its model: `python -m etcore.config.reference`."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from etcore.config.study import Study
from etcore.files import write_text
from etcore.layers.derive import RECIPES
from etcore.layers.table import INPUTS, RECORDS
from etcore.readers.tables.settings import RecordSettings

TITLES = {
    "TerrainSource": "dem source",
    "AirGridSource": "gridded air source",
    "PriestleyTaylorSettings": "priestley_taylor",
    "NetRadiationSettings": "net_radiation",
    "AnchorSettings": "anchors",
    "NoSettings": "no settings",
    "GroundSite": "validation site",
}
"""The sections whose title is not their class's name in plain words."""
ALSO_OF_A_TABLE = "It also takes the [table settings](#table-settings)."
WORDS = {"string": "text", "integer": "whole number", "boolean": "`true`, `false`"}

INTRODUCTION = """# Config reference

<!-- Generated from etcore/config by `make docs`. -->

A study is one YAML file, `config/config.yaml`, checked before any job starts. `--configfile FILE` replaces it
and `--config KEY=VALUE` changes single keys. `config/schema.json` describes the same keys for editors.
"""

LAYERS_INTRODUCTION = """## Layers

These names serve for raster layers, constants and the columns of `etcore points`. Another suffix changes the unit:
`_c` or `_f` for temperatures, `_hpa` or `_pa` for pressures, `_gkg`, `_fraction`, `_pct` and `_ft`. A value outside
the range is set aside and flagged. If most of a file's values are, the file is refused as having the wrong unit.

| layer | meaning | range | if absent, derived from |
|---|---|---|---|"""

VARIABLES_INTRODUCTION = """
## Variables

What a station's or tower's [table](tables.md) may hold. Rain, sunshine and ET are totals of a row's interval.

| variable | meaning | range |
|---|---|---|"""


def generated_files() -> dict[Path, str]:
    schema = Study.model_json_schema()
    lines = [INTRODUCTION, *_table(schema)]
    for name in _groups_under(schema, schema["$defs"]):
        lines += [f"## {_title(name)}\n", *_table(_without_table_settings(schema["$defs"][name]))]
    lines += ["## table settings\n", *_table(RecordSettings.model_json_schema())]
    lines.append(LAYERS_INTRODUCTION)
    for name, layer in INPUTS.items():
        ways = (" + ".join(f"`{need}`" for need in recipe.needs) for recipe in RECIPES if recipe.gives == name)
        lines.append(f"| `{name}` | {layer.description} | {layer.expected} | {'; or '.join(ways)} |")
    lines.append(VARIABLES_INTRODUCTION)
    lines += [f"| `{name}` | {layer.description} | {layer.expected} |" for name, layer in RECORDS.items()]
    return {
        Path("docs/config.md"): "\n".join(lines) + "\n",
        Path("config/schema.json"): json.dumps(schema, indent=1, ensure_ascii=False) + "\n",
    }


def _groups_under(group: dict[str, Any], groups: dict[str, Any]) -> list[str]:
    """Their names, in the order in which the keys lead to them."""
    named = re.findall(r"#/\$defs/(\w+)", json.dumps(group["properties"]))
    return list(dict.fromkeys(each for name in named for each in (name, *_groups_under(groups[name], groups))))


def _without_table_settings(group: dict[str, Any]) -> dict[str, Any]:
    """The group with a link in place of the keys of a table, which stations and validation sites share."""
    if not group["properties"].keys() >= RecordSettings.model_fields.keys():
        return group
    own = {key: about for key, about in group["properties"].items() if key not in RecordSettings.model_fields}
    return group | {"properties": own, "description": f"{group['description']} {ALSO_OF_A_TABLE}"}


def _title(name: str) -> str:
    return TITLES.get(name) or re.sub("(?<=.)(?=[A-Z])", " ", name.removesuffix("Settings")).lower()


def _table(group: dict[str, Any]) -> Iterator[str]:
    if "description" in group:
        yield group["description"] + "\n"
    yield "| key | value | default | meaning |\n|---|---|---|---|"
    for key, about in group["properties"].items():
        default = about.get("default")
        shown = "" if default is None or isinstance(default, dict | list) else f"`{_yaml(default)}`"
        shown = "required" if key in group.get("required", ()) else shown
        yield f"| `{key}` | {_kind(about)} | {shown} | {about.get('description', '')} |"
    yield ""


def _kind(about: dict[str, Any]) -> str:
    if "$ref" in about:
        title = _title(about["$ref"].rpartition("/")[2])
        return f"[{title}](#{title.replace(' ', '-')})"
    if choices := about.get("anyOf") or about.get("oneOf"):
        return " or ".join(_kind(choice) for choice in choices if choice.get("type") != "null")
    if "enum" in about or "const" in about:
        return ", ".join(f"`{_yaml(choice)}`" for choice in about.get("enum") or [about["const"]])
    if about["type"] == "array":
        return f"list of {_kind(about['items'])}" if "items" in about else f"list of {about['maxItems']}"
    if about["type"] == "object":
        inner = about["additionalProperties"]
        return f"name: {_kind(inner)}" if isinstance(inner, dict) else "keys with values"
    return about.get("format") or WORDS.get(about["type"], about["type"])


def _yaml(value: object) -> str:
    return json.dumps(value).strip('"')


if __name__ == "__main__":
    for path, text in generated_files().items():
        write_text(path, text)
