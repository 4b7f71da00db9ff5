"""The sources and cells that suit a new study's area and dates, without a login wherever there are such."""

import math
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np

from etcore.errors import InputError
from etcore.grid.geometry import wrapped
from etcore.grid.regular import Bounds
from etcore.period import Period
from etcore.planning.lead_in import ADVISED_DAYS
from etcore.series.moisture import MEMORY_DAYS

LANDSAT_FROM, SENTINEL2_FROM = date(1984, 3, 16), date(2017, 1, 1)
MODIS = Period(date(2000, 2, 24), date(2027, 1, 31))
"""Terra's, which is to stop in February 2027."""
MODIS_GAP = Period(date(2025, 6, 26), date(2025, 11, 30))
"""What the Planetary Computer's copy lacks."""
VIIRS_FROM = date(2018, 1, 5)
"""NOAA-20's."""
SMALL_KM2 = 2_500
"""Up to this, two satellites at 30 m are a download and a run for a laptop."""
SCENE_CELLS_M, MOST_CELLS = (30, 60, 90), 12_000_000
COARSE_M, FIELD_CELLS = 1000, 4
"""A field of fewer cells than this is mostly mixed with its neighbours."""
MOST_DAILY_VALUES = 200_000_000
"""Of cells and days together, for which each gap-free day is written; about 2 GB."""
DEGREE_KM = 111.2
PROVIDERS = ["planetary_computer", "earth_search"]
NEW_SOURCES: dict[str, dict[str, Any]] = {
    "landsat": {"download": "needed", "leave_out": ["tier_2", "drifted"]},
    "sentinel2": {"download": "needed", "provider": PROVIDERS},
    "modis": {"provider": "planetary_computer"},
    "viirs": {"keep": "region"},
}
"""By kind, the keys in which a new study differs from the defaults."""


@dataclass(frozen=True)
class Choice:
    kind: str
    """`both` for Landsat with Sentinel-2, or `landsat`, `modis` or `viirs`."""
    cell_m: int
    box: Bounds
    period: Period

    @property
    def surface(self) -> Any:
        if self.kind == "both":
            return [{"kind": kind} | NEW_SOURCES[kind] for kind in ("landsat", "sentinel2")]
        return {"kind": self.kind} | NEW_SOURCES[self.kind]

    @property
    def terrain(self) -> dict[str, Any]:
        return {"resolution": 30 if self.cell_m < 90 else 90, "provider": PROVIDERS}

    @property
    def grid(self) -> dict[str, Any] | None:
        """None for Landsat's own cells. Otherwise degrees, or the UTM zone of the middle."""
        if self.cell_m == COARSE_M:
            return {"crs": "EPSG:4326", "resolution": 0.01}
        west, south, east, north = self.box
        zone = int((wrapped(np.array((west + east) / 2)) + 180) // 6) % 60 + 1
        crs = f"EPSG:{(32600 if south + north >= 0 else 32700) + zone}"
        return None if self.cell_m == SCENE_CELLS_M[0] else {"crs": crs, "resolution": self.cell_m}

    @property
    def lead_in_days(self) -> int:
        """Enough for `best`'s history. Where every day is a download, the period's past days count towards it."""
        past = sum(day < date.today() for day in self.period.days)
        return max(MEMORY_DAYS, ADVISED_DAYS - past * (self.cell_m == COARSE_M))

    @property
    def has_daily_maps(self) -> bool:
        return cells_in(self.box, self.cell_m) * len(self.period.days) <= MOST_DAILY_VALUES

    @property
    def meets_the_gap(self) -> bool:
        read = Period(self.period.start - timedelta(self.lead_in_days), self.period.end)
        return self.kind == "modis" and _overlap(read, MODIS_GAP)


def choose(box: Bounds, period: Period, field_ha: float | None) -> Choice:
    """Landsat for a small area, for small fields and for dates without MODIS, if its grid is not too large."""
    if period.start < LANDSAT_FROM:
        raise InputError(f"the period starts on {period.start}, and Landsat 5's scenes on {LANDSAT_FROM}")
    if area_km2(box) <= SMALL_KM2:
        return Choice("both" if period.end >= SENTINEL2_FROM else "landsat", SCENE_CELLS_M[0], box, period)
    has_modis = MODIS.start <= period.start and period.end <= MODIS.end
    modis_serves = has_modis and not _overlap(period, MODIS_GAP) and not is_too_small(field_ha, COARSE_M)
    cell_m = next((each for each in SCENE_CELLS_M if cells_in(box, each) <= MOST_CELLS), None)
    if cell_m and not modis_serves:
        return Choice("landsat", cell_m, box, period)
    if has_modis or period.start >= VIIRS_FROM:
        return Choice("modis" if has_modis else "viirs", COARSE_M, box, period)
    raise InputError(
        f"{area_km2(box):,.0f} km² are too large for Landsat, and neither MODIS ({MODIS.start} to {MODIS.end}) nor "
        f"VIIRS (from {VIIRS_FROM}) covers the whole period; choose a smaller area or other dates"
    )


def is_too_small(field_ha: float | None, cell_m: int) -> bool:
    return field_ha is not None and field_ha * 1e4 < FIELD_CELLS * cell_m**2


def area_km2(box: Bounds) -> float:
    """The area of a box on a sphere."""
    west, south, east, north = box
    return DEGREE_KM**2 * (east - west) * math.degrees(math.sin(math.radians(north)) - math.sin(math.radians(south)))


def cells_in(box: Bounds, cell_m: int) -> float:
    return area_km2(box) * 1e6 / cell_m**2


def _overlap(one: Period, other: Period) -> bool:
    return one.start <= other.end and other.start <= one.end
