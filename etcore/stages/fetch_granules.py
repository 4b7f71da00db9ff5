"""Download a day's files, and write its receipt."""

import json
from contextlib import suppress
from pathlib import Path

from etcore import FORMAT_VERSION
from etcore.archive.settings import ArchiveSettings
from etcore.errors import InputError
from etcore.files import write_text
from etcore.sources.fetching import download, missing_files
from etcore.store.manifest import Manifest


def fetch_granules(*, manifest: Path, archive: ArchiveSettings, run_started: float, receipt: Path) -> None:
    """Download what the day lacks. A file that cannot be had goes in the receipt, and the day does without it.

    Once the login or the network has failed, the run's other days fail without trying.
    """
    if not (missing := missing_files(Manifest.read(manifest), {})):
        failures = {}
    else:
        from etcore.archive.network import BlockedError

        blocked = receipt.with_name(".blocked")
        if blocked.exists() and blocked.stat().st_mtime > run_started:
            raise InputError(blocked.read_text(encoding="utf-8"))
        try:
            failures = download(missing, manifest, archive, run_started)
        except BlockedError as error:
            with suppress(OSError):
                blocked.write_text(str(error), encoding="utf-8")
            raise
    write_text(receipt, json.dumps({"format_version": FORMAT_VERSION, "failures": failures}, indent=1) + "\n")
