"""What the STAC catalog holds of a collection for a study, of which only the region's window is fetched."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from etcore.archive import stac
from etcore.archive.record import Record
from etcore.errors import counted
from etcore.grid.regular import Bounds
from etcore.sources.archives import Archives, within_180

STEP_DEGREES = 0.01


def cut_of(archives: Archives, margin_degrees: float) -> Bounds:
    """The box that is fetched: the region's, with a margin."""
    assert archives.region is not None
    return archives.region.box(margin_degrees, STEP_DEGREES)


def search_windows(
    archives: Archives,
    collection: stac.Collection,
    cut: Bounds,
    days: Sequence[date],
    notes: list[str],
    label: str = "",
) -> list[Record]:
    """All that the catalog has listed so far, for these days or others. `label` tells this search from the rest."""
    box = within_180(cut)
    name = " ".join(filter(None, (archives.settings.stac_url, label, str(box))))
    ask = partial(stac.search, archives.settings, collection, box)
    search = archives.catalog.lookup(name, days, ask, archives.again_from)
    notes += [f"ignored {message}" for message in search.unusable]
    return list(search.records.values())


def clear_enough(records: Sequence[Record], max_cloud_pct: float, noun: str, notes: list[str]) -> list[Record]:
    """The scenes with at most so much cloud. The others are counted in a note."""
    if cloudy := sum(record.cloud_pct > max_cloud_pct for record in records):
        notes.append(f"{counted(cloudy, noun)} left out, over max_cloud_pct, {max_cloud_pct:g}")
    return [record for record in records if record.cloud_pct <= max_cloud_pct]
