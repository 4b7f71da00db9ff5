"""Note on which mornings the soil's store has changed."""

import hashlib
from datetime import date
from functools import lru_cache, partial
from pathlib import Path

from etcore.files import write_if_changed, write_text
from etcore.series.irrigating import Soil, read_passage
from etcore.store.map_file import MapFile

STRIP_CELLS, MOST_PASSAGES = 200_000, 70
"""The passages of the longest memory are held for so many cells at a time."""


def note_soil(*, soil: Soil, days: list[date], marker: Path) -> None:
    """Writes a digest of the store on each of these mornings, and leaves one that has not changed untouched.

    Totals depend on those digests. A store forgets a change as soon as it fills or runs empty, so a new granule
    reruns later totals only until every cell's has done so.
    """
    with MapFile(soil.passages[0]) as first:
        grid = first.grid
    digests = {day: hashlib.sha256() for day in days}
    for rows, _ in grid.strips(STRIP_CELLS):
        read = lru_cache(MOST_PASSAGES)(partial(read_passage, rows=rows))
        for day, digest in digests.items():
            digest.update(soil.held_on(day, read).tobytes())
    for day, digest in digests.items():
        write_if_changed(marker.with_name(f"{day}.sha256"), digest.hexdigest() + "\n")
    write_text(marker, "")
