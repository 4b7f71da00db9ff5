"""The interval that each row stands for. Loggers change their step, and lose rows."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from etcore.errors import InputError, counted
from etcore.physics import Array
from etcore.readers.tables.agency import Agency
from etcore.readers.tables.cells import offset_seconds
from etcore.readers.tables.settings import RecordSettings
from etcore.readers.tables.stamps import Stamps

DAY_S, HOUR_S = 86400, 3600
STEADY_RUN = 4
"""So many rows of one length show a logger's step."""
LOST_BY_CHANCE = 2
"""A longer time between rows that so few lost rows explain is a gap, even if it looks like another step."""
JITTER = 1.4
"""A row that comes this many steps after the last, or sooner, is late rather than after a gap."""
_STAMP_PLACES = {"start": 0, "middle": 0.5, "end": 1}


class NoStepError(InputError):
    """The stamps show no step."""


class Intervals(NamedTuple):
    starts: pd.DatetimeIndex
    """On the file's own clock without summer time; NaT where a row has no stamp."""
    hours: Array
    utc_offset: pd.Timedelta | None


def intervals_of(stamps: Stamps, settings: RecordSettings, agency: Agency, path: Path, notes: list[str]) -> Intervals:
    """Each row's start and length, and the offset from UTC of the clock that they are on."""
    moments = pd.DatetimeIndex(stamps.moments)
    if moments.isna().all():
        raise InputError(f"{path}: no row has a date")
    told = 60 * (settings.step_minutes or 0)
    if told == DAY_S or (not told and (np.diff(_seconds(moments.dropna().unique().sort_values())) > DAY_S / 2).all()):
        zone = None if stamps.offsets is None or stamps.timed.any() else pd.Timedelta(seconds=int(stamps.offsets[0]))
        return Intervals(_days(moments, stamps, settings, agency, notes), np.full(len(moments), 24.0), zone)

    moments, offset = _on_standard_time(moments, stamps.offsets, settings.timezone or agency.timezone)
    if (stamp := settings.stamp or agency.stamp) is None:
        notes.append("each stamp is taken to close its interval; set 'stamp' to start or middle if it does not")
    known, which = np.unique(_seconds(moments.dropna()), return_inverse=True)
    lengths = np.full(len(moments), float(told or HOUR_S))
    if told and known.size > STEADY_RUN and told > JITTER * (usual := np.median(np.diff(known))):
        raise InputError(
            f"{path}: its rows are {usual / 60:g} min apart, so none can stand for {told // 60}; correct step_minutes"
        )
    if not told:
        lengths[moments.notna()] = row_lengths(known, stamp or "end", path)[which]
        steps, counts = np.unique(lengths[moments.notna()], return_counts=True)
        if steps.size > 1:
            listed = ", ".join(
                f"{counted(int(counts[at]), 'row')} of {steps[at] / 60:.4g} min" for at in np.argsort(-counts)[:4]
            )
            notes.append(f"its step changes, and each row counts for its own interval: {listed}")
    place = np.where((lengths == DAY_S) & ~stamps.timed, 0, _STAMP_PLACES[stamp or "end"])
    return Intervals(moments - pd.to_timedelta(lengths * place, "s"), lengths / HOUR_S, offset)


def row_lengths(seconds: Array, stamp: str, path: Path) -> Array:
    """The seconds that each row stands for, from distinct stamps in order."""
    if seconds.size < 2:
        raise NoStepError(f"{path}: has too few rows to show their interval; set step_minutes")
    gaps = np.diff(seconds)
    firsts = np.flatnonzero(np.r_[True, gaps[1:] != gaps[:-1]])
    sizes, counts = gaps[firsts], np.diff(np.r_[firsts, gaps.size])
    steady = (counts + (stamp == "middle") >= STEADY_RUN) & (DAY_S % sizes == 0)
    anchors = pd.Series(sizes, dtype=float).where(steady)
    if not steady.any():
        anchors[:] = _commonest(gaps, path)
    before, after = anchors.ffill().bfill().to_numpy(), anchors.bfill().ffill().to_numpy()
    own, finer = before if stamp == "start" else after, np.minimum(before, after)

    could_be_step = (DAY_S % sizes == 0) & (seconds[firsts] % sizes == 0) & ((sizes <= HOUR_S) | (counts > 1))
    is_no_loss = (sizes % finer != 0) | (counts * (sizes / finer - 1) > LOST_BY_CHANCE)
    is_interval = (sizes <= JITTER * own) | (could_be_step & (is_no_loss | (sizes <= np.maximum(before, after))))
    lengths, steady = np.repeat(np.where(steady | is_interval, sizes, own), counts), np.repeat(steady, counts)

    closed, opened = np.r_[lengths[0], lengths], np.r_[lengths, lengths[-1]]
    if stamp != "middle":
        return opened if stamp == "start" else closed
    left, right = np.r_[False, steady], np.r_[steady, False]
    return np.where(left == right, np.minimum(closed, opened), np.where(left, closed, opened))


def _commonest(gaps: Array, path: Path) -> float:
    """The usual time between rows, to the minute where a clock that is not exact blurs it."""
    sizes, counts = np.unique(np.where(gaps > 100, 60 * np.round(gaps / 60), gaps), return_counts=True)
    step = float(sizes[counts.argmax()])
    if step > HOUR_S and (step >= DAY_S or DAY_S % step):
        raise NoStepError(f"{path}: its rows are not evenly spaced; set step_minutes to the interval of a row")
    return step


def _seconds(moments: pd.DatetimeIndex) -> Array:
    return moments.to_numpy("datetime64[s]").astype(np.int64)


def _days(
    moments: pd.DatetimeIndex, stamps: Stamps, settings: RecordSettings, agency: Agency, notes: list[str]
) -> pd.DatetimeIndex:
    """The day that most of each daily row lies in. A mere date names its own day, unless a logger wrote it."""
    is_logged = agency.stamps_days and agency.stamp == "end" and settings.stamp in (None, "end")
    if is_logged or (settings.stamp == "end" and stamps.timed.any()):
        days = (moments - pd.Timedelta(hours=12)).normalize()
        if (days < moments.normalize()).any():
            notes.append("each row closes its 24 hours, and so belongs to the day before; set stamp: start if not")
        return days
    if settings.stamp == "end":
        notes.append("its dates have no time of day, so each names its own day, whatever 'stamp' says")
    elif settings.stamp is None and stamps.timed.any() and not agency.signs:
        notes.append("each row is taken as the day of its date; set stamp: end if it closes the day before")
    return moments.normalize()


def _on_standard_time(
    moments: pd.DatetimeIndex, stated: Array | None, zone: str | None
) -> tuple[pd.DatetimeIndex, pd.Timedelta | None]:
    """The moments without summer time, and their offset from UTC. Stamps that state theirs are moved to the zone."""
    offset = None
    if zone is not None and (seconds := offset_seconds(zone)) is not None:
        offset = pd.Timedelta(seconds=seconds)
    elif zone is not None:
        seasons = pd.DatetimeIndex([f"{moments.max().year}-{month}-01" for month in ("01", "07")])
        offset = (seasons.tz_localize("UTC").tz_convert(zone).tz_localize(None) - seasons).min()
        if stated is None:
            moments = moments.tz_localize(zone, ambiguous="NaT", nonexistent="NaT").tz_convert(None) + offset
    if stated is not None:
        offset = pd.Timedelta(seconds=int(stated[moments.notna()].min())) if offset is None else offset
        moments = moments - pd.to_timedelta(stated, "s") + offset
    return moments, offset
