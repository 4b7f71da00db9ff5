"""One warm process. It reads jobs from its standard input, runs them in turn, and ends when that input does."""

import gc
import os
import pickle
import sys
import tempfile
import threading
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from queue import SimpleQueue
from types import CodeType
from typing import Any, BinaryIO, NamedTuple


class Job(NamedTuple):
    script: Path
    snakemake: Any
    """What the script finds under that name."""
    folder: Path
    temporary_folder: str | None


class Outcome(NamedTuple):
    succeeded: bool
    cpu_s: float
    peak_mb: float | None
    """The most resident memory during the job, where the system tells."""


def serve() -> None:
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # what a library prints must not pass for a reply
    jobs = SimpleQueue[Job]()
    threading.Thread(target=_listen, args=(requests, jobs), daemon=True).start()
    gc.set_threshold(50_000)  # libraries are many small objects, and none is garbage
    with suppress(KeyboardInterrupt, BrokenPipeError):
        while True:
            pickle.dump(_run(jobs.get()), replies)
            replies.flush()
    os._exit(1)


def _listen(requests: BinaryIO, jobs: SimpleQueue[Job]) -> None:
    """The pipe closes however Snakemake ends, even by SIGKILL, and the worker goes with it, even in mid-job."""
    try:
        while True:
            jobs.put(pickle.load(requests))
    finally:
        os._exit(0)


def _run(job: Job) -> Outcome:
    os.chdir(job.folder)
    tempfile.tempdir = job.temporary_folder
    _forget_peak()
    started, modules, succeeded = time.process_time(), len(sys.modules), True
    try:
        exec(_compiled(job.script), {"__name__": "__main__", "snakemake": job.snakemake})
    except SystemExit as ending:
        succeeded = not ending.code
    gc.collect()  # a cycle may hold a job's arrays
    if len(sys.modules) > modules:
        gc.freeze()
    return Outcome(succeeded, time.process_time() - started, _peak_mb())


@cache
def _compiled(script: Path) -> CodeType:
    return compile(script.read_bytes(), script, "exec")


def _forget_peak() -> None:
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_bytes(b"5")


def _peak_mb() -> float | None:
    try:
        return int(Path("/proc/self/status").read_bytes().split(b"VmHWM:")[1].split()[0]) / 1024
    except (OSError, IndexError):
        return None
