"""Running a stage as a Snakemake job."""

import atexit
import gc
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from etcore.errors import InputError

ERROR_PREFIX = "error: "


@contextmanager
def importing() -> Iterator[None]:
    """Keep the garbage collector off what a job imports. It would find nothing there, and take a third of the start."""
    gc.disable()
    yield
    gc.freeze()
    gc.enable()
    atexit.register(gc.freeze)


def run_stage(stage: Callable[..., object], log: str, /, **arguments: Any) -> None:
    """Run a stage with arguments of its annotated types. Bad input ends in the log, without a traceback."""
    from pydantic import validate_call

    with Path(log).open("w", encoding="utf-8") as file:
        try:
            validate_call(stage)(**arguments)
        except InputError as error:
            print(f"{ERROR_PREFIX}{error}", file=file)
            sys.exit(1)
        except Exception:
            traceback.print_exc(file=file)
            raise
        print("done", file=file)


def errors_since(logs: Path, started: float) -> list[str]:
    """The distinct messages that jobs have logged since a moment, in seconds of the epoch."""
    recent = (path for path in sorted(logs.rglob("*.log")) if path.stat().st_mtime >= started - 1)
    texts = (path.read_text(encoding="utf-8").strip() for path in recent)
    return list(dict.fromkeys(text for text in texts if text.startswith(ERROR_PREFIX)))
