"""The region that a config describes."""

from etcore.config.study import RegionSettings
from etcore.grid.region import Region


def region_of(settings: RegionSettings | None) -> Region | None:
    if settings is not None and settings.bbox is not None:
        return Region.from_box(settings.bbox)
    return Region.from_file(settings.file) if settings is not None and settings.file is not None else None
