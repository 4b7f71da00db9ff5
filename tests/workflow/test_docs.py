"""The manual: what it shows runs, its links lead somewhere, and it names all that users meet."""

import argparse
import re
import shlex
import subprocess
import sys
from enum import IntFlag
from pathlib import Path

import pytest
import yaml

import etcore as package
from etcore.archive.settings import ArchiveSettings
from etcore.cli.arguments import parser
from etcore.config.loading import checked, load_study
from etcore.config.study import Study
from etcore.flags import flag_names
from etcore.home import workflow_folder
from etcore.layers.table import OUTPUTS
from etcore.models import model_named
from etcore.models.settings import Models
from etcore.period import Period
from etcore.planning.workflow import STUDY_CONFIG, example_configs
from tests.stand_in import PASSWORD, USER
from tests.studies import config, jobs_run, write_modis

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
    WHOLE_DEMO: [("tests/install/run.sh", WHOLE_DEMO), *INSTALL],
}
"""Commands too dear to run twice, and the lines that run them."""


def text(page):
    return (ROOT / page).read_text("utf-8")


def blocks(page, language):
    return [body for kind, body in FENCED.findall(text(page)) if kind == language]


def commands_in(block):
    return [line.partition(" #")[0].strip() for line in block.splitlines()]


class Reader:
    """Does what a page shows, in order. Only the archives' addresses and the login are the test's own."""

    def __init__(self, etcore, monkeypatch, archives):
        self._etcore, self._monkeypatch, self._archives = etcore, monkeypatch, archives
        self.printed = {}

    def follow(self, page):
        for language, block in FENCED.findall(text(page)):
            {"sh": self._type, "yaml": self._configure}[language](block)

    def _configure(self, block):
        assert STUDY_CONFIG.exists()
        own = self._archives.settings()
        nowhere = {key: own["cmr_url"] for key in ArchiveSettings.model_fields if key.endswith("_url")}
        STUDY_CONFIG.write_text(block + yaml.safe_dump({"archive": nowhere | own}), "utf-8")

    def _type(self, block):
        for command in commands_in(block):
            match shlex.split(command):
                case _ if command in RUN_ELSEWHERE:
                    for file, line in RUN_ELSEWHERE[command]:
                        assert line in text(file), f"{file} no longer runs '{command}'"
                case ["cd", folder]:
                    self._monkeypatch.chdir(folder)
                case ["export", assignment]:
                    name = assignment.partition("=")[0]
                    self._monkeypatch.setenv(name, {"EARTHDATA_USERNAME": USER, "EARTHDATA_PASSWORD": PASSWORD}[name])
                case ["etcore", "run", *words]:
                    done = subprocess.run(
                        [sys.executable, "-m", "etcore", "run", *words], capture_output=True, text=True, check=False
                    )
                    assert done.returncode == 0, done.stderr
                    self.printed["run"] = max(Path(".snakemake/log").iterdir()).read_text("utf-8")
                case ["etcore", name, *words]:
                    self.printed[name] = self._etcore(name, *words)
                case _:
                    pytest.fail(f"no test runs '{command}'")


@pytest.fixture
def reader(etcore, monkeypatch, archives):
    for name in ("EARTHDATA_USERNAME", "EARTHDATA_PASSWORD"):
        monkeypatch.delenv(name)
    return Reader(etcore, monkeypatch, archives)


def test_the_readme(reader):
    reader.follow("README.md")
    studies = [load_study([path]) for path in sorted(Path().glob(f"*/{STUDY_CONFIG}"))]
    assert [(study.name, study.sources.download) for study in studies] == [("landsat", False), ("eight_day", False)]


def test_the_quick_starts_end_in_a_report(reader, archives, monkeypatch):
    study, home = yaml.safe_load(*blocks("docs/five-minutes.md", "yaml")), Path.cwd()
    for day in Period(**study["period"]).days:
        write_modis(day, study["region"]["bbox"])
    archives.publish("modis")

    def follow(page, language):
        reader.follow(page)
        assert "accepted" in reader.printed["check"] or language == "es"
        shown = [Path(path) for path in re.findall(r"`(results/azul/[^`]+)`", text(page))]
        assert len(shown) == 4
        assert all(path.stat().st_size for path in shown)
        assert f'lang="{language}"' in Path("results/azul/report.html").read_text("utf-8")

    follow("docs/five-minutes.md", "en")

    STUDY_CONFIG.unlink()  # the Spanish page starts the same study anew, and finds its maps made
    monkeypatch.chdir(home)
    follow("docs/inicio-rapido.md", "es")
    assert "write_report" in jobs_run(reader.printed["run"])
    assert not any(job.startswith("map_et") for job in jobs_run(reader.printed["run"]))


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
    assert listed == {path.stem for path in (ROOT / "etcore").glob("[a-z]*")}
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
