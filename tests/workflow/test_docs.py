"""The manual: what it shows runs, its links lead somewhere, and it names all that users meet."""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
from enum import IntFlag
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import etcore as package
from etcore.archive.settings import ArchiveSettings
from etcore.cli.arguments import parser
from etcore.config.checking import checked
from etcore.config.loading import load_study
from etcore.config.study import Study
from etcore.flags import flag_names
from etcore.grid.regular import unproject
from etcore.home import workflow_folder
from etcore.layers.table import OUTPUTS
from etcore.models import model_named
from etcore.models.settings import Models
from etcore.planning.workflow import STUDY_CONFIG, example_configs
from tests import valley
from tests.cli.test_init import write_kml
from tests.stac_stand_in import geotiff
from tests.studies import config
from tests.workflow.test_no_login import DEGREES, LANDSAT, SENTINEL2, publish

ROOT = workflow_folder()
PAGES = sorted(path.relative_to(ROOT).as_posix() for glob in ("*.md", "docs/*.md") for path in ROOT.glob(glob))
PAGES += ["config/README.md", "results/README.md"]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
INSTALL = [
    ("tests/install/run.sh", "pip install"),
    ("Makefile", "tests/install/run.sh"),
    (".ci/run", "make test-install"),
]
WHOLE_DEMO = "etcore init study && cd study && etcore run --cores 2"
RUN_ELSEWHERE = {
    "make demo": [
        ("Makefile", "demo: .venv/.installed\n\t$(BIN)/etcore run"),
        ("tests/workflow/test_demo.py", "run_workflow("),
    ],
    "make test": [(".ci/run", "make test\n")],
    "pip install .": INSTALL,
    "cd farm && etcore run": [("docs/five-minutes.md", "cd farm && etcore run")],
    WHOLE_DEMO: [("tests/install/run.sh", WHOLE_DEMO), *INSTALL],
}
"""Commands too dear to run twice, and the lines that run them."""
QUICK_STARTS = ("docs/five-minutes.md", "docs/inicio-rapido.md")
INSTALLED = os.environ.get("ETCORE_TEST_COMMAND")
"""The `etcore` of a fresh install, from tests/install/run.sh."""
WEST, NORTH = (float(each) for each in unproject(valley.GRID.crs, *np.add(valley.GRID.bounds[::3], (900, -900))))
FIELDS = {
    "La Viña": (WEST, NORTH - 0.006, WEST + 0.008, NORTH),
    "Lote 2": (WEST + 0.012, NORTH - 0.001, WEST + 0.013, NORTH),
}


def text(page):
    return (ROOT / page).read_text("utf-8")


def blocks(page, language):
    return [body for kind, body in FENCED.findall(text(page)) if kind == language]


def commands_in(block):
    return [line.partition(" #")[0].strip() for line in block.splitlines()]


class Reader:
    """Types what a page shows, in order. The archives' addresses are added on the command line."""

    def __init__(self, etcore, monkeypatch, addresses):
        self._etcore, self._monkeypatch, self._addresses = etcore, monkeypatch, addresses

    def follow(self, page):
        for command in (each for block in blocks(page, "sh") for each in commands_in(block)):
            for file, line in RUN_ELSEWHERE.get(command, ()):
                assert line in text(file), f"{file} no longer runs '{command}'"
            for part in () if command in RUN_ELSEWHERE else command.split("&&"):
                self.type(shlex.split(part))

    def type(self, command):
        match command:
            case ["cd", folder]:
                self._monkeypatch.chdir(folder)
            case ["etcore", "run", *words]:
                self._apart("run", *words, "--cores=2", "--config", f"archive={json.dumps(self._addresses)}")
            case ["etcore", *words]:
                (self._apart if INSTALLED else self._etcore)(*words)
            case _:
                pytest.fail(f"no test runs {command}")

    def _apart(self, *words):
        program = [INSTALLED] if INSTALLED else [sys.executable, "-m", "etcore"]
        done = subprocess.run([*program, *words], capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr


@pytest.fixture
def reader(etcore, monkeypatch, archives, planet):
    """Has no login, and a Google Earth file of fields under each page's name for it."""
    for name in ("EARTHDATA_USERNAME", "EARTHDATA_PASSWORD"):
        monkeypatch.delenv(name)
    for name in ("fields.kml", "lotes.kml"):
        write_kml(name, FIELDS)
    own = archives.settings() | planet.settings()
    nowhere = {key: own["cmr_url"] for key in ArchiveSettings.model_fields if key.endswith("_url")}
    return Reader(etcore, monkeypatch, nowhere | own)


def test_the_readme(reader):
    reader.follow("README.md")
    studies = [load_study([path]) for path in sorted(Path().glob(f"*/{STUDY_CONFIG}"))]
    assert [(study.name, study.sources.download) for study in studies] == [
        ("farm", True),
        ("landsat", False),
        ("eight_day", False),
    ]


def test_the_quick_starts_take_a_file_of_fields_to_a_report(reader, archives, planet):
    """Only the Spanish page is run to its end. The English one must have written the same study."""
    home = Path.cwd()
    (init, run), (_, spanish_run) = (commands_in(blocks(page, "sh")[-1]) for page in QUICK_STARTS)
    assert run == spanish_run.replace("finca", "farm")
    reader.type(shlex.split(init))
    for number in (0, 20):
        publish(planet, [LANDSAT, SENTINEL2], number)
    Path("made/dem.tif").write_bytes(geotiff(np.full(DEGREES.shape, 920, np.float32), DEGREES))
    planet.publish_heights(Path("made/dem.tif"))

    reader.follow("docs/inicio-rapido.md")
    english, spanish = (yaml.safe_load((each / STUDY_CONFIG).read_bytes()) for each in (home / "farm", Path()))
    spanish["totals"]["polygons"] = "../fields.kml"
    assert english == spanish | {"name": "farm", "language": "en"}
    shown = [path for page in QUICK_STARTS for path in re.findall(r"`results/(?:farm|finca)/([^`]+)`", text(page))]
    assert len(shown) == 8
    assert all(Path("results/finca", path).stat().st_size for path in shown)
    assert 'lang="es"' in Path("results/finca/report.html").read_text("utf-8")
    totals = pd.read_csv("results/finca/periods/best/totals.csv").query("period == 'total' and kind == 'polygon'")
    assert (list(totals.zone), set(totals.area_coverage), set(totals.day_coverage)) == (list(FIELDS), {1}, {1})
    assert (totals.et_mm / 30).between(1, 8).all()
    assert package.open_results(".").sizes["time"] == 30
    assert {request.service for request in archives.requests} == {"power"}
    assert planet.seen("SR_B4")
    assert planet.seen("_B04_10m")


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "yaml") and page != "docs/tables.md"])
def test_the_parts_of_configs_are_valid(page, study_folder):
    Path("local.yaml").write_text("{format_version: 1, local: {}}")
    for part in map(yaml.safe_load, blocks(page, "yaml")):
        base = config(constants={})
        checked(Study, base | part | {"sources": base["sources"] | part.get("sources", {})}, origin=page)


@pytest.mark.parametrize("page", PAGES)
def test_the_commands_parse(page):
    for block in blocks(page, "sh"):
        for command in re.findall(r"(?:^|&& )etcore (?!run)([^&#|>\n]+)", block.replace("\\\n", ""), re.MULTILINE):
            assert parser().parse_args(shlex.split(command)).command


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
