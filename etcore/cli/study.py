"""Commands that start and run a study."""

import json
import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from etcore.errors import InputError, counted, suggestion
from etcore.files import decode, read_bytes, write_text
from etcore.home import snakefile, workflow_folder
from etcore.period import spans

if TYPE_CHECKING:
    from etcore.config.study import Study

NO_LOCAL_CONFIG_NEEDED = ("--configfile", "--directory", "-d", "--help", "-h", "--version")


def init(arguments: Namespace) -> None:
    from etcore.planning.workflow import STUDY_CONFIG, example_configs

    examples = example_configs()
    if arguments.example not in examples:
        raise InputError(f"unknown example '{arguments.example}'; {suggestion(arguments.example, examples)}")
    target = arguments.folder / STUDY_CONFIG
    if target.exists():
        raise InputError(f"{target}: exists already; remove it or choose another folder")
    write_text(target, examples[arguments.example].read_text(encoding="utf-8"))
    print(f"Wrote {target}. Edit it, then run 'etcore run' in {arguments.folder}.")


def run(words: Sequence[str]) -> int:
    """Become Snakemake, so that signals and the exit code are its own."""
    if not any(word.startswith(NO_LOCAL_CONFIG_NEEDED) for word in words):
        _require_config()
    if "--slurm" in words and find_spec("snakemake_executor_plugin_slurm") is None:
        raise InputError("--slurm needs etcore's 'slurm' extra: pip install snakemake-executor-plugin-slurm")
    profile = f"--workflow-profile={workflow_folder() / 'profiles/slurm'}"
    given = [profile if word == "--slurm" else word for word in _with_plain_configs(words)]
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", f"--snakefile={snakefile()}", *given])


def _with_plain_configs(words: Sequence[str]) -> Iterator[str]:
    """Snakemake parses --configfile itself, as UTF-8 alone. Any other file is handed to it as a copy."""
    from etcore.config.loading import read_yaml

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


def check(arguments: Namespace) -> None:
    from etcore.planning.check import check_study

    for topic, finding in check_study(_study(arguments)):
        print(f"{topic:<9} {finding}", flush=True)


def update(arguments: Namespace) -> None:
    from etcore.planning.update import update_study

    found = update_study(_study(arguments), arguments.recent)
    print(f"The period ends on {found.last_day}.")
    for reason, days in found.pending.items():
        print(f"{counted(len(days), 'day')} {reason}: {spans(days)}")
    print("'etcore run' makes these days." if found.pending else "No day has new input.")


def _study(arguments: Namespace) -> "Study":
    from etcore.planning.workflow import study_of_run

    if not arguments.configfile:
        _require_config()
    return study_of_run(arguments.configfile, {})


def _require_config() -> None:
    from etcore.planning.workflow import STUDY_CONFIG

    if not STUDY_CONFIG.exists():
        raise InputError(f"there is no {STUDY_CONFIG} in this folder; 'etcore init .' writes one")
