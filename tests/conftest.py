import json
import os

import pytest
from hypothesis import settings

from benchmarks.real_data import DATA
from etcore.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=100, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of real files, which are not part of the project."""
    if not (DATA / "modis").is_dir():
        reason = f"no real test files in {DATA}; set ETCORE_TEST_DATA"
        pytest.fail(reason) if os.environ.get("CI") == "true" else pytest.skip(reason)
    return DATA.resolve()


@pytest.fixture
def study_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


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

    def error(self, *words):
        assert main([str(word) for word in words]) == 1
        message = self._capsys.readouterr().err
        assert message.startswith("error: ")
        assert message.count("\n") == 1
        return message


@pytest.fixture
def etcore(capsys):
    return Command(capsys)
