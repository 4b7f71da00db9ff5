import sys
import time
from functools import cache
from pathlib import Path

from etcore import InputError
from etcore.config.loading import load_study
from etcore.models import module_of
from etcore.stages import job
from etcore.stages import resources as costs
from etcore.stages.code_version import code_version
from etcore.stages.input_state import NOTES, MARKER, InputState, current_marker
from etcore.stages.list_days import closing_summary, validation_summary
from etcore.stages.workflow import DEMO_GRANULES, results_folder, study_of_run, uses_demo_granules

try:
    if workflow.modifier.path_modifier.prefix:
        raise InputError("etcore cannot be a module with a prefix; the config's 'name' keeps its results apart")
    if workflow.modifier.skip_configfile:  # a module, with a config from the workflow that uses it
        STUDY = load_study([], config)
    else:
        STUDY = study_of_run(workflow.config_settings.configfiles, workflow.config_settings.config)
except InputError as error:
    sys.exit(f"{job.ERROR_PREFIX}{error}")

STARTED = time.time()
RESULTS = results_folder(STUDY).as_posix()
MANIFESTS = f"{RESULTS}/manifests"
SETTINGS = STUDY.model_dump(mode="json")
GROUND = {site.key: site for site in STUDY.validation.sites} if STUDY.validation else {}
ENVIRONMENT = "../envs/etcore.yaml"


wildcard_constraints:
    day=r"\d{4}-\d\d-\d\d",
    model="|".join(STUDY.models.chosen()),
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
    return {"model": wildcards.model, "settings": chosen}


def model_code(wildcards):
    return code_version("map_et", module_of(wildcards.model))


@cache
def marker_state():
    return current_marker(STUDY, Path(MANIFESTS)).name.removeprefix(MARKER.format(state=""))


def wait_for_manifests():
    """Daily jobs join the run only once the manifests are current, so that unchanged days stay out of it.

    Snakemake does not look for half-finished jobs behind a checkpoint, so none is used where none is needed.
    """
    if not workflow.is_main_process:
        return
    if uses_demo_granules(STUDY):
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


def among_manifests(name):
    """Not an output of the checkpoint, or every day would rerun whenever that does."""

    def file(wildcards):
        wait_for_manifests()
        return f"{MANIFESTS}/{name.format(**wildcards)}"

    return file


def existing(path):
    """A file that the config names, as an input. The stage itself explains one that is missing."""
    return [str(path)] if isinstance(path, Path) and path.exists() else []


def every_site(*patterns):
    def files(wildcards):
        wait_for_manifests()
        return expand(patterns, site=GROUND)

    return files


def record_of_site(wildcards):
    wait_for_manifests()
    return existing(GROUND[wildcards.site].path)


def samples_for_site(wildcards):
    return rules.sample_windows.output.table if GROUND[wildcards.site].kc == "ndvi" else []


def site_settings(wildcards):
    return {"site": GROUND[wildcards.site].model_dump(mode="json")} | listed().model_dump(mode="json", include={"period"})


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
    table, notes = Path(RESULTS, "days.csv"), Path(MANIFESTS, NOTES)
    if table.exists() and notes.exists():
        print(closing_summary(table, notes), file=sys.stderr)
    if STUDY.validation and Path(RESULTS, "validation/statistics.csv").exists():
        print(validation_summary(Path(RESULTS, "validation")), file=sys.stderr)


def print_errors():
    for message in job.errors_since(Path(RESULTS, "logs"), STARTED):
        print(message, file=sys.stderr)
