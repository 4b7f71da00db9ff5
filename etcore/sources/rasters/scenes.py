"""Telling apart two scenes of one day, such as those of two tiles or two satellites."""

from datetime import datetime, timedelta

from etcore.readers.band_names import scene_marks
from etcore.sources.rasters.values import label_of
from etcore.store.manifest import Entry

SAME_OVERPASS = timedelta(minutes=55)
"""Steps further apart are a series through the day, of which none can stand for the others."""


def scene_of(entry: Entry) -> tuple[datetime | None, frozenset[str]]:
    """What the bands of one scene share: their time, and the satellite and tile in their names."""
    return entry.time, scene_marks(label_of(entry))


def are_two_scenes(one: Entry, other: Entry) -> bool:
    """Whether two files or steps of one day are two looks at the ground, and not two quantities or two hours."""
    if one.time is None or other.time is None or abs(one.time - other.time) > SAME_OVERPASS:
        return False
    return scene_of(one) != scene_of(other) or (one.path, one.variable) == (other.path, other.variable)
