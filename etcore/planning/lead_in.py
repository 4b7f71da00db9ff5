"""The days before a study's period that its filled days draw on, and what `best` lacks without them."""

from collections.abc import Callable, Sequence
from datetime import date, timedelta

from etcore.config.study import Study
from etcore.grid.regular import Grid
from etcore.layers.satellites import satellite_in
from etcore.period import Period
from etcore.series.moisture import MEMORY_DAYS
from etcore.series.ndvi_floor import FLOOR_MONTHS, for_the_floor
from etcore.series.reach import follows_history, weather_around, window_days
from etcore.store.manifest import Manifest

ADVISED_DAYS = 183
"""Half a year of rain and ET leaves little of the first guess of the soil's water."""
COARSE_CELL_M = 200


def with_lead_in(study: Study, period: Period) -> Period:
    """The period with the days before it that the config asks for."""
    return Period(period.start - timedelta(study.totals.lead_in_days if study.totals else 0), period.end)


def thinned_before(study: Study) -> date:
    """The day before which scenes serve only the soil's water, so that one every few weeks is enough."""
    if study.totals is None or needs_floor(study):
        return date.min
    windows = (
        window_days(study.totals, is_series=name == "best" and has_history(study)) for name in study.models.chosen()
    )
    return study.period.start - timedelta(max(windows))


def has_history(study: Study) -> bool:
    """Whether some model's days come from `best`'s series."""
    return bool(study.totals and study.models.best and follows_history(study.models.best, study.totals))


def needs_floor(study: Study) -> bool:
    """Whether the model takes the year's lowest NDVI, and no source or constant gives it."""
    return bool(study.models.best and study.models.best.fit == 2) and not is_given(study, "ndvi_floor")


def is_given(study: Study, layer: str) -> bool:
    """Whether the config names the layer, among its rasters or as a constant."""
    rasters = (each for each in study.sources.by_role().values() if getattr(each, "kind", "") == "rasters")
    return layer in study.constants or any(layer in getattr(each, "gives", ()) for each in rasters)


def may_report_weather(study: Study) -> bool:
    """Whether the study may have rain or reference ET."""
    return _has_days(study) or is_given(study, "precipitation_mm") or is_given(study, "et0_mm")


def weather_at_hand(
    study: Study, planned: Sequence[Manifest], manifest_of: Callable[[date], Manifest]
) -> list[Manifest]:
    """Manifests of the weather that `best` remembers from before those planned, where that needs no more downloads."""
    if not has_history(study) or not _has_days(study):
        return []
    fetched = {entry.path for manifest in planned for entry in manifest.downloads()}
    days = weather_around(Period(study.period.start, study.period.start)).days
    found = (manifest_of(day) for day in days if day < planned[0].date)
    return [each for each in found if each.files["air"] and all(entry.path in fetched for entry in each.downloads())]


def what_is_lacking(study: Study, period: Period, manifests: Sequence[Manifest]) -> list[str]:
    """Notes on the history that `best` does without. `manifests` are those of the lead-in too."""
    if not has_history(study):
        return []
    notes, mapped = [], [manifest.date for manifest in manifests if manifest.is_mapped]
    remembered = weather_around(period).start
    known = sum(remembered <= each.date < period.start and bool(each.files.get("air")) for each in manifests)
    if _has_days(study) and known < MEMORY_DAYS:
        remedy = (
            f"set totals.lead_in_days: {MEMORY_DAYS}"
            if study.sources.air and study.sources.air.is_downloaded
            else "let the weather's files start earlier"
        )
        notes.append(
            f"best remembers {MEMORY_DAYS} days of rain and humidity, and has the weather of {known} before the "
            f"period, so its first weeks are less sure; {remedy}"
        )
    if needs_floor(study) and not all(for_the_floor(mapped, day.year) for day in (period.start, period.end)):
        is_short = study.totals and study.totals.lead_in_days < ADVISED_DAYS
        remedy = f"set totals.lead_in_days: {ADVISED_DAYS}, or give ndvi_floor" if is_short else "give ndvi_floor"
        notes.append(
            f"best lacks the year's lowest NDVI, which needs scenes in {FLOOR_MONTHS} calendar months, so it is "
            f"less sure, above all on forest and dry land; {remedy}"
        )
    if is_given(study, "ndvi_floor") and study.models.best and study.models.best.fit > 2:
        notes.append("best does not use ndvi_floor; it takes land_cover instead")
    surfaces = [entry for each in manifests for entry in each.files.get("surface", ())]
    is_unnamed = surfaces and not satellite_in(" ".join(f"{each.product} {each.path.name}" for each in surfaces[:99]))
    if is_unnamed and manifests[-1].is_mapped and not any(is_given(study, name) for name in ("satellite", "swir1240")):
        grid = manifests[-1].grid
        if isinstance(grid, Grid) and grid.cell_m > COARSE_CELL_M:
            notes.append(
                "best takes your rasters for Landsat's; if they are from MODIS or VIIRS, set constants.satellite: 1"
            )
    return notes


def _has_days(study: Study) -> bool:
    """Whether the air is known on a day without an overpass."""
    return study.sources.air is not None and study.sources.air.kind != "mod07"
