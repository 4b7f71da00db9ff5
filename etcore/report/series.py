"""The daily series of the region, its sites and its fields, packed so that the page unpacks only those it shows."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from etcore.physics import Array
from etcore.report.frames import packed_integers
from etcore.store.table_file import as_text, read_frame

COLUMNS = ("et_mm", "precipitation_mm", "et0_mm", "observed", "et_low_mm", "et_high_mm", "et_irrigation_mm")
ESSENTIAL = 4
"""The first so many columns are kept however little room there is."""
UNKNOWN = -32_000
"""The code of an empty cell. Other codes are hundredths."""
BLOCK, SAMPLE = 50, 4
"""So many places are packed together, and so many such blocks tell the size of all."""
CHUNK_ROWS = 500_000


def daily_series(daily: Path, totals: pd.DataFrame, most_bytes: float) -> dict[str, Any]:
    """The daily table's series, for the places and period of some rows of totals."""
    places = list(zip(totals["kind"], totals["zone"], strict=True))
    kinds = dict.fromkeys(("kind", "zone", "date"), "category") | dict.fromkeys(COLUMNS, "float32")
    empty = {name: [""] for name in COLUMNS}
    with pd.read_csv(
        daily, usecols=list(kinds), dtype=kinds, keep_default_na=False, na_values=empty, chunksize=CHUNK_ROWS
    ) as stored:
        chunks = (chunk.assign(zone=chunk["zone"].cat.rename_categories(as_text)) for chunk in stored)
        return _series(chunks, places, totals["start"].iloc[0], totals["end"].iloc[0], most_bytes)


def seen_at_sites(samples: Path, model: str) -> dict[str, Any]:
    """The series of a study without totals: only the days on which its sites were seen."""
    rows = read_frame(samples).loc[lambda table: table["model"] == model].rename(columns={"site": "zone"})
    rows = rows.assign(kind="site", observed=1.0, date=rows["date"] + pd.to_timedelta(rows["days"] // 2, "D"))
    places = [("site", name) for name in rows["zone"].unique()]
    return _series([rows], places, rows["date"].min(), rows["date"].max(), np.inf)


def _series(
    chunks: Iterable[pd.DataFrame],
    places: Sequence[tuple[str, str]],
    start: pd.Timestamp,
    end: pd.Timestamp,
    most_bytes: float,
) -> dict[str, Any]:
    index, days = pd.MultiIndex.from_tuples(places), pd.date_range(start, end)
    codes = np.full((len(COLUMNS), len(places), len(days)), UNKNOWN, np.int32)
    for rows in chunks:
        place = index.get_indexer(pd.MultiIndex.from_frame(rows[["kind", "zone"]]))
        which, dates = pd.factorize(rows["date"])
        day = days.get_indexer(pd.to_datetime(list(dates)))[which]
        values, known = rows.reindex(columns=COLUMNS).to_numpy(float).T, (place >= 0) & (day >= 0)
        codes[:, place[known], day[known]] = np.nan_to_num(np.round(100 * values[:, known]), nan=UNKNOWN)
    blocks = [codes[:, first : first + BLOCK] for first in range(1, len(places), BLOCK)]
    columns, step = _what_fits(blocks, most_bytes)
    return {
        "start": f"{start:%Y-%m-%d}",
        "days": len(days),
        "columns": COLUMNS,
        "places": places,
        "step": step,
        "is_reduced": columns < len(COLUMNS),
        "block": BLOCK,
        "first": _packed(codes[:, :1], 1),
        "blocks": [_packed(block[:columns], step) for block in blocks],
    }


def _what_fits(blocks: Sequence[Array], most_bytes: float) -> tuple[int, int]:
    """How many of the columns can be kept, and how many days must be taken together."""
    sample = blocks[:: len(blocks) // SAMPLE + 1]
    for columns, step in ((len(COLUMNS), 1), *((ESSENTIAL, 2**power) for power in range(8))):
        size = sum(len(_packed(block[:columns], step)) for block in sample)
        if size * sum(block.size for block in blocks) <= most_bytes * max(sum(block.size for block in sample), 1):
            break
    return columns, step


def _packed(codes: Array, step: int) -> str:
    """Means of `step` days, by column, place and time. Each place is given as its difference from the one before."""
    if step > 1:
        starts = np.arange(0, codes.shape[2], step)
        means = np.add.reduceat(codes, starts, 2) / np.diff(starts, append=codes.shape[2])
        codes = np.where(np.logical_or.reduceat(codes == UNKNOWN, starts, 2), UNKNOWN, means.round())
    return packed_integers(np.diff(codes, axis=1, prepend=0))
