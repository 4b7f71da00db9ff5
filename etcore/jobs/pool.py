"""Hands the rules' scripts to warm workers, as many as there are jobs at once."""

import atexit
import inspect
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Empty, LifoQueue
from types import SimpleNamespace
from typing import Any

from etcore.errors import ERROR_PREFIX
from etcore.home import workflow_folder
from etcore.jobs.worker import Job, Outcome

PYTHON = sys.executable
"""Taken before the Snakefile quotes it for the shell."""
ENVIRONMENT = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
"""A job has one core, and its sums do not depend on how many the machine has."""
OWN_SOFTWARE = ("conda_env", "container_img", "env_modules", "shadow_dir")
"""A job with any of these must start in its own surroundings, so Snakemake runs it."""
USED = ("path", "input", "output", "params", "log", "resources", "bench_record", *OWN_SOFTWARE)


class Worker:
    def __init__(self) -> None:
        start = f"import sys; sys.path[:] = {sys.path!r}; from etcore.jobs.worker import serve; serve()"
        pipe = subprocess.PIPE
        self._process = subprocess.Popen([PYTHON, "-c", start], stdin=pipe, stdout=pipe, env=os.environ | ENVIRONMENT)
        atexit.register(self.end)

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def run(self, job: Job) -> Outcome | None:
        """None if the worker died."""
        assert self._process.stdin and self._process.stdout  # noqa: PT018
        try:
            self._process.stdin.write(pickle.dumps(job))
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            return None

    def end(self) -> int:
        """Its exit code, or the negative of the signal that killed it."""
        atexit.unregister(self.end)
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                pipe.close()
        return self._process.wait()


_idle = LifoQueue[Worker]()


def run_in_worker(job: Job, log: Path) -> Outcome:
    """A worker serves no other job after a failure, so that one job's trouble stays its own."""
    worker = _free_worker()
    outcome = worker.run(job)
    if outcome and outcome.succeeded:
        _idle.put(worker)
        return outcome
    code = worker.end()
    if outcome is None:
        how = f"was killed by signal {-code}" if code < 0 else f"ended with code {code}"
        with log.open("a", encoding="utf-8") as file:
            print(f"{ERROR_PREFIX}{log}: the job's process {how}{'; was memory short?' * (code == -9)}", file=file)
    raise subprocess.CalledProcessError(code or 1, job.script.name)


def _free_worker() -> Worker:
    with suppress(Empty):
        while not (worker := _idle.get_nowait()).is_alive:
            worker.end()
        return worker
    return Worker()


def in_workers(snakemakes_own: Callable[..., None]) -> Callable[..., None]:
    """A stand-in for the function behind `script:`, for this workflow's rules alone.

    `run:` with `--force-use-threads` would be as quick, but would change how the rules of a workflow that uses etcore
    as a module are run. If a later Snakemake's function takes other arguments, it is left to do the work itself.
    """
    signature = inspect.signature(snakemakes_own)
    if not signature.parameters.keys() >= set(USED):
        return snakemakes_own

    def script(*arguments: Any) -> None:
        given = SimpleNamespace(**signature.bind(*arguments).arguments)
        if any(getattr(given, name) for name in OWN_SOFTWARE):
            return snakemakes_own(*arguments)
        snakemake = SimpleNamespace(input=given.input, output=given.output, params=given.params, log=given.log)
        path = workflow_folder() / "scripts" / Path(given.path).name
        started = time.perf_counter()
        outcome = run_in_worker(Job(path, snakemake, Path.cwd(), given.resources.get("tmpdir")), Path(given.log[0]))
        if record := given.bench_record:
            record.running_time, record.data_collected = time.perf_counter() - started, True
            record.max_rss, record.cpu_time, record.cpu_usage = outcome.peak_mb, outcome.cpu_s, 100 * outcome.cpu_s
        return None

    return script
