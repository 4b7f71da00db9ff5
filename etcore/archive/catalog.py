"""What the archives have told one study, kept so that later runs need no network."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, timedelta
from pathlib import Path

from pydantic import BaseModel, Field

from etcore import FORMAT_VERSION
from etcore.archive.record import Record
from etcore.errors import InputError
from etcore.files import read_bytes, refuse_newer_format, write_if_changed
from etcore.period import runs

LONGEST_LAG = timedelta(180)
"""No product that is made as time goes by comes later than this."""
FILLING = timedelta(3)
"""So long, a day that has some granules may still get others."""
_CHANGING = threading.Lock()
"""Several sources are searched at once."""


class Answer(BaseModel):
    records: dict[str, Record] = Field(default={})
    """By what stays the same when a granule is republished: its time and tile."""
    unusable: list[str] = Field(default=[])


class Search(Answer):
    asked: list[date] = Field(default=[])
    """The UTC dates that the archive has answered for."""

    def unsettled(self, since: date) -> set[date]:
        """The last days asked for, if they may have been asked before their granules came. None was before `since`."""
        newest = max((record.time.date() for record in self.records.values()), default=date.min)
        return {day for day in self.asked if day > since - LONGEST_LAG and (day > newest or day > since - FILLING)}


class Sky(BaseModel):
    """What a scene's mask shows of a study's region."""

    seen_pct: float
    """Of the region, that the scene has data for."""
    cloud_pct: float
    """Of that part, under cloud or its shadow."""
    is_whole: bool
    """Whether it has data for all of the window that is fetched."""


class Catalog(BaseModel):
    format_version: int = FORMAT_VERSION
    today: date | None = None
    """How far an open-ended period reaches, until the next update."""
    searches: dict[str, Search] = Field(default={})
    faults: dict[str, str] = Field(default={})
    """By key, for each tile that was tried before another could stand in: what is wrong with it, or nothing."""
    skies: dict[str, Sky] = Field(default={})
    """By the scene's key and a digest of the region."""
    _kept_in: Path | None = None

    @classmethod
    def read(cls, path: Path) -> "Catalog":
        """Empty if there is no such file yet."""
        try:
            catalog = cls.model_validate_json(read_bytes(path)) if path.exists() else cls()
        except ValueError:
            raise InputError(f"{path}: is damaged; delete it to have the archives searched again") from None
        refuse_newer_format(path, catalog.format_version)
        return catalog

    def write(self, path: Path) -> None:
        self.skies = dict(sorted(self.skies.items()))
        write_if_changed(path, self.model_dump_json(exclude_none=True) + "\n")

    def keep_in(self, path: Path) -> None:
        """From now on write each answer as it comes, so that a run which fails need not ask for it again.

        Searches that found nothing are not written, since that may be the very reason why the run fails.
        """
        self._kept_in = path

    @property
    def is_kept(self) -> bool:
        return self._kept_in is not None

    @contextmanager
    def changing(self, *, is_kept: bool = True) -> Iterator[None]:
        """For one thread at a time. What follows from the cache need not be kept at once."""
        with _CHANGING:
            yield
            if self._kept_in and is_kept:
                listing = {name: search for name, search in self.searches.items() if search.records}
                self.model_copy(update={"searches": listing}).write(self._kept_in)

    def lookup(self, name: str, days: Sequence[date], ask: Callable[[date, date], Answer], again_from: date) -> Search:
        """Ask for the days that are new or not before `again_from`, and with later days for the unsettled ones.

        An answer replaces the granules that it lists and leaves the others, so an empty one withdraws nothing.
        """
        search = self.searches.get(name, Search())
        known = set(search.asked)
        if (
            self.today and known and again_from == date.max and max(days, default=date.min) > max(known)
        ):  # the period was lengthened
            known -= search.unsettled(self.today).intersection(days)
        for run in runs(day for day in days if day not in known or day >= again_from):
            answer = ask(run.start, run.end)
            with self.changing():
                search.records = dict(sorted((search.records | answer.records).items()))
                search.unusable = sorted({*search.unusable, *answer.unusable})
                search.asked = sorted({*search.asked, *run.days})
                self.searches = dict(sorted((self.searches | {name: search}).items()))
        return search

    def by_key(self) -> dict[str, Record]:
        newest = [record for search in self.searches.values() for record in search.records.values()]
        older = [each for record in newest for each in record.productions[1:]]
        return {str(record.key): record for record in older + newest}
