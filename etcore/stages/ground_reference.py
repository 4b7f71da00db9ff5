"""One site's observations over the period, from its own table."""

import json
from pathlib import Path

import pandas as pd

from etcore import FORMAT_VERSION
from etcore.files import write_text
from etcore.period import Period
from etcore.store.table_file import read_frame, synthetic_cell, write_frame
from etcore.validation.ground import ground_at
from etcore.validation.settings import GroundSite


def ground_reference(
    *, site: GroundSite, period: Period, samples: Path | None, days: Path, intervals: Path, about: Path
) -> None:
    """Write a site's days, intervals and notes. `samples` holds the maps' NDVI, where the crop coefficient needs it."""

    def mapped_ndvi() -> "pd.Series[float]":
        assert samples is not None
        sampled = read_frame(samples)
        return sampled[sampled["key"] == site.key].groupby("date")["ndvi"].mean()

    ground = ground_at(site, period, mapped_ndvi)
    synthetic = synthetic_cell(ground.records.synthetic)
    labels: dict[str, str | int] = {"synthetic": synthetic, "format_version": FORMAT_VERSION}
    write_frame(days, ground.days.reset_index(names="date").assign(**labels))
    write_frame(intervals, ground.intervals.assign(**labels))
    facts = {"site": site.name, "read_as": ground.records.agency, "notes": ground.notes}
    write_text(about, json.dumps(facts | labels, indent=1, ensure_ascii=False) + "\n")
