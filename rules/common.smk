import sys
import time
from pathlib import Path

from etcore import InputError, __version__
from etcore.stages import job, listing
from etcore.stages.list_days import closing_summary
from etcore.stages.workflow import DEMO_GRANULES, study_of_run, uses_demo_granules

try:
    STUDY = study_of_run(workflow.config_settings.configfiles, workflow.config_settings.config)
except InputError as error:
    sys.exit(f"{job.ERROR_PREFIX}{error}")

STARTED = time.time()
RESULTS = f"results/{STUDY.name}"
SETTINGS = STUDY.model_dump(mode="json")
ENVIRONMENT = "../envs/etcore.yaml"


wildcard_constraints:
    day=r"\d{4}-\d\d-\d\d",
    model="|".join(STUDY.models.chosen()),


def settings(*keys):
    """One dict, because Snakemake compares separate params as an unordered set."""
    return {key: SETTINGS[key] for key in keys}


def model_settings(wildcards):
    return {"model": wildcards.model, "settings": SETTINGS["models"][wildcards.model]}


def every_day(pattern):
    """Daily jobs join the run only once the manifests are current, so that unchanged days stay out of it."""

    def files(wildcards):
        checkpoints.list_inputs.get()
        return expand(pattern, model=STUDY.models.chosen(), day=STUDY.period.days)

    return files


def existing(path):
    """A file that the config names, as an input. The stage itself explains one that is missing."""
    return [str(path)] if isinstance(path, Path) and path.exists() else []


def region_file():
    return existing(STUDY.region and STUDY.region.file)


def input_fingerprint(wildcards):
    return listing.fingerprint(STUDY.sources)


def manifest_of_day(wildcards):
    """Not an output of the checkpoint, or every day would rerun whenever it does."""
    return str(Path(checkpoints.list_inputs.get().output.inputs).with_name(f"{wildcards.day}.json"))


def print_summary():
    table, index = Path(rules.list_days.output.table), Path(rules.list_inputs.output.inputs)
    if table.exists() and index.exists():
        print(closing_summary(table, index), file=sys.stderr)


def print_errors():
    for message in job.errors_since(Path(RESULTS, "logs"), STARTED):
        print(message, file=sys.stderr)
