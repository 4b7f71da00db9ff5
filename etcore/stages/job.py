"""Running a stage as a Snakemake job, and finding in the logs why jobs failed."""

import re
import sys
import traceback
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import validate_call

from etcore.errors import ERROR_PREFIX, InputError


@cache
def _validated(stage: Callable[..., object]) -> Callable[..., object]:
    return validate_call(stage)


def run_stage(stage: Callable[..., object], log: str, /, **arguments: Any) -> None:
    """Run a stage with arguments of its annotated types. What it prints goes to the log, and a failure's cause last."""
    with Path(log).open("w", encoding="utf-8") as file, redirect_stdout(file), redirect_stderr(file):
        try:
            _validated(stage)(**arguments)
        except InputError as error:
            print(f"{ERROR_PREFIX}{error}")
            sys.exit(1)
        except Exception as error:
            traceback.print_exc()
            print(f"{ERROR_PREFIX}a fault in etcore, {type(error).__name__}: {error}; {log} has the details")
            sys.exit(1)
        print("done")


def errors_since(logs: Path, started: float) -> list[str]:
    """The distinct messages that jobs have logged since a moment, in seconds of the epoch."""
    recent = (path for path in sorted(logs.rglob("*.log")) if path.stat().st_mtime >= started - 1)
    found = (re.search(rf"(?ms)^{ERROR_PREFIX}.*", path.read_text(encoding="utf-8")) for path in recent)
    return list(dict.fromkeys(match[0].strip() for match in found if match))
