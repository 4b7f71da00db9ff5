"""GOES-East full disks in NOAA's public S3 buckets."""

import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime, time, timedelta
from functools import partial
from urllib.parse import quote
from xml.etree import ElementTree

from etcore.archive.catalog import Answer
from etcore.archive.network import PassingError, Session, host_of, with_retries
from etcore.archive.record import Record, file_name
from etcore.archive.settings import ArchiveSettings
from etcore.errors import InputError
from etcore.period import Period
from etcore.readers.names import parse_name
from etcore.readers.products import ABI_DOWNLOADS, GOES_EAST_SINCE

MAX_PAGES = 50


def search(settings: ArchiveSettings, first: date, last: date, *, step_minutes: int, masks: bool) -> Answer:
    """One scan for each step of these UTC dates: the cloud mask, if wanted and there, or else band 13."""
    days = Period(first, last).days
    answer = Answer()
    with ThreadPoolExecutor(settings.connections) as pool:
        for slots in pool.map(partial(_day, settings, step_minutes, masks), days):
            answer.records |= slots
    return answer


def _day(settings: ArchiveSettings, step_minutes: int, masks: bool, day: date) -> dict[str, Record]:
    midnight, step = datetime.combine(day, time()), timedelta(minutes=step_minutes)
    slots: dict[str, Record] = {}
    for product, folder in ABI_DOWNLOADS.items():
        if (masks or "ACM" not in product) and len(slots) < timedelta(1) / step:
            newest_first = sorted(_scans(settings, product, folder, midnight), key=lambda scan: scan.name, reverse=True)
            for scan in sorted(newest_first, key=lambda scan: scan.time):
                slots.setdefault((midnight + (scan.time - midnight) // step * step).isoformat(), scan)
    return slots


def _scans(settings: ArchiveSettings, product: str, folder: str, midnight: datetime) -> Iterator[Record]:
    starts = list(GOES_EAST_SINCE.values())
    for satellite, start, end in zip(GOES_EAST_SINCE, starts, [*starts[1:], datetime.max], strict=True):
        if not start - timedelta(1) < midnight < end:
            continue
        bucket = getattr(settings, f"{satellite}_url").rstrip("/") + "/"
        for entry in _listing(settings, bucket, f"{folder}/{midnight:%Y/%j}/"):
            url, tag = bucket + quote(entry.findtext("{*}Key", "")), entry.findtext("{*}ETag", "").strip('"')
            named = parse_name(name) if (name := file_name(url)) and name.endswith(".nc") else None
            if name and named and named.product == product and start <= named.time < end:
                yield Record(
                    product=product,
                    time=named.time,
                    name=name,
                    url=url,
                    needs_login=False,
                    size=int(entry.findtext("{*}Size", "0")),
                    size_is_exact=True,
                    # The tag of a file that was uploaded in parts is not its MD5, and has a dash.
                    checksum=("MD5" if re.fullmatch("[0-9a-f]{32}", tag) else "ETag", tag),
                )


def _listing(settings: ArchiveSettings, bucket: str, prefix: str) -> Iterator[ElementTree.Element]:
    """S3's ListObjectsV2, page by page."""
    query = {"list-type": "2", "prefix": prefix}
    with Session(settings) as session:
        for _ in range(MAX_PAGES):
            page = with_retries(partial(_page, session, bucket, query), settings, what=f"listing {prefix}", url=bucket)
            yield from page.iterfind("{*}Contents")
            if page.findtext("{*}IsTruncated") != "true":
                return
            query = query | {"continuation-token": page.findtext("{*}NextContinuationToken", "")}
    raise InputError(f"listing {prefix}: {host_of(bucket)} gave more than {MAX_PAGES} pages for one day")


def _page(session: Session, bucket: str, query: dict[str, str]) -> ElementTree.Element:
    response, host = session.get(bucket, params=query), host_of(bucket)
    if not response.ok:
        raise InputError(f"listing {query['prefix']}: {host} answered {response.status_code} {response.reason}")
    try:
        page = ElementTree.fromstring(response.content)
        stated = int(page.findtext("{*}KeyCount", ""))
    except (ElementTree.ParseError, ValueError):
        raise PassingError(f"{host} did not answer with a bucket's listing") from None
    if stated != (listed := len(page.findall("{*}Contents"))):
        raise PassingError(f"{host} counted {stated} files but listed {listed}")
    return page
