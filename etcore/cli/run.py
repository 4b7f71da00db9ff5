"""`etcore run`: Snakemake in this process, so that signals, locks and the exit code are its own."""

import atexit
import gc
import io
import json
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import chdir, redirect_stderr
from importlib.util import find_spec
from pathlib import Path

from etcore.cli.study import require_config
from etcore.errors import InputError
from etcore.files import decode, read_bytes, write_text
from etcore.home import snakefile, workflow_folder

HELP = """\
usage: etcore run [TARGET ...] [OPTION ...]

Make the study of this folder's config/config.yaml, or only the files or rules named.
What is up to date is not made again.

options:
  -c N, --cores N     how many jobs run at once; all cores by default
  --configfile FILE   another config
  -n, --dry-run       list the jobs that would run, and why
  --verbose           show Snakemake's log in place of the progress line
  --slurm             send the jobs to a Slurm cluster
  --unlock            free a folder that a killed run left locked
  -h, --help          show this help

Any other option goes to Snakemake; 'snakemake --help' lists them."""
NO_LOCAL_CONFIG_NEEDED = ("--configfile", "--directory", "-d", "--version")
OWN_OUTPUT = (
    "archive cleanup_metadata cleanup_shadow conda_cleanup_envs conda_create_envs_only container_cleanup_images "
    "containerize d3dag dag debug debug_dag delete_all_output delete_temp_output detailed_summary dryrun filegraph "
    "generate_unit_tests lint list_changes list_conda_envs list_input_changes list_params_changes list_rules "
    "list_target_rules list_untracked logger print_compilation report reporter rulegraph summary touch unlock"
)
"""Snakemake's queries and chores, and its options for watching a run. With any of them it prints as it would alone."""


def run(words: Sequence[str]) -> int:
    if {"-h", "--help"}.intersection(words):
        print(HELP)
        return 0
    if not any(word.startswith(NO_LOCAL_CONFIG_NEEDED) for word in words):
        require_config()
    if "--slurm" in words and find_spec("snakemake_executor_plugin_slurm") is None:
        raise InputError("--slurm needs etcore's 'slurm' extra: pip install snakemake-executor-plugin-slurm")
    from snakemake.cli import args_to_api, parse_args

    from etcore.cli.progress import quietly

    atexit.register(gc.freeze)  # or Python spends half a second at its exit collecting what is about to go anyway
    profile = f"--workflow-profile={workflow_folder() / 'profiles/slurm'}"
    given = [profile if word == "--slurm" else word for word in _with_plain_configs(words) if word != "--verbose"]
    said = io.StringIO()
    try:
        with redirect_stderr(said):
            parser, arguments = parse_args([f"--snakefile={snakefile()}", *given])
    except SystemExit as ending:
        if ending.code:
            cause = said.getvalue().rpartition("error: ")[2].strip()
            raise InputError(f"{cause}; see 'etcore run --help'") from None
        return 0
    except Exception as error:
        raise InputError(str(error)) from None

    def succeeds() -> bool:
        try:
            return bool(args_to_api(arguments, parser))
        except Exception as error:  # from reading the options; Snakemake reports the run's own failures itself
            raise InputError(str(error)) from None

    if "--verbose" in words or _prints_its_own(arguments):
        sys.stderr.write(said.getvalue())
        return int(not succeeds())
    return int(not quietly(succeeds, lambda: _still_open(arguments)))


def _still_open(arguments: Namespace) -> list[str]:
    from snakemake.cli import parse_config

    from etcore.cli.summary import still_open
    from etcore.planning.input_state import NOTES
    from etcore.planning.workflow import results_folder, study_of_run

    files = [Path(each).absolute() for each in arguments.configfile or ()]
    with chdir(arguments.directory or "."):
        return still_open(results_folder(study_of_run(files, parse_config(arguments.config))) / "manifests" / NOTES)


def _prints_its_own(arguments: Namespace) -> bool:
    given = vars(arguments)
    is_query = any(given.get(name) for name in OWN_OUTPUT.split())
    return is_query or arguments.quiet is not None or arguments.executor in ("dryrun", "touch")


def _with_plain_configs(words: Sequence[str]) -> Iterator[str]:
    """Snakemake parses --configfile itself, as UTF-8 alone. Any other file is handed to it as a copy."""
    from etcore.config.yaml_file import read_yaml

    is_config = False
    for whole in words:
        for word in whole.split("=", 1) if whole.startswith("--configfile") else [whole]:
            is_config = word.startswith("--configfile") if word.startswith("-") else is_config
            if is_config and not word.startswith("-"):
                content, raw = read_yaml(Path(word)), read_bytes(Path(word))
                if decode(raw, Path(word)).encode() != raw:
                    copy = Path(".snakemake/configs", Path(word).name).absolute()
                    write_text(copy, json.dumps(content))
                    yield str(copy)
                    continue
            yield word
