"""The Landsat scenes that the catalog holds for a study."""

from functools import partial

from etcore.errors import counted
from etcore.period import Period
from etcore.sources.archives import Archives, within_180
from etcore.sources.inventory import Found
from etcore.sources.landsat.settings import LandsatSource

SCENE_MARGIN_DEGREES = 0.01
"""Holds the clouds whose buffer reaches into the region."""


def find_scenes(archives: Archives, source: LandsatSource, period: Period, notes: list[str]) -> list[Found]:
    from etcore.archive import stac

    assert archives.region is not None
    cut = archives.region.box(SCENE_MARGIN_DEGREES, SCENE_MARGIN_DEGREES)
    box, days = within_180(cut), period.widened()
    search = archives.catalog.lookup(
        f"{archives.settings.stac_url} {box}",
        days.days,
        partial(stac.search, archives.settings, box),
        archives.again_from,
    )
    records = [
        record
        for record in search.records.values()
        if days.start <= record.time.date() <= days.end
        and (not source.satellites or int(record.name[2:4]) in source.satellites)
    ]
    notes += [f"ignored {message}" for message in search.unusable]
    if cloudy := sum(record.cloud_pct > source.max_cloud_pct for record in records):
        notes.append(f"{counted(cloudy, 'Landsat scene')} left out, over max_cloud_pct, {source.max_cloud_pct:g}")
    return [archives.found(record, cut) for record in records if record.cloud_pct <= source.max_cloud_pct]
