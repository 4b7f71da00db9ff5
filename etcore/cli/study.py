"""Commands that start a study and ask about it."""

import re
import sys
from argparse import Namespace
from typing import TYPE_CHECKING

from etcore.errors import InputError, counted, suggestion
from etcore.files import write_text
from etcore.period import spans

if TYPE_CHECKING:
    from etcore.config.study import Study

SLOW_FILE_BYTES = 10_000_000


def init(arguments: Namespace) -> None:
    from etcore.planning.workflow import STUDY_CONFIG

    folder, language = arguments.folder, arguments.language
    own = {name: getattr(arguments, name) for name in ("fields", "bbox", "start", "end")}
    reading = {name: given for name in ("name_column", "layer", "crs") if (given := getattr(arguments, name))}
    if reading and not own["fields"]:
        raise InputError(f"--{min(reading).replace('_', '-')} needs --fields")
    if (target := folder / STUDY_CONFIG).exists():
        raise InputError(f"{target}: exists already; remove it or choose another folder")
    if all(value is None for value in own.values()):
        write_text(target, _example(arguments.example or "demo", language))
        print(f"Wrote {target}. Edit it, then run 'etcore run' in {folder}.")
        return
    if arguments.example:
        raise InputError("an --example has its own area and dates; leave out either it or those")
    if not ((own["fields"] or own["bbox"]) and own["start"] and own["end"]):
        raise InputError("a study of your own needs --start, --end, and --fields or --bbox")
    from etcore.planning.new_study import new_study

    if own["fields"] and own["fields"].is_file() and own["fields"].stat().st_size > SLOW_FILE_BYTES:
        print(f"Reading {own['fields']}, which may take a minute…", file=sys.stderr, flush=True)
    study = new_study(folder, **own, language=language, reading=reading)
    write_text(target, study.config)
    print(*study.said, sep="\n")


def _example(name: str, language: str) -> str:
    """An example's config, with its report in this language."""
    from etcore.planning.workflow import example_configs

    if name not in (examples := example_configs()):
        raise InputError(f"unknown example '{name}'; {suggestion(name, examples)}")
    text, changed = re.subn(r"(?m)^language: en", f"language: {language}", examples[name].read_text(encoding="utf-8"))
    return text if changed or language == "en" else f"{text}language: {language}\n"


def check(arguments: Namespace) -> None:
    from etcore.planning.check import check_study
    from etcore.planning.probe import probe_study

    for topic, finding in (probe_study if arguments.probe else check_study)(_study(arguments)):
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
