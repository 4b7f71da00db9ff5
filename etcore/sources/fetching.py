"""Getting what a day's manifest lists and the cache lacks."""

import json
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from etcore.archive.settings import ArchiveSettings
from etcore.errors import InputError
from etcore.files import read_bytes
from etcore.store.manifest import Entry, Manifest, catalog_beside


def failures_in(receipt: Path) -> dict[str, str]:
    """For each file that could not be had, by its key, the reason."""
    return json.loads(read_bytes(receipt))["failures"]


def fetched_manifest(path: Path, receipt: Path | None, archive: ArchiveSettings) -> Manifest:
    """The manifest with failed downloads marked. What has been cleared from the cache since is fetched again."""
    manifest = Manifest.read(path)
    failures = failures_in(receipt) if receipt else {}
    if missing := missing_files(manifest, failures):
        failures |= download(missing, path, archive, _this_hour())
    for entries in manifest.files.values():
        for index, entry in enumerate(entries):
            if entry.download in failures:
                entries[index] = entry.model_copy(update={"error": failures[entry.download]})
    return manifest


def _this_hour() -> float:
    """What stands for a run's start in jobs that are not told it, so that they too share a login."""
    return time.time() // 3600 * 3600


def missing_files(manifest: Manifest, failures: dict[str, str]) -> list[Entry]:
    wanted = {entry.path: entry for entry in manifest.downloads() if entry.download not in failures}
    return [entry for path, entry in wanted.items() if not path.exists()]


def download(
    entries: list[Entry], manifest: Path, archive: ArchiveSettings, run_started: float | None = None
) -> dict[str, str]:
    """Fetch these files. Gives, by its key, why each one that the archive cannot deliver failed."""
    from tqdm import tqdm

    from etcore.archive.catalog import Catalog
    from etcore.archive.download import Downloader
    from etcore.archive.network import BadFileError

    known = Catalog.read(catalog_beside(manifest)).by_key()
    if any(entry.download not in known for entry in entries):
        raise InputError(f"{manifest}: names files that {catalog_beside(manifest)} lacks; run 'etcore update'")
    records = [known[entry.download] for entry in entries]
    size, failures = sum(record.size for record in records), {}
    with tqdm(desc=manifest.stem, total=size, unit="B", unit_scale=True, leave=False, disable=None) as bar:
        downloader = Downloader(archive, bar.update, run_started)
        if any(record.needs_login for record in records):
            downloader.sign_in()
        pool = ThreadPoolExecutor(archive.connections)
        try:
            jobs = [pool.submit(downloader.fetch, known[entry.download], entry.cut) for entry in entries]
            for entry, job in zip(entries, jobs, strict=True):
                try:
                    job.result()
                except BadFileError as error:
                    failures[entry.download] = f"{error}; 'etcore update' has it tried again"
        finally:
            pool.shutdown(cancel_futures=True)
    print(
        f"{manifest.stem}: fetched {len(records) - len(failures)} of {len(records)} files, {size / 1e6:.1f} MB",
        file=sys.stderr,
    )
    return failures
