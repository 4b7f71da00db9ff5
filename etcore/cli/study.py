"""Commands that start a study and ask about it."""

from argparse import Namespace
from typing import TYPE_CHECKING

from etcore.errors import InputError, counted, suggestion
from etcore.files import write_text
from etcore.period import spans

if TYPE_CHECKING:
    from etcore.config.study import Study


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


def check(arguments: Namespace) -> None:
    from etcore.planning.check import check_study

    for topic, finding in check_study(_study(arguments)):
        print(f"{topic:<9} {finding}", flush=True)


def update(arguments: Namespace) -> None:
    from etcore.planning.update import update_study

    found = update_study(_study(arguments), arguments.recent)
    print(f"The period ends on {found.last_day}.", *found.notes, sep="\n")
    for reason, days in found.pending.items():
        print(f"{counted(len(days), 'day')} {reason}: {spans(days)}")
    print("'etcore run' makes these days." if found.pending else "No day has new input.")


def _study(arguments: Namespace) -> "Study":
    from etcore.planning.workflow import study_of_run

    if not arguments.configfile:
        require_config()
    return study_of_run(arguments.configfile, {})


def require_config() -> None:
    from etcore.planning.workflow import STUDY_CONFIG

    if not STUDY_CONFIG.exists():
        raise InputError(f"there is no {STUDY_CONFIG} in this folder; 'etcore init .' writes one")
