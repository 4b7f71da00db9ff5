"""Commands that start and run a study."""

import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from etcore.errors import InputError, suggestion
from etcore.files import write_text

NO_LOCAL_CONFIG_NEEDED = ("--configfile", "--directory", "-d", "--help", "-h", "--version")


def init(arguments: Namespace) -> None:
    from etcore.stages.workflow import STUDY_CONFIG, example_configs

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
    from etcore.stages.workflow import STUDY_CONFIG, workflow_folder

    if not STUDY_CONFIG.exists() and not any(word.startswith(NO_LOCAL_CONFIG_NEEDED) for word in words):
        raise InputError(f"there is no {STUDY_CONFIG} in this folder; 'etcore init .' writes one")
    snakefile = str(workflow_folder() / "Snakefile")
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", f"--snakefile={snakefile}", *words])
