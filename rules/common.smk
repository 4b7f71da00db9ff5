import gc
import os
import shlex
import sys
import time
from functools import cache
from pathlib import Path

from etcore.errors import ERROR_PREFIX, InputError
from etcore.jobs.pool import in_workers
from etcore.config.loading import load_study
from etcore.series.settings import Filling, Totals
from etcore.models import module_of
from etcore.stages import job
from etcore.planning import resources as costs
from etcore.planning.code_version import code_version
from etcore.planning.input_state import NOTES, MARKER, InputState, current_marker
from etcore.planning.spans import Spans
from etcore.cli.summary import closing_summary
from etcore.planning.workflow import SYNTHETIC_FOLDERS, results_folder, study_of_run, synthetic_folder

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


wildcard_constraints:
    day=r"\d{4}-\d\d-\d\d",
    model="|".join(STUDY.models.chosen()),
    month=r"\d{4}-\d\d",
    site=r"\w+",
    state="[0-9a-f]+",


def settings(*keys):
    """One dict, because Snakemake compares separate params as an unordered set."""
    return {key: SETTINGS[key] for key in keys}


def if_mapped(files):
    """Scattered sites make no picture of the ground, so they have no GeoTIFF or PNG."""
    return [] if STUDY.is_scattered else files


def untracked(**values):
    """Params whose change reruns nothing: Snakemake does not record a function that takes `input`."""
    return lambda wildcards, input: values


def model_settings(wildcards):
    """Of the settings for single scenes, a day sees only its own."""
    chosen = dict(SETTINGS["models"][wildcards.model])
    if "scenes" in chosen:
        chosen["scenes"] = {day: own for day, own in chosen["scenes"].items() if day == wildcards.day}
    return {"model": wildcards.model, "settings": chosen, "driver": TOTALS.driver}


def model_code(wildcards):
    return code_version("map_et", module_of(wildcards.model))


@cache
def marker_state():
    return current_marker(STUDY, Path(MANIFESTS)).name.removeprefix(MARKER.format(state=""))


@cache
def wait_for_manifests():
    """Daily jobs join the run only once the manifests are current, so that unchanged days stay out of it.

    Snakemake does not look for half-finished jobs behind a checkpoint, so none is used where none is needed.
    """
    if not workflow.is_main_process:
        return
    if synthetic_folder(STUDY):
        checkpoints.write_demo_granules.get()
    if not Path(MANIFESTS, MARKER.format(state=marker_state())).exists():
        checkpoints.list_inputs.get(state=marker_state())


def listed():
    return InputState.stored(Path(MANIFESTS))


def every_day(pattern, models=None):
    def files(wildcards):
        wait_for_manifests()
        return expand(pattern, model=models or STUDY.models.chosen(), day=listed().days)

    return files


def every_total(*patterns):
    """Each pattern for each of the period's months or 8 days, of the job's model or else of all that have totals."""

    def files(wildcards):
        wait_for_manifests()
        models, spans = wildcards.get("model") or SUMMED, Spans(listed())
        return [
            file
            for pattern in patterns
            for file in expand(pattern, model=models, **(spans.months() if "{month}" in pattern else spans.eights()))
        ]

    return files


def inputs_of_total(wildcards):
    wait_for_manifests()
    spans = Spans(listed())
    period = spans.named(wildcards.get("day") or wildcards.month)
    return {
        "maps": [
            f"{RESULTS}/daily/{wildcards.model}/{day}.nc" for day in spans.maps_around(period, TOTALS.window_days)
        ],
        "manifests": [f"{MANIFESTS}/{day}.json" for day in spans.unmapped(period)],
    }


def settings_of_total(wildcards):
    spans = Spans(listed())
    period = spans.named(wildcards.get("day") or wildcards.month)
    weather = settings("sources", "constants") if spans.unmapped(period) else {"sources": None, "constants": {}}
    filling = TOTALS.model_dump(include=set(Filling.model_fields))
    return {"period": {"start": str(period.start), "end": str(period.end)}, "filling": filling} | weather


def among_manifests(name):
    """Not an output of the checkpoint, or every day would rerun whenever that does."""

    def file(wildcards):
        wait_for_manifests()
        return f"{MANIFESTS}/{name.format(**wildcards)}"

    return file


def existing(path):
    """A file that the config names, as an input. The stage itself explains one that is missing."""

    def files(wildcards):
        wait_for_manifests()  # an example's files are written during the run
        return [str(path)] if isinstance(path, Path) and path.exists() else []

    return files


def every_site(*patterns):
    def files(wildcards):
        wait_for_manifests()
        return expand(patterns, site=GROUND)

    return files


def record_of_site(wildcards):
    return existing(GROUND[wildcards.site].path)(wildcards)


def samples_for_site(wildcards):
    return rules.sample_windows.output.table if GROUND[wildcards.site].kc == "ndvi" else []


def site_settings(wildcards):
    return {"site": GROUND[wildcards.site].model_dump(mode="json")} | listed().model_dump(
        mode="json", include={"period"}
    )


def window_settings(wildcards):
    places = {key: site.model_dump(include={"name", "latitude", "longitude"}) for key, site in GROUND.items()}
    return {"sites": places, "window": STUDY.validation.window}


def demo_sites():
    """Only what the synthetic records depend on."""
    keys = {"name", "latitude", "longitude", "path", "reference"}
    return [
        site.model_dump(mode="json", include=keys)
        for site in GROUND.values()
        if site.path.is_relative_to(DEMO_GRANULES)
    ]


def memory(rule_name):
    return lambda wildcards, attempt: costs.memory_mb(rule_name, listed(), attempt)


def minutes(rule_name):
    return lambda wildcards, attempt: costs.minutes(rule_name, listed(), attempt)


def print_summary():
    if Path(RESULTS, "days.csv").exists() and Path(MANIFESTS, NOTES).exists():
        print(closing_summary(STUDY, Path(RESULTS), Path(MANIFESTS, NOTES), listed().days), file=sys.stderr)


def print_errors():
    for message in job.errors_since(Path(RESULTS, "logs"), STARTED):
        print(message, file=sys.stderr)
