"""One progress line in place of Snakemake's log, which goes to its file all the same."""

import io
import logging
import sys
import threading
import time
from collections.abc import Callable
from contextlib import redirect_stderr, suppress
from typing import TextIO

from tqdm import tqdm

from etcore.errors import ERROR_PREFIX

MOST_CAUSES = 8
SETTLED_S = 3
"""The time left is not guessed from less."""


class Progress(logging.Filter):
    """Watches the records of Snakemake's logger, and keeps them off the screen."""

    def __init__(self, logger: logging.Logger, screen: TextIO) -> None:
        super().__init__()
        self._logger, self._screen, self._lock = logger, screen, threading.Lock()
        self._started = self._counted_from = time.monotonic()
        self._done = self._total = self._done_before = self._tenths = 0
        self._width = 0
        self.log, self.last_error, self.nothing_to_do = "", "", False

    def filter(self, record: logging.LogRecord) -> bool:
        for handler in self._logger.handlers[:]:
            if isinstance(handler, logging.FileHandler):
                self.log = handler.baseFilename
            elif isinstance(handler, logging.StreamHandler):
                self._logger.removeHandler(handler)
        about = vars(record)
        if "done" in about and "total" in about:
            self._count(about["done"], about["total"])
        elif "stats" in about:
            self._count(self._done, about["stats"].get("total", 0))
        elif record.levelno >= logging.ERROR and "jobid" not in about:
            self.last_error = record.getMessage().strip()
        self.nothing_to_do |= str(record.msg).startswith("Nothing to be done")
        return True

    def _count(self, done: int, total: int) -> None:
        with self._lock:
            if total != self._total:  # the days become known only as the run goes
                self._counted_from, self._done_before = time.monotonic(), done
                self._tenths = 10 * done // max(total, 1)
            self._done, self._total = done, total
            tenths = 10 * done // max(total, 1)
            if tenths > self._tenths and not self._screen.isatty() and self._left_s() is not None:
                self._tenths = tenths
                with suppress(OSError):  # a closed pipe must not stop the run
                    print(self.line(), file=self._screen, flush=True)

    @property
    def has_jobs(self) -> bool:
        return self._total > 0

    def _left_s(self) -> float | None:
        spent, made = time.monotonic() - self._counted_from, self._done - self._done_before
        return spent / made * (self._total - self._done) if made and spent >= SETTLED_S else None

    def so_far(self) -> str:
        spent = tqdm.format_interval(time.monotonic() - self._started)
        if not self._total:
            return f"Looking at what is to be done, {spent}"
        return f"{self._done:,} of {self._total:,} jobs in {spent}"

    def line(self) -> str:
        left = self._left_s()
        return self.so_far() if left is None else f"{self.so_far()}, about {tqdm.format_interval(left)} left"

    def show_until(self, ended: threading.Event) -> None:
        """Draws the line over itself in a terminal, and rubs it out at the end."""
        while self._screen.isatty() and not ended.wait(0.25):
            self._draw(self.line())
        if self._width:
            self._draw("")

    def _draw(self, line: str) -> None:
        print(f"\r{line:<{self._width}}\r{line}", end="", file=self._screen, flush=True)
        self._width = len(line)


def quietly(run: Callable[[], bool], still_open: Callable[[], list[str]] = list) -> bool:
    """What the workflow itself prints, its summary or the causes of its failure, is held back and comes last."""
    from snakemake.logging import logger

    progress, ended, said = Progress(logger, sys.stderr), threading.Event(), io.StringIO()
    drawing = threading.Thread(target=progress.show_until, args=(ended,))
    logger.addFilter(progress)
    drawing.start()
    try:
        with redirect_stderr(said):
            succeeded = run()
    finally:
        ended.set()
        drawing.join()
        logger.removeFilter(progress)
    text = said.getvalue().strip()
    if not succeeded:
        text = _failure(text, progress)
    elif progress.nothing_to_do:
        text = "Nothing to be done: every result is up to date."
        if notes := still_open():
            text = "\n  ".join(["Nothing to be done with what the archives had when they were last asked:", *notes])
    print(text or f"Done: {progress.so_far()}.", file=sys.stderr)
    return succeeded


def _failure(said: str, progress: Progress) -> str:
    """Where the log is, and then the causes: those of the jobs if they gave any, or else Snakemake's."""
    causes = f"\n{said}".split(f"\n{ERROR_PREFIX}")[1:] or [_plainly(progress.last_error)]
    if (more := len(causes) - MOST_CAUSES) > 0:
        causes = [f"{more} more causes are in the jobs' logs, besides these", *causes[:MOST_CAUSES]]
    stopped = f"The run stopped after {progress.so_far()}." if progress.has_jobs else ""
    log = f"Snakemake's log is {progress.log}" if progress.log else ""
    return "\n".join(filter(None, [f"{stopped} {log}".strip(), *(ERROR_PREFIX + cause for cause in causes)]))


def _plainly(error: str) -> str:
    if error.startswith("LockException"):
        return "this folder is locked by another run; if none is going on, 'etcore run --unlock' frees it"
    return error or "the run was interrupted; the same command takes it up again"
