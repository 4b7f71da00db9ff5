"""NASA POWER's tables for the points over a study."""

from datetime import date
from pathlib import Path

import numpy as np

from etcore.period import Period
from etcore.physics import Array
from etcore.sources.archives import Archives


def fetch_points(archives: Archives, longitude: Array, latitude: Array, period: Period) -> list[Path]:
    """Downloaded at once, because manifests hold a station's readings themselves."""
    from tqdm import tqdm

    from etcore.archive.power import fetch_point

    assert archives.catalog.today is not None
    points = tqdm(np.column_stack([longitude, latitude]).tolist(), "NASA POWER", leave=False, disable=None)
    return [
        fetch_point(archives.settings, x, y, period, today=archives.catalog.today, renew=archives.again_from < date.max)
        for x, y in points
    ]
