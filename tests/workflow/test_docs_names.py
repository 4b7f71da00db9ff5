"""The manual's links lead somewhere, and it names all that users meet."""

import argparse
import re
import subprocess
import sys
from enum import IntFlag
from pathlib import Path

import pytest
import yaml

import etcore as package
from etcore.cli.arguments import parser
from etcore.config.checking import checked
from etcore.config.study import Study
from etcore.flags import flag_names
from etcore.layers.table import OUTPUTS
from etcore.models import model_named
from etcore.models.settings import Models
from etcore.planning.workflow import example_configs
from tests.manual import FENCED, PAGES, ROOT, text
from tests.studies import config


def anchors(path):
    headings = re.findall(r"^#+ (.*)", FENCED.sub("", path.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r'(?:\]\(|src=")(?!https://)([^)"]+)', FENCED.sub("", text(page))):
        file, _, anchor = link.partition("#")
        target = (ROOT / page).parent / file if file else ROOT / page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def missing_from(page, names, shown="`{}`"):
    assert names
    return sorted(name for name in names if shown.format(name) not in text(page))


def test_the_readme_leads_to_every_page():
    assert missing_from("README.md", [page for page in PAGES if page.startswith("docs/")], "({})") == []


def test_every_flag_is_listed_with_its_value():
    listed = re.findall(r"^\| (\d+) \| `(\w+)`", text("docs/results.md"), re.MULTILINE)
    assert listed == [(str(bit.value), flag_names(bit)) for bit in package.Flag]


def test_every_layer_of_a_result_is_listed():
    given = {layer for name in Models.model_fields for layer in model_named(name).gives(Models.settings_of(name)())}
    others = {name for name in OUTPUTS if not re.search(r"_\d\dh_", name)}
    assert missing_from("docs/results.md", given | others) == []


def test_every_command_and_option_is_described():
    (commands,) = (each.choices for each in parser()._actions if isinstance(each, argparse._SubParsersAction))
    assert missing_from("docs/commands.md", commands, "etcore {}") == []
    options = {name for command in commands.values() for each in command._actions for name in each.option_strings}
    described = set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", text("docs/commands.md")))
    assert options - described == {"-h", "--help"}


def test_every_model_source_and_example_is_described():
    assert missing_from("docs/models.md", Models.model_fields, "[`{}`]") == []
    kinds = [each.get("properties", {}).get("kind") for each in Study.model_json_schema()["$defs"].values()]
    names = {name for kind in kinds if kind for name in kind.get("enum") or [kind["const"]]}
    assert missing_from("docs/sources.md", names) == []
    assert set(re.findall(r"^\| `(\w+)`", text("config/README.md"), re.MULTILINE)) == set(example_configs())


def test_the_architecture_page_matches_the_tree():
    page = text("docs/architecture.md")
    package_table = page.partition("| in `etcore/` |")[2].partition("\n\n")[0]
    listed = {name for row in package_table.splitlines()[2:] for name in re.findall(r"`(\w+)`", row.split("|")[1])}
    assert listed == {path.stem for path in (ROOT / "etcore").glob("[a-z]*") if path.name != "py.typed"}
    rules = re.findall(r"^(?:rule|checkpoint) (\w+):", "".join(map(text, ROOT.glob("rules/*.smk"))), re.MULTILINE)
    assert set(rules) - set(re.findall(r"\w+", page)) == set()
    paths = set(re.findall(r"`((?:etcore|tests|envs)/[\w./]*)`", page)) - {"etcore/workflow/"}
    assert [path for path in sorted(paths) if not (ROOT / path).exists()] == []


def test_the_public_api_is_what_its_page_lists():
    assert set(re.findall(r"^\| `etcore\.(\w+)", text("docs/api.md"), re.MULTILINE)) == set(package.__all__)
    assert issubclass(package.Flag, IntFlag)
    assert Path(package.snakefile()).read_text("utf-8").count("rule all:") == 1
    with pytest.raises(package.InputError, match="format_version"):
        checked(Study, config(format_version=package.FORMAT_VERSION + 1), origin="config")
    loaded = "import sys, etcore; print(*{'numpy', 'pydantic', 'snakemake'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", loaded], text=True).split() == []


def test_the_citation_is_of_this_release():
    assert yaml.safe_load(text("CITATION.cff"))["version"] == package.__version__
