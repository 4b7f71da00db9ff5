import contextlib
import json
import os
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from benchmarks.real_data import DATA
from etcore.cli import main
from tests.offline import sitecustomize
from tests.stac_stand_in import PlanetaryComputer
from tests.stand_in import PASSWORD, USER, StandIn
from tests.studies import run_workflow

os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or every job of every run compiles etcore again
os.environ["PYTHONPATH"] = os.pathsep.join(
    filter(None, [str(Path(sitecustomize.__file__).parent), os.environ.get("PYTHONPATH")])
)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")
# Hypothesis also draws from the constants of the modules imported so far, so examples would follow the tests' order.
providers._get_local_constants = lambda: providers._local_constants


def pytest_collection_modifyitems(items):
    """Whole runs go first, so that no core is left idle at the end while another works through one."""
    items.sort(key=lambda item: item.path.parent.name != "workflow")


@pytest.fixture(scope="session")
def data():
    """The folder of real files, which are not part of the project."""
    if not (DATA / "modis").is_dir():
        reason = f"no real test files in {DATA}; set ETCORE_TEST_DATA"
        pytest.fail(reason) if os.environ.get("CI") == "true" else pytest.skip(reason)
    return DATA.resolve()


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo's folder after one run, with what that printed in printed.txt. Its tests share xdist_group("demo")."""
    folder = tmp_path_factory.mktemp("demo")
    with contextlib.chdir(folder):
        assert main(["init", "."]) == 0
        (folder / "printed.txt").write_text(run_workflow(verbose=False, cores=2), "utf-8")
    return folder


@pytest.fixture
def study_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(autouse=True)
def _offline(monkeypatch, tmp_path):
    """No test sees the developer's credentials or proxy."""
    for name in list(os.environ):
        if name.startswith("EARTHDATA_") or name.upper().endswith("_PROXY"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))


@pytest.fixture
def archives(_offline, study_folder, monkeypatch):
    """Empty stand-in archives, and a login that they accept."""
    stand_in = StandIn(study_folder)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", stand_in.certificate)
    monkeypatch.setenv("EARTHDATA_USERNAME", USER)
    monkeypatch.setenv("EARTHDATA_PASSWORD", PASSWORD)
    yield stand_in
    stand_in.close()


@pytest.fixture
def planet(_offline, study_folder, monkeypatch):
    """An empty stand-in for the Planetary Computer."""
    stand_in = PlanetaryComputer(study_folder)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", stand_in.certificate)
    yield stand_in
    stand_in.close()


class Command:
    def __init__(self, capsys):
        self._capsys = capsys

    def __call__(self, *words):
        code = main([str(word) for word in words])
        printed = self._capsys.readouterr()
        assert code == 0, printed.err
        return printed.out

    def json(self, *words):
        return json.loads(self(*words, "--json"))

    def points(self, rows, model, *words):
        """What `etcore points` makes of these rows."""
        pd.DataFrame(rows).to_csv("in.csv", index=False)
        self("points", "in.csv", "--model", model, "-o", "out.csv", *words)
        return pd.read_csv("out.csv")

    def error(self, *words):
        assert main([str(word) for word in words]) == 1
        message = self._capsys.readouterr().err
        assert message.startswith("error: ")
        assert message.count("\n") == 1
        return message


@pytest.fixture
def etcore(capsys):
    return Command(capsys)
