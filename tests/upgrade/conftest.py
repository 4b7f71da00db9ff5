import os
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks import release
from tests.offline import sitecustomize


class Version:
    """Runs Python in the current folder, with etcore from one tree."""

    def __init__(self, tree):
        self.tree = tree

    def python(self, *words):
        command, variables = [sys.executable, *map(str, words)], release.environment(self.tree)
        variables["PYTHONPATH"] += os.pathsep + str(Path(sitecustomize.__file__).parent)
        done = subprocess.run(command, env=variables, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr[-3000:]
        return done.stdout

    def __call__(self, *words):
        return self.python("-m", "etcore", *words)


@pytest.fixture(scope="session", params=release.COMMITS)
def released_tree(tmp_path_factory, request):
    return release.unpack(tmp_path_factory.mktemp("release"), request.param)


@pytest.fixture
def released(released_tree, study_folder):
    version = Version(released_tree)
    assert Path(version.python("-c", "import etcore; print(etcore.__file__)").strip()).is_relative_to(released_tree)
    return version


@pytest.fixture
def today(study_folder):
    return Version(release.CHECKOUT)
