"""Note which files of `best`'s history have changed in content."""

from pathlib import Path

from etcore.files import write_if_changed, write_text
from etcore.store.manifest import digest_of


def note_history(*, files: list[Path], marker: Path) -> None:
    """Writes each file's digest beside the marker, and leaves one that has not changed untouched.

    Totals depend on those digests. So a new granule that changes neither the weather nor the floor reruns only the
    totals that its own day reaches.
    """
    for path in files:
        write_if_changed(marker.with_name(f"{path.name}.sha256"), digest_of(path) + "\n")
    write_text(marker, "")
