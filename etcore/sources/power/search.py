"""NASA POWER's tables for the points over a study."""

from datetime import date
from pathlib import Path

import numpy as np

from etcore.period import Period
from etcore.physics import Array
from etcore.sources.archives import Archives


def fetch_points(archives: Archives, longitude: Array, latitude: Array, period: Period, step: str) -> list[Path]:
    """Each point's table. They are downloaded at once, because manifests hold a station's readings themselves."""
    from tqdm import tqdm

    from etcore.archive.power import fetch_point

    points = tqdm(np.column_stack([longitude, latitude]).tolist(), "NASA POWER", leave=False, disable=None)
    renewed = archives.folders.setdefault("renewed points of POWER", set())
    tables = []
    for x, y in points:
        renew = archives.again_from < date.max and (x, y, step) not in renewed
        tables.append(fetch_point(archives.settings, x, y, period, today=archives.today, renew=renew, step=step))
        renewed.add((x, y, step))
    return tables
