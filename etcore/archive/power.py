"""NASA POWER's weather at a point. One request at a time, with a pause, and only for what the cache lacks."""

import csv
import hashlib
import re
import time
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

from etcore.archive.cache import Cache
from etcore.archive.network import BadFileError, PassingError, Session, host_of, with_retries
from etcore.archive.settings import ArchiveSettings
from etcore.errors import InputError
from etcore.files import read_bytes, write_text
from etcore.period import Period

_AT_ANY_STEP = "T2MDEW,WS2M,PS,ALLSKY_SFC_SW_DWN,ALLSKY_SFC_LW_DWN,PRECTOTCORR"
QUERIES = {
    "day": {"parameters": f"T2M,T2M_MAX,T2M_MIN,{_AT_ANY_STEP}", "community": "AG", "time-standard": "LST"},
    "hour": {"parameters": f"T2M,{_AT_ANY_STEP}", "community": "RE", "time-standard": "UTC"},
}
NEEDED = ("T2M", "ALLSKY_SFC_SW_DWN")
"""The air and the sunlight, which come from different sources, with different lags."""
MISSING = -999
POSSIBLE = {"T2M": (-100, 70), "WS2M": (0, 120), "PS": (25, 115), "ALLSKY": (0, 1500), "PRECTOTCORR": (0, 2000)}
"""By the start of a parameter's name, what no weather goes beyond, in the units of either step."""
SETTLED_AFTER = timedelta(180)
"""POWER replaces its newest months as better input arrives."""


def fetch_point(
    settings: ArchiveSettings,
    longitude: float,
    latitude: float,
    period: Period,
    *,
    today: date,
    renew: bool,
    step: str = "day",
) -> Path:
    """A cached CSV of the period's whole years, up to today.

    One whose newest days had not come is asked for again on a later day, and serves on if that fails. With `renew`,
    any that may have changed is asked for again. One with impossible values in the period is neither kept nor used.
    """
    asked = f"{_url(settings, step)} {QUERIES[step]['parameters']}"
    cache, service = Cache(settings.cache), hashlib.sha256(asked.encode()).hexdigest()
    point = cache.path_of(f"POWER/{service[:8]}/{latitude:.3f}_{longitude:.3f}")
    years = Period(date(period.start.year, 1, 1), min(date(period.end.year, 12, 31), today))
    if years.end < years.start:
        raise InputError(f"NASA POWER has nothing yet for {period.start} to {period.end}")
    with cache.writing(point):
        held = [path for path in point.parent.glob(f"{point.name}_*.csv") if _days_of(path).start <= years.start]
        held = [path for path in held if _days_of(path).end >= min(period.end, today)]
        held = [path for path in held if not _impossible(read_bytes(path).decode(errors="replace"), period)]
        if cached := max(held, key=lambda path: (_fetched_on(path), path.stat().st_mtime), default=None):
            age = min(_days_of(cached).end + SETTLED_AFTER, today) - _fetched_on(cached)
            is_short = (last_whole_day(cached) or date.max) < min(period.end, today)
            if not ((renew or is_short) if age.days > 0 else (renew and is_short)):
                return cached
        try:
            text = _table(settings, cache, longitude, latitude, years, step, period)
        except InputError:
            if cached and not renew:
                return cached
            raise
        write_text(path := point.with_name(f"{point.name}_{years.start:%Y%m%d}_{years.end:%Y%m%d}.csv"), text)
        cache.share(path)
    return path


def days_with(path: Path, names: tuple[str, ...]) -> list[date]:
    """The local days at whose end a downloaded table has all these parameters."""
    rows = csv.DictReader(read_bytes(path).decode().partition("-END HEADER-")[2].split())
    try:
        ahead = timedelta(hours=round(float(path.name.split("_")[1]) / 15))
        ends = (_end_of(row, ahead) for row in rows if all(float(row[name]) > MISSING for name in names))
        return [end.date() - timedelta(1) for end in ends if not end.hour]
    except (KeyError, TypeError, ValueError):
        raise InputError(f"{path}: is not a table as NASA POWER sends it; delete it to have it fetched again") from None


def last_whole_day(path: Path) -> date | None:
    """The last day with both air and sunlight. None for years before POWER has any sunlight."""
    return max(days_with(path, NEEDED), default=None)


def _impossible(table: str, period: Period) -> str:
    """The first value of the period that no weather can have, in words; empty if there is none."""
    for row in csv.DictReader(table.partition("-END HEADER-")[2].split()):
        try:
            day = (_end_of(row, timedelta(0)) - timedelta(minutes=1)).date()
            values = {name: float(text) for name, text in row.items()} if period.start <= day <= period.end else {}
        except (KeyError, TypeError, ValueError):
            return "a row that is not numbers"
        for name, value in values.items():
            least, most = next((each for start, each in POSSIBLE.items() if name.startswith(start)), (value, value))
            if value != MISSING and not least <= value <= most:
                return f"{value:g} as {name} of {day}"
    return ""


def _end_of(row: dict[str, str], ahead: timedelta) -> datetime:
    """When a row's day or hour ends, on a clock that is so far ahead of UTC."""
    if "DOY" in row:
        day = datetime(int(row["YEAR"]), 1, 1) + timedelta(int(row["DOY"]) - 1)
    else:
        day = datetime(int(row["YEAR"]), int(row["MO"]), int(row["DY"]))
    return day + (timedelta(hours=int(row["HR"]) + 1) + ahead if "HR" in row else timedelta(1))


def _days_of(path: Path) -> Period:
    return Period(*map(date.fromisoformat, path.stem.split("_")[-2:]))


def _fetched_on(path: Path) -> date:
    """The day of the request. A table that stops within a year stops on it, which holds in a copied cache too."""
    last = _days_of(path).end
    return datetime.fromtimestamp(path.stat().st_mtime, UTC).date() if (last.month, last.day) == (12, 31) else last


def _url(settings: ArchiveSettings, step: str) -> str:
    return settings.power_url if step == "day" else settings.power_url.replace("/daily/", "/hourly/")


def _table(
    settings: ArchiveSettings, cache: Cache, longitude: float, latitude: float, days: Period, step: str, used: Period
) -> str:
    query = QUERIES[step] | {"format": "CSV"}
    query |= {"longitude": f"{longitude:.4f}", "latitude": f"{latitude:.4f}"}
    query |= {"start": f"{days.start:%Y%m%d}", "end": f"{days.end:%Y%m%d}"}
    what, url = f"NASA POWER at latitude {latitude:g}, longitude {longitude:g}", _url(settings, step)
    with cache.connection(1), Session(settings) as session:
        text = with_retries(lambda: _asked(session, url, query, what, used), settings, what=what, url=url)
        time.sleep(settings.power_pause_s)
    return text


def _asked(session: Session, url: str, query: dict[str, str], what: str, used: Period) -> str:
    response = session.get(url, params=query)
    if not response.ok:
        said = re.sub(r"\s+", " ", response.text[:300])
        raise InputError(f"{what}: {host_of(url)} answered {response.status_code} {response.reason}: {said}")
    if "-END HEADER-" not in response.text or not response.text.endswith("\n"):
        raise PassingError(f"{host_of(url)} did not answer with a whole POWER table")
    if fault := _impossible(response.text, used):
        raise PassingError(f"{host_of(url)} sent {fault}, which cannot be; run again later", final=BadFileError)
    return response.text
