"""How gaps are filled and days are added up."""

from datetime import date
from typing import Literal

from pydantic import Field

from etcore.schema import Settings
from etcore.values import Crs, Location

SCENES_GAP_DAYS = 48
USUAL_GAP_DAYS = {"linear": 16, "pchip": SCENES_GAP_DAYS, "spline": SCENES_GAP_DAYS}
REACHES = {"linear": 1, "pchip": 2, "spline": 3}
"""Each method feels scenes this many times `max_gap_days` away, and a spline hardly any further."""
ALL_POLYGONS = "all_polygons"
"""The name and kind of the zone that holds the ground of every polygon, once."""


class Filling(Settings):
    method: Literal["linear", "pchip", "spline"] | None = None
    """How the ET fraction is carried between observations. Left out: `pchip` for Landsat, and `linear` otherwise."""
    max_gap_days: int | None = Field(None, ge=0, le=183)
    """A pixel is filled up to so many days from its nearest observation. Left out: 16 for MODIS and VIIRS, else 48."""
    exclude_dates: list[date] = Field(default=[])
    """Days whose scenes are left out of the filled days and totals, as for haze that no mask caught."""
    min_coverage: float = Field(0.8, gt=0, le=1)
    """The share of its days, or of a polygon's area, that a total needs."""

    @property
    def reach_days(self) -> int:
        return USUAL_GAP_DAYS[self.method or "linear"] if self.max_gap_days is None else self.max_gap_days

    @property
    def window_days(self) -> int:
        """How far the maps that a day depends on may lie from it."""
        return self.reach_days * REACHES[self.method or "linear"]


class Irrigation(Settings):
    """The soil's store of rain, by which [ET from irrigation](irrigation.md) is told apart."""

    capacity_mm: float = Field(150, ge=0, le=2000)
    """What the root zone holds between field capacity and wilting point. The default is for a metre of loam."""
    initial_share: float | None = Field(None, ge=0, le=1)
    """How full it is on the first day of the period or its lead-in. Left out: full, but after a dry half year."""
    memory_days: int = Field(366, ge=8, le=366)
    """Has no effect: water stays in the soil until ET takes it."""


class Totals(Filling):
    """Gap-free days, and 8-day, monthly and whole-period totals of each model that gives ET."""

    driver: Literal["sunlight", "et0_mm", "etr_mm"] | None = None
    """What ET follows from day to day. Left out: `etr_mm` for `metric`, its own for `best`, else `sunlight`."""
    lead_in_days: int = Field(0, ge=0, le=366)
    """So many days before the period are mapped too, for [the soil's water and `best`](totals.md#history)."""
    daily_maps: bool | None = None
    """Whether each gap-free day is written. Left out: yes, but not for Landsat or 8-day products."""
    polygons: Location | None = None
    """Fields, districts or basins to sum over, in [any usual format](fields.md)."""
    layer: str | None = Field(None, coerce_numbers_to_str=True)
    """The one layer or folder of `polygons` to take. Left out: all."""
    crs: Crs | None = None
    """In place of the coordinate system that `polygons` names, or fails to name."""
    name_column: str | None = None
    """The attribute that names the polygons. Left out: `name`, `nombre`, `id`, `nome` or `nom`, or else a number."""
    farmed: bool = False
    """Whether `best` takes the polygons as cropland, whatever the map of land cover says. That calls orchards trees."""
    irrigation: Irrigation | None = Irrigation()
    """Worked out wherever the weather has rain; `null` turns it off."""

    def driver_of(self, model: str) -> Literal["sunlight", "et0_mm", "etr_mm"] | None:
        """The driver that these settings impose on a model. Gordillo's spline needs a fraction, which `best` lacks."""
        return self.driver or ("sunlight" if (model, self.method) == ("best", "spline") else None)
