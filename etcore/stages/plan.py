"""A study's days, grid and files, worked out from its sources."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

from etcore import FORMAT_VERSION
from etcore.archive.catalog import Catalog
from etcore.config.study import Study
from etcore.errors import InputError
from etcore.grid.regular import Grid
from etcore.grid.study_grid import study_grid, touching
from etcore.period import Period
from etcore.stages.manifest import Manifest
from etcore.stages.region import region_of
from etcore.stages.sources import kind_of
from etcore.stages.sources.archives import Archives
from etcore.stages.sources.planning import Area


@dataclass(frozen=True)
class Plan:
    grid: Grid
    manifests: list[Manifest]
    notes: list[str]
    """What was assumed or ignored, and belongs to no known day."""


def today() -> date:
    return datetime.now(UTC).date()


def plan_study(study: Study, catalog: Catalog, again_from: date = date.max) -> Plan:
    """The archives are searched, into `catalog`, for days that it lacks and for those from `again_from` on."""
    outline, sources = region_of(study.region), study.sources
    archives = Archives(study.archive, catalog, outline, again_from)
    if catalog.today is None or again_from < date.max or sources.surface.path is not None:
        catalog.today = today()
    period = Period(study.period.start, study.period.end or catalog.today)
    if period.end < period.start:
        raise InputError(f"the period starts on {period.start}, which is after {period.end}, and has no end")

    surface = kind_of(sources.surface).planner(sources.surface, period, archives)
    native = surface.grids
    if outline is not None:
        native = touching(native, outline, files=f"the surface files in {sources.surface.origin}")
    grid = study_grid(native, outline, (study.grid.crs, study.grid.resolution) if study.grid else None)
    area = Area.of(grid, outline)
    if study.period.end is None and (last := surface.last_day(area)):
        period = Period(period.start, max(period.start, min(last, period.end + timedelta(1))))

    others = {
        role: kind_of(source).planner(source, period, archives)
        for role, source in sources.by_role().items()
        if role != "surface"
    }
    planners = {"surface": surface} | others
    manifests = [
        Manifest(
            format_version=FORMAT_VERSION,
            date=day,
            grid=grid,
            files={role: planner.plan(day, area) for role, planner in planners.items()},
        )
        for day in period.days
    ]
    return Plan(grid, manifests, sorted({message for planner in planners.values() for message in planner.notes}))
