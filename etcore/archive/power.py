"""NASA POWER's daily weather at a point. One request at a time, with a pause, and never the same one twice."""

import hashlib
import re
import time
from datetime import date, timedelta
from pathlib import Path

from etcore.archive.cache import Cache
from etcore.archive.network import PassingError, Session, host_of, with_retries
from etcore.archive.settings import ArchiveSettings
from etcore.errors import InputError
from etcore.files import write_text
from etcore.period import Period

PARAMETERS = "T2M,T2M_MAX,T2M_MIN,T2MDEW,WS2M,PS,ALLSKY_SFC_SW_DWN,ALLSKY_SFC_LW_DWN,PRECTOTCORR"
SETTLED_AFTER = timedelta(180)
"""POWER replaces its newest months as better input arrives."""


def fetch_point(
    settings: ArchiveSettings, longitude: float, latitude: float, period: Period, *, today: date, renew: bool
) -> Path:
    """The cached CSV of the period's whole years. With `renew`, one that may have changed since is asked for again."""
    first, last = date(period.start.year, 1, 1), min(date(period.end.year, 12, 31), today)
    cache, service = (
        Cache(settings.cache),
        hashlib.sha256(f"{settings.power_url} {PARAMETERS}".encode()).hexdigest()[:8],
    )
    path = cache.path_of(f"POWER/{service}/{latitude:.3f}_{longitude:.3f}_{first:%Y%m%d}_{last:%Y%m%d}.csv")
    with cache.writing(path):
        if not path.exists() or (renew and date.fromtimestamp(path.stat().st_mtime) < min(last + SETTLED_AFTER, today)):
            query = {"parameters": PARAMETERS, "community": "AG", "format": "CSV", "time-standard": "LST"}
            query |= {
                "longitude": f"{longitude:.4f}",
                "latitude": f"{latitude:.4f}",
                "start": f"{first:%Y%m%d}",
                "end": f"{last:%Y%m%d}",
            }
            what = f"NASA POWER at latitude {latitude:g}, longitude {longitude:g}"
            with cache.connection(1), Session(settings) as session:
                text = with_retries(
                    lambda: _asked(session, settings.power_url, query, what),
                    settings,
                    what=what,
                    url=settings.power_url,
                )
                time.sleep(settings.power_pause_s)
            write_text(path, text)
            cache.share(path)
    return path


def _asked(session: Session, url: str, query: dict[str, str], what: str) -> str:
    response = session.get(url, params=query)
    if not response.ok:
        said = re.sub(r"\s+", " ", response.text[:300])
        raise InputError(f"{what}: {host_of(url)} answered {response.status_code} {response.reason}: {said}")
    if "-END HEADER-" not in response.text or not response.text.endswith("\n"):
        raise PassingError(f"{host_of(url)} did not answer with a whole POWER table")
    return response.text
