import gc
import inspect
import os
import shlex
import sys
import time
from functools import cache
from pathlib import Path

from etcore.config.loading import load_study
from etcore.errors import ERROR_PREFIX, InputError
from etcore.jobs.pool import in_workers
from etcore.planning import resources as costs
from etcore.planning.code_version import code_version
from etcore.planning.input_state import NOTES, MARKER, InputState, current_marker
from etcore.planning.workflow import SYNTHETIC_FOLDERS, results_folder, study_of_run, synthetic_folder
from etcore.series.settings import Totals
from etcore.sources.listing import polygon_files

gc.set_threshold(50_000)  # the graph of jobs is many small objects, and none is garbage
globals()["script"] = in_workers(script)

if os.name == "posix" and Path(sys.executable).exists():  # Snakemake hands this path to a shell, spaces and all
    sys.executable = shlex.quote(sys.executable)

try:
    if workflow.modifier.path_modifier.prefix:
        raise InputError("etcore cannot be a module with a prefix; the config's 'name' keeps its results apart")
    if workflow.modifier.skip_configfile:  # a module, with a config from the workflow that uses it
        STUDY = load_study([], config)
    else:
        STUDY = study_of_run(workflow.config_settings.configfiles, workflow.config_settings.config)
except InputError as error:
    sys.exit(f"{ERROR_PREFIX}{error}")

STARTED = time.time()
RESULTS = results_folder(STUDY).as_posix()
MANIFESTS = f"{RESULTS}/manifests"
SETTINGS = STUDY.model_dump(mode="json")
GROUND = {site.key: site for site in STUDY.validation.sites} if STUDY.validation else {}
TOTALS = STUDY.totals or Totals()
SUMMED = [name for name in STUDY.models.chosen() if STUDY.totals and name != "net_radiation"]
HAS_ANCHORS = STUDY.models.metric is not None and not STUDY.is_scattered
DEMO_GRANULES = synthetic_folder(STUDY) or SYNTHETIC_FOLDERS[0]
ENVIRONMENT = "../envs/etcore.yaml"
SETTLED = []  # the state of the manifests once they are current, which they stay for the rest of the run


wildcard_constraints:
    day=r"\d{4}-\d\d-\d\d",
    model="|".join(STUDY.models.chosen()),
    month=r"\d{4}-\d\d",
    piece=r"\d+",
    site=r"\w+",
    state="[0-9a-f]+",


def signed(function):
    """A function with its signature at hand. Snakemake would work that out anew several times for each job."""
    function.__signature__ = inspect.signature(function)
    return function


def settings(*keys):
    """One dict, because Snakemake compares separate params as an unordered set."""
    return {key: SETTINGS[key] for key in keys}


def if_mapped(files):
    """Scattered sites make no picture of the ground, so they have no GeoTIFF or PNG."""
    return [] if STUDY.is_scattered else files


def untracked(**values):
    """Params whose change reruns nothing: Snakemake does not record a function that takes `input`."""
    return signed(lambda wildcards, input: values)


@cache
def marker_state():
    return current_marker(STUDY, Path(MANIFESTS)).name.removeprefix(MARKER.format(state=""))


def wait_for_manifests():
    """Daily jobs join the run only once the manifests are current, so that unchanged days stay out of it.

    Snakemake does not look for half-finished jobs behind a checkpoint, so none is used where none is needed.
    """
    if SETTLED:
        return
    if workflow.is_main_process:
        if synthetic_folder(STUDY):
            checkpoints.write_demo_granules.get()
        if not Path(MANIFESTS, MARKER.format(state=marker_state())).exists():
            checkpoints.list_inputs.get(state=marker_state())
    SETTLED.append(InputState.stored(Path(MANIFESTS)))


def listed():
    return SETTLED[0] if SETTLED else InputState.stored(Path(MANIFESTS))


def every_day(pattern, models=None):
    def files(wildcards):
        wait_for_manifests()
        return expand(pattern, model=models or STUDY.models.chosen(), day=listed().days)

    return signed(files)


def among_manifests(name):
    """Not an output of the checkpoint, or every day would rerun whenever that does."""

    def file(wildcards):
        wait_for_manifests()
        return f"{MANIFESTS}/{name.format(**wildcards)}"

    return signed(file)


def existing(path):
    """A file that the config names, as an input. The stage itself explains one that is missing."""

    def files(wildcards):
        wait_for_manifests()  # an example's files are written during the run
        return list(map(str, polygon_files(path))) if isinstance(path, Path) and path.exists() else []

    return signed(files)


def memory(rule_name):
    return signed(lambda wildcards, attempt: costs.memory_mb(rule_name, listed(), attempt))


def minutes(rule_name):
    return signed(lambda wildcards, attempt: costs.minutes(rule_name, listed(), attempt))
