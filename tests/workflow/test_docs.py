"""The manual's examples, on whatever page they stand. What would ask an archive is parsed, but for the quick start."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import yaml
from snakemake.cli import get_argument_parser

import etcore as package
from etcore.archive.settings import ArchiveSettings
from etcore.cli.arguments import parser
from etcore.config.checking import checked
from etcore.config.loading import load_study
from etcore.config.study import Study
from etcore.demo.scans import write_merged_ir
from etcore.grid.regular import unproject
from etcore.planning.workflow import STUDY_CONFIG
from etcore.readers.tables.settings import RecordSettings
from tests import valley
from tests.cli.test_init import write_kml
from tests.manual import FENCED, PAGES, SCHEDULE, blocks, pages_with, shown, text
from tests.stac_stand_in import geotiff
from tests.studies import WIDER, config
from tests.workflow.test_no_login import DEGREES, LANDSAT, SENTINEL2, publish

RUN_ELSEWHERE = {
    "make demo": ("Makefile", "demo: .venv/.installed\n\t$(BIN)/etcore run"),
    "make test": (".ci/run", "make test\n"),
    "pip install .": ("tests/install/run.sh", "pip install"),
    "pip install .[slurm]": ("Makefile", "'.[slurm]'"),
}
"""Commands that are not etcore's, and the lines that run them."""
INSTALLED = os.environ.get("ETCORE_TEST_COMMAND")
"""The `etcore` of a fresh install, from tests/install/run.sh."""
WEST, NORTH = (float(each) for each in unproject(valley.GRID.crs, *np.add(valley.GRID.bounds[::3], (900, -900))))
FIELDS = {
    "La Viña": (WEST, NORTH - 0.006, WEST + 0.008, NORTH),
    "Lote 2": (WEST + 0.012, NORTH - 0.001, WEST + 0.013, NORTH),
}
REAL_FILES = {
    "AMF_US-CRT_BASE-BADM_2-5.zip": "towers/formats/AMF_US-CRT_BASE-BADM_2-5.zip",
    "hourly.csv": "stations/agrimet/FALN_Agrimet_hourly_raw_2015.csv",
    "MOD11A1.A2021227.h11v05.061.2021228105320.hdf": "modis/MOD11A1.A2021227.h11v05.061.2021228105320.hdf",
    "NH0472.csv": "stations/inta/NH0472.csv",
}


def commands_in(block):
    """Each command's words."""
    lines = re.sub(SCHEDULE, "", block.replace("\\\n", "")).splitlines()
    return [words for line in lines for part in line.split("&&") if (words := shlex.split(part, comments=True))]


def assert_parses(words):
    if words[0] == "run":
        assert get_argument_parser().parse_known_args([w for w in words[1:] if w != "--slurm"])[1] == []
    else:
        assert parser().parse_args(words).command


@pytest.fixture
def fields(study_folder):
    for name in ("fields.kml", "lotes.kml"):
        write_kml(name, FIELDS)


@pytest.fixture
def named_files(fields, data, demo):
    """Every file that the manual's commands name. The papers' studies are the demo under their names."""
    for name, path in REAL_FILES.items():
        Path(name).symlink_to(data / path)
    pd.read_csv(data / "matchups/clear_days.csv", nrows=60).to_csv("towers.csv", index=False)
    write_merged_ir(Path(), datetime(2013, 1, 4, 15), WIDER, (290, 250))
    Path(shutil.make_archive("farm", "zip", base_dir="fields.kml")).rename("farm.kmz")
    for name in ("demo", "calvo2019", "calvo2019_16day"):
        shutil.copytree(demo / "results/demo/validation", f"results/{name}/validation")


@pytest.mark.parametrize("page", PAGES)
def test_every_block_is_of_a_kind_that_is_run(page):
    """`text` is for what is no example, such as a formula or a command's output."""
    assert {kind for kind, _ in shown(page)} <= {"sh", "yaml", "python", "snakefile", "text"}
    assert not re.findall(r"^ *```.*", FENCED.sub("", text(page)), re.MULTILINE)


@pytest.mark.xdist_group("demo")
@pytest.mark.usefixtures("named_files")
@pytest.mark.parametrize("page", pages_with("sh"))
def test_the_commands(page, etcore, monkeypatch):
    """Each block starts in the same folder. What would ask an archive is only parsed; the quick start is run below."""
    home = Path.cwd()
    for block in blocks("sh", page):
        monkeypatch.chdir(home)
        for command in commands_in(block):
            match command:
                case ["cd", folder]:
                    monkeypatch.chdir(folder)
                case ["etcore", "run" | "update" | "check", *_]:
                    assert_parses(command[1:])
                case ["etcore", *words]:
                    etcore(*words)
                case _:
                    file, line = RUN_ELSEWHERE[" ".join(command)]
                    assert line in text(file)
    for path in home.glob(f"*/{STUDY_CONFIG}"):
        load_study([path])


@pytest.mark.usefixtures("study_folder")
@pytest.mark.parametrize("page", pages_with("yaml"))
def test_the_settings_are_valid(page):
    """A block is a part of a study's config or, if it has no key of one, a table's settings."""
    Path("local.yaml").write_text("{format_version: 1, local: {}}")
    for part in map(yaml.safe_load, blocks("yaml", page)):
        if part.keys() & Study.model_fields.keys():
            base = config(constants={})
            checked(Study, base | part | {"sources": base["sources"] | part.get("sources", {})}, origin=page)
        else:
            checked(RecordSettings, part, origin=page)


@pytest.mark.xdist_group("demo")
def test_the_python(demo, monkeypatch):
    """A page's blocks run one after another in the demo's folder."""
    monkeypatch.chdir(demo)
    plt.switch_backend("agg")
    names = {}
    for page in pages_with("python"):
        exec("".join(blocks("python", page)), own := {})
        names |= own
    assert [len(figure.axes) for figure in map(plt.figure, plt.get_fignums())] == [1, 3]
    plt.close("all")
    assert 0 < names["azul"].et_low_mm < names["azul"].et_mm < names["azul"].et_high_mm < 10
    assert names["grass"].item() == pytest.approx(3.9, abs=0.05)  # FAO-56, example 18
    assert names["rows"].et_mm.between(2, 8).all()
    assert (names["maps"].et_mm.to_numpy().reshape(2, 4).argsort() == range(4)).all()  # greener and cooler is wetter
    assert (names["warmer"].et_mm - names["actual"].et_mm).mean() < 0


def quick_start(fields):
    """The page and the commands of each block that takes this file of fields to a run."""
    every = ((page, block) for page in PAGES for block in blocks("sh", page))
    found = [(page, commands_in(block)) for page, block in every if fields in block and "etcore run" in block]
    return [(page, [words for words in commands if words[0] != "pip"]) for page, commands in found]


def type_apart(*words):
    program = [INSTALLED] if INSTALLED else [sys.executable, "-m", "etcore"]
    done = subprocess.run([*program, *words], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


@pytest.mark.usefixtures("fields")
def test_the_quick_starts_take_a_file_of_fields_to_a_report(etcore, archives, planet, monkeypatch):
    """Only the Spanish one is run to its end, with no login. The English ones must have written the same study."""
    for name in ("EARTHDATA_USERNAME", "EARTHDATA_PASSWORD"):
        monkeypatch.delenv(name)
    for number in (0, 20):
        publish(planet, [LANDSAT, SENTINEL2], number)
    Path("made/dem.tif").write_bytes(geotiff(np.full(DEGREES.shape, 920, np.float32), DEGREES))
    planet.publish_heights(Path("made/dem.tif"))
    Path("made/cover.tif").write_bytes(geotiff(np.full(DEGREES.shape, 10, np.uint8), DEGREES))
    planet.publish_land_cover(Path("made/cover.tif"))
    ((spanish_page, (init, cd, run)),), in_english = quick_start("lotes.kml"), quick_start("fields.kml")
    assert in_english
    assert all(commands == [in_english[0][1][0], ["cd", "farm"], run] for _, commands in in_english)
    for _, *words in (in_english[0][1][0], init):
        (type_apart if INSTALLED else etcore)(*words)
    english, spanish = (yaml.safe_load((each / STUDY_CONFIG).read_bytes()) for each in ("farm", "finca"))
    spanish["totals"]["polygons"] = "../fields.kml"
    assert english == spanish | {"name": "farm", "language": "en"}

    monkeypatch.chdir(cd[1])
    own = archives.settings() | planet.settings()
    addresses = {key: own["cmr_url"] for key in ArchiveSettings.model_fields if key.endswith("_url")} | own
    type_apart(*run[1:], "--cores=2", "--config", f"archive={json.dumps(addresses)}")
    promised = {page: re.findall(r"`results/(?:farm|finca)/([^`]+)`", text(page)) for page in PAGES}
    assert promised[spanish_page]
    assert all(Path("results/finca", path).stat().st_size for paths in promised.values() for path in paths)
    assert 'lang="es"' in Path("results/finca/report.html").read_text("utf-8")
    totals = pd.read_csv("results/finca/periods/best/totals.csv").query("period == 'total' and kind == 'polygon'")
    assert (list(totals.zone), set(totals.area_coverage), set(totals.day_coverage)) == (list(FIELDS), {1}, {1})
    assert (totals.et_mm / 30).between(1, 8).all()
    assert package.open_results(".").sizes["time"] == 30
    assert {request.service for request in archives.requests} == {"power"}
    assert planet.seen("SR_B4")
    assert planet.seen("_B04_10m")
