"""What a cluster is asked for, and which jobs stay off it."""

import subprocess
import sys
from pathlib import Path

import pytest

from etcore import snakefile
from etcore.planning import resources
from etcore.planning.input_state import InputState
from tests.studies import downloading, save


@pytest.mark.parametrize(
    ("rule", "cells", "measured_mb"),
    [
        ("grid_layers", 416_640, 365),
        ("grid_layers", 1_440_000, 476),
        ("map_et", 1_440_000, 322),
        ("sum_days", 1_440_000, 316),
        *((rule, 7800 * 7700, 1009) for rule in ("grid_layers", "map_et", "sum_days")),
    ],
)
def test_memory_covers_what_was_measured_and_grows_with_each_try(rule, cells, measured_mb):
    first, second = (resources.memory_mb(rule, InputState(cells=cells, most_scans=23), attempt) for attempt in (1, 2))
    assert 1.3 * measured_mb < first < 4.5 * measured_mb
    assert second == 2 * first


@pytest.mark.parametrize("on_login_node", [True, False])
def test_downloads_may_stay_on_the_login_node(archives, on_login_node):
    save(downloading(archives, archive={"on_login_node": on_login_node}))
    Path("Snakefile").write_text(
        f'include: "{snakefile()}"\nprint("local:", "fetch_granules" in workflow._localrules)\n'
    )
    command = [sys.executable, "-m", "snakemake", "--list-rules"]
    assert f"local: {on_login_node}" in subprocess.check_output(command, text=True)
