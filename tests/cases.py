"""Studies that are read where they lie, with their results elsewhere."""

import contextlib

from benchmarks.stages import mapped_days
from etcore.archive.catalog import Catalog
from etcore.config.checking import checked
from etcore.config.study import Study
from etcore.config.yaml_file import read_yaml
from etcore.planning.plan import plan_study
from tests.studies import unrounded


def case_config(folder):
    return read_yaml(folder / "config/config.yaml")


def case_plan(folder, given=None):
    with contextlib.chdir(folder):
        return plan_study(checked(Study, given or case_config(folder), origin="config"), Catalog())


def case_maps(folder, results, given=None):
    """Each day's map, by its date as text."""
    with contextlib.chdir(folder), unrounded():
        return {str(day.attrs["date"]): day for day in mapped_days(given or case_config(folder), results)}
