"""Searching NASA's Common Metadata Repository. Searches are anonymous."""

import logging
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from earthaccess.auth import Auth
from earthaccess.search import DataGranules
from earthaccess.system import PROD, CMRBaseURL
from requests.exceptions import InvalidSchema, InvalidURL

from etcore.archive.catalog import Answer
from etcore.archive.network import PassingError, Session, host_of, with_retries
from etcore.archive.record import Record, file_name
from etcore.archive.settings import ArchiveSettings
from etcore.errors import InputError
from etcore.readers.names import parse_name

BYTES = {"KB": 2**10, "MB": 2**20, "GB": 2**30, "TB": 2**40}
IS_DATA = re.compile(r"\.(hdf|h5|nc4?|\d{8})$")
"""CERES ends its names in their date."""

logging.getLogger("earthaccess").addHandler(logging.NullHandler())  # it would print servers' answers


def search(settings: ArchiveSettings, product: str, box: Sequence[float], first: date, last: date) -> Answer:
    """The newest production of each granule that touches the box on these UTC dates."""
    what = f"searching for {product} of {first} to {last}"
    items = with_retries(lambda: _items(settings, product, box, first, last), settings, what=what, url=settings.cmr_url)
    answer, versions = Answer(), dict[str, tuple[str, str]]()
    for item in items:
        if (record := _record(product, item.get("umm", {}))) is None:
            answer.unusable.append(
                f"catalog record {item['meta']['concept-id']!r}: has no usable link to a {product} file"
            )
            continue
        named = parse_name(record.name)
        assert named is not None
        slot, version = f"{named.time.isoformat()} {named.tile}", (named.version, item["meta"].get("revision-date", ""))
        if version >= versions.get(slot, version):
            answer.records[slot], versions[slot] = record, version
    return answer


def _items(settings: ArchiveSettings, product: str, box: Sequence[float], first: date, last: date) -> list[Any]:
    """earthaccess stops paging at a short page, so the count is checked and a period with a gap is halved."""
    anonymous = Auth()
    anonymous.system = replace(PROD, cmr_base_url=CMRBaseURL(settings.cmr_url.rstrip("/") + "/"))
    query = DataGranules(anonymous)
    query.short_name(product).version(settings.version_of(product)).bounding_box(*box).temporal(first, last)
    host = host_of(settings.cmr_url)
    with Session(settings) as query.session, warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)  # one for each granule
        try:
            hits = query.hits()
            items = list({item["meta"]["concept-id"]: item for item in query.get(hits)}.values()) if hits else []
        except RuntimeError as refusal:
            raise InputError(f"{host} refused the search for {product}: {str(refusal)[:200]!r}") from None
        except (InvalidSchema, InvalidURL):  # a proxy's setting, though these are ValueErrors too
            raise
        except (KeyError, TypeError, ValueError):
            raise PassingError(f"{host} did not answer as NASA's catalog does") from None
    if len(items) >= hits:
        return items
    if first == last:
        raise PassingError(f"{host} counted {hits} granules on {first} but listed only {len(items)}")
    middle = first + (last - first) // 2
    return _items(settings, product, box, first, middle) + _items(settings, product, box, middle + timedelta(1), last)


def _record(product: str, granule: Mapping[str, Any]) -> Record | None:
    for link in granule.get("RelatedUrls", ()):
        url = link.get("URL", "")
        name = file_name(url) if link.get("Type") == "GET DATA" and url.startswith("https://") else None
        if name and IS_DATA.search(name) and (named := parse_name(name)) and named.product == product:
            files = granule.get("DataGranule", {}).get("ArchiveAndDistributionInformation", [])
            about = next((file for file in files if file.get("Name") == name), files[0] if len(files) == 1 else {})
            checksum = about.get("Checksum")
            return Record(
                product=product,
                time=named.time,
                name=name,
                url=url,
                needs_login=True,
                size=about.get("SizeInBytes") or round(about.get("Size", 0) * BYTES.get(about.get("SizeUnit", ""), 0)),
                size_is_exact=bool(about.get("SizeInBytes")),
                checksum=(checksum["Algorithm"], checksum["Value"]) if checksum else None,
            )
    return None
