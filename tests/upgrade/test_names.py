"""Every name of the release's interface is still there."""

import json
import re
from importlib.util import find_spec

import pytest

from etcore.config.loading import load_study

INTERFACE = """
import argparse, etcore
from etcore.cli.arguments import parser
from etcore.layers.table import QUANTITIES

print(*(f"etcore.{name} {type(getattr(etcore, name)).__name__}" for name in etcore.__all__), sep="\\n")
print(*(f"flag {bit.name} {bit.value}" for bit in etcore.Flag), sep="\\n")
print(*(f"layer {name} {layer.unit}" for name, layer in QUANTITIES.items()), sep="\\n")
(commands,) = (each.choices for each in parser()._actions if isinstance(each, argparse._SubParsersAction))
for name, command in commands.items():
    print(name, "needs", [each.option_strings or each.metavar for each in command._actions if each.required])
    for each in command._actions:
        for flag in each.option_strings:
            print(*(f"{name} {flag} {choice}" for choice in each.choices or [""]), sep="\\n")
"""


def lost(released, today, *words):
    before = set(released.python(*words).splitlines())
    assert len(before) > 15
    return before - set(today.python(*words).splitlines())


def test_the_api_flags_layers_commands_and_options(released, today):
    assert lost(released, today, "-c", INTERFACE) == set()


def test_the_rules(released, today):
    released("init", ".")
    assert lost(released, today, "-m", "etcore", "run", "--list-rules") == set()


def keys_and_choices(tree):
    schema = json.loads((tree / "config/schema.json").read_bytes())

    def within(node, place):
        node = schema["$defs"][node["$ref"].rpartition("/")[2]] if "$ref" in node else node
        yield from (f"{place} = {choice}" for choice in node.get("enum", [node["const"]] if "const" in node else []))
        for key, inner in node.get("properties", {}).items():
            yield f"{place}.{key}"
            yield from within(inner, f"{place}.{key}")
        for inner in (
            *node.get("anyOf", ()),
            *node.get("oneOf", ()),
            node.get("items"),
            node.get("additionalProperties"),
        ):
            if isinstance(inner, dict):
                yield from within(inner, place)

    return set(within(schema, ""))


def test_the_config_keys_and_their_choices(released, today):
    before = keys_and_choices(released.tree)
    assert {".sources.air.kind = era5", ".totals.method = spline", ".models.metric.scenes.cold.latitude"} <= before
    assert before - keys_and_choices(today.tree) == set()


def test_the_example_configs(released):
    paths = [released.tree / "config/config.yaml", *released.tree.glob("config/examples/*.yaml")]
    assert len([load_study([path]) for path in paths]) == 8


@pytest.mark.parametrize("module", ["etcore.models.best.refit", "benchmarks.speed"])
def test_the_modules_that_the_manual_runs(released, today, module):
    manual = "".join(path.read_text("utf-8") for path in released.tree.glob("docs/*.md"))
    named = set(re.findall(r"python -m ([\w.]+)", manual))
    assert module in named
    assert [each for each in named if not find_spec(each)] == []
    assert "usage:" in today.python("-m", module, "--help")
