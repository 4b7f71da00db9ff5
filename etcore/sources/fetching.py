"""Getting what a day's manifest lists and the cache lacks."""

import json
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING

from etcore.archive.settings import ArchiveSettings
from etcore.errors import InputError
from etcore.files import read_bytes
from etcore.store.manifest import Entry, Manifest, catalog_beside

if TYPE_CHECKING:
    from etcore.archive.record import Record

_IN_AN_OUTAGE = (
    "run again later, have 'etcore update' turn to the source's next provider, or set archive.skip_unreachable: true"
)


def failures_in(receipt: Path) -> dict[str, str]:
    """For each file that could not be had, by its key, the reason."""
    return json.loads(read_bytes(receipt))["failures"]


def fetched_manifest(path: Path, receipt: Path | None, archive: ArchiveSettings) -> Manifest:
    """The manifest with failed downloads marked, and after each the older production that came in its place.

    What has been cleared from the cache since is fetched again.
    """
    manifest = Manifest.read(path)
    failures = failures_in(receipt) if receipt else {}
    if missing := missing_files(manifest, failures):
        failures |= download(missing, path, archive, _this_hour())
    if failures:
        known = _records_beside(path)
        for entries in manifest.files.values():
            entries[:] = [each for entry in entries for each in _as_fetched(entry, failures, known, archive)]
        if missing := missing_files(manifest, failures):
            download(missing, path, archive, _this_hour())
    return manifest


def _as_fetched(
    entry: Entry, failures: dict[str, str], known: dict[str, "Record"], archive: ArchiveSettings
) -> list[Entry]:
    from etcore.archive.cache import Cache

    if entry.download not in failures:
        return [entry]
    productions = known[entry.download].productions if entry.download in known else []
    older = [each for each in productions if str(each.key) not in failures][:1]
    error = "; ".join([failures[entry.download], *(f"the older {each.name} is used instead" for each in older)])
    places = [{"path": Cache(archive.cache).path_of(each.key, entry.cut), "download": str(each.key)} for each in older]
    return [entry.model_copy(update={"error": error}), *(entry.model_copy(update=place) for place in places)]


def _records_beside(manifest: Path) -> dict[str, "Record"]:
    from etcore.archive.catalog import Catalog

    return Catalog.read(catalog_beside(manifest)).by_key()


def _this_hour() -> float:
    """What stands for a run's start in jobs that are not told it, so that they too share a login."""
    return time.time() // 3600 * 3600


def missing_files(manifest: Manifest, failures: dict[str, str]) -> list[Entry]:
    wanted = {entry.path: entry for entry in manifest.downloads() if entry.download not in failures}
    return [entry for path, entry in wanted.items() if not path.exists()]


def download(
    entries: list[Entry], manifest: Path, archive: ArchiveSettings, run_started: float | None = None
) -> dict[str, str]:
    """Fetch these files, or else older productions. Gives, by its key, why each one that cannot be had failed."""
    from tqdm import tqdm

    from etcore.archive.download import Downloader
    from etcore.archive.network import BadFileError, CacheError

    known = _records_beside(manifest)
    if any(entry.download not in known for entry in entries):
        raise InputError(f"{manifest}: names files that {catalog_beside(manifest)} lacks; run 'etcore update'")
    records = [known[entry.download] for entry in entries]
    size, failures = sum(record.size for record in records), dict[str, str]()

    def fetch(entry: Entry) -> bool:
        for record in known[entry.download].productions:
            try:
                return bool(downloader.fetch(record, entry.cut))
            except BadFileError as error:
                failures[str(record.key)] = f"{error}; 'etcore update' has it tried again"
            except InputError as error:
                if isinstance(error, CacheError) or not record.bands:
                    raise
                if not archive.skip_unreachable:
                    raise type(error)(f"{error}; {_IN_AN_OUTAGE}") from None
                cause = f"{error}; the day does without it; 'etcore update' has it tried again"
                failures.update({str(each.key): cause for each in record.productions})
                break
        return False

    with tqdm(desc=manifest.stem, total=size, unit="B", unit_scale=True, leave=False, disable=None) as bar:
        downloader = Downloader(archive, bar.update, run_started)
        if any(record.needs_login for record in records):
            downloader.sign_in()
        pool = ThreadPoolExecutor(archive.connections)
        try:
            fetched = sum(pool.map(fetch, entries))
        finally:
            pool.shutdown(cancel_futures=True)
    print(
        f"{manifest.stem}: fetched {fetched} of {len(records)} files, {size / 1e6:.1f} MB",
        file=sys.stderr,
    )
    return dict(sorted(failures.items()))
