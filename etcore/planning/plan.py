"""A study's days, grid and files, worked out from its sources."""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from multiprocessing.pool import AsyncResult, ThreadPool

from etcore import FORMAT_VERSION
from etcore.archive.catalog import Catalog
from etcore.config.study import Study
from etcore.errors import InputError, NothingThereError
from etcore.grid.patches import Patches, StudyGrid
from etcore.grid.region import Region
from etcore.grid.regular import Grid
from etcore.grid.study_grid import patch_around, study_grid, touching
from etcore.period import Period
from etcore.planning.held_back import without_unfinished_days
from etcore.planning.lead_in import thinned_before, weather_at_hand, what_is_lacking, with_lead_in
from etcore.sources.archives import Archives
from etcore.sources.kinds import kind_of
from etcore.sources.planning import Area, LeftOut, NoSurface, Planner
from etcore.sources.region import region_of
from etcore.sources.sites import Site, read_sites
from etcore.store.manifest import Entry, Manifest
from etcore.weather.day import RAIN

WEATHER_CELL_M = 1000
"""A day without a scene is gathered on cells of about this size."""
_TWO_HOURS = (
    "warning: sources.surface mixes morning and afternoon overpasses, and complementary's ET can step by 15 % between "
    "them; use best, or MODIS's 'satellite: aqua'"
)


@dataclass(frozen=True)
class Plan:
    grid: StudyGrid
    period: Period
    manifests: list[Manifest]
    """In order, and together they cover the period."""
    notes: list[str]
    """What was assumed or ignored, and belongs to no known day."""
    lead_in: list[Manifest]
    """Of the days before the period that filling draws on."""
    has_rain: bool
    """Whether the weather has any."""

    @property
    def with_lead_in(self) -> list[Manifest]:
        return self.lead_in + self.manifests


@dataclass(frozen=True)
class _Part:
    """The region, or one site's surroundings."""

    grid: Grid
    area: Area
    archives: Archives
    surfaces: dict[str, Planner]
    """By role."""
    searched: dict[str, Planner]
    """Those of other roles that were made beside them."""

    def spans(self, period: Period) -> set[Period]:
        """What gets a map."""
        planners = self.surfaces.values() or [NoSurface()]
        return {span for planner in planners for span in planner.spans(period, self.area)}


def today() -> date:
    return datetime.now(UTC).date()


def plan_study(study: Study, catalog: Catalog, again_from: date = date.max) -> Plan:
    """The archives are searched, into `catalog`, for days that it lacks and for those from `again_from` on."""
    archives = Archives(
        study.archive, catalog, region_of(study.region), again_from, today(), thinned_before=thinned_before(study)
    )
    is_local = any(each.path for each in study.sources.surfaces)
    if catalog.today is None or catalog.today < study.period.start or again_from < date.max or is_local:
        catalog.today = today()
    period = Period(study.period.start, study.period.end or catalog.today)
    if period.end < period.start:
        raise InputError(f"the period starts on {period.start}, which is after {period.end}, and has no end")

    notes = list(archives.region.notes if archives.region else ())
    longer = with_lead_in(study, period)
    parts = _around_sites(study, longer, archives, notes) if study.is_scattered else [_part(study, longer, archives)]
    lasts = (planner.last_day(part.area) for part in parts for planner in part.surfaces.values())
    if study.period.end is None and (ends := list(filter(None, lasts))):
        period = Period(period.start, max(period.start, min(max(ends), period.end + timedelta(1))))
    period = without_unfinished_days(study, period, [(part.area, part.archives) for part in parts], notes)
    mapped = sorted({span for part in parts for span in part.spans(with_lead_in(study, period))})
    if not mapped or mapped[-1].end < period.start:
        raise InputError(f"no scene falls on a local day from {period.start} to {period.end}")
    whole = Period(min(longer.start, mapped[0].start), max(period.end, mapped[-1].end))
    between = sorted(set(whole.days).difference(*(span.days for span in mapped)))

    planners = [
        {
            role: (part.surfaces | part.searched).get(role) or kind_of(source).planner(source, whole, part.archives)
            for role, source in study.sources.by_role().items()
        }
        for part in parts
    ]

    def files(span: Period, role: str) -> list[Entry]:
        found = [own[role].plan(span, part.area) for part, own in zip(parts, planners, strict=True)]
        if not study.is_scattered:
            return found[0]
        return [entry.model_copy(update={"patch": number}) for number, own in enumerate(found) for entry in own]

    grid = Patches(tuple(part.grid for part in parts)) if study.is_scattered else parts[0].grid
    coarse = grid.coarser(weather_factor(grid)) if isinstance(grid, Grid) else grid

    def manifest_of(span: Period, *, is_mapped: bool = False) -> Manifest:
        return Manifest(
            format_version=FORMAT_VERSION,
            date=span.start,
            days=len(span.days),
            is_mapped=is_mapped,
            grid=grid if is_mapped else coarse,
            files={role: files(span, role) for role in planners[0] if is_mapped or role in study.sources.weather_roles},
        )

    spans = sorted([*((span, True) for span in mapped), *((Period(day, day), False) for day in between)])
    planned = [manifest_of(span, is_mapped=is_mapped) for span, is_mapped in spans]
    planned[:0] = weather_at_hand(study, planned, lambda day: manifest_of(Period(day, day)))
    remarks = {message for own in planners for planner in own.values() for message in planner.notes}
    remarks.update([_TWO_HOURS] if study.models.complementary and study.sources.mix_hours else [])
    notes += sorted(remarks, key=lambda remark: ("warning:" not in remark, remark))  # a run shows only the first
    notes += what_is_lacking(study, period, planned)
    earlier = sum(manifest.period.end < period.start for manifest in planned)
    readings = (entry.readings.get(RAIN, ()) for each in planned[earlier:] for entry in each.files.get("air", ()))
    has_rain = any(each.has_rain for each in planners[0].values()) or any(set(each) - {None} for each in readings)
    return Plan(grid, period, planned[earlier:], notes, planned[:earlier], has_rain)


def weather_factor(grid: StudyGrid) -> int:
    """How many of the grid's rows and columns make a cell on a day without a scene."""
    return max(int(WEATHER_CELL_M / grid.cell_m), 1) if isinstance(grid, Grid) else 1


def _part(study: Study, period: Period, archives: Archives, site: Site | None = None) -> _Part:
    """A surface source that has nothing for it is left out with a note, unless all are. The first sets the cells."""
    outline, chosen = archives.region, (study.grid.crs, study.grid.resolution) if study.grid else None
    surfaces, native, lacks = dict[str, Planner](), list[Grid](), list[str]()
    searches = _searched_at_once(study, period, archives)
    for role, source in study.sources.surface_roles().items():
        try:
            planner = (
                searches.pop(role).get() if role in searches else kind_of(source).planner(source, period, archives)
            )
            surfaces[role] = planner
            files = f"the surface files in {source.origin}"
            native += touching(planner.grids, outline, files=files) if outline else planner.grids
        except NothingThereError as error:
            surfaces[role] = LeftOut(f"sources.{role} is left out: {error}")
            lacks.append(str(error))
    if lacks and len(lacks) == len(surfaces):
        raise NothingThereError("\n  ".join(lacks))
    if site and study.region and study.region.around_sites:
        grid = patch_around(site.longitude, site.latitude, study.region.around_sites, native, chosen)
    else:
        grid = study_grid(native, outline, chosen)
    return _Part(
        grid, Area.of(grid, outline), archives, surfaces, {role: each.get() for role, each in searches.items()}
    )


def _searched_at_once(study: Study, period: Period, archives: Archives) -> dict[str, "AsyncResult[Planner]"]:
    """By role, the planner of each source that searches a STAC catalog, or its error. All have ended on return."""
    sources = {role: each for role, each in study.sources.by_role().items() if each.has_windows and each.is_downloaded}
    if not sources:
        return {}
    with ThreadPool(len(sources)) as pool:  # unlike an executor's, its threads do not outlast an interrupt
        made = {
            role: pool.apply_async(kind_of(each).planner, (each, period, archives)) for role, each in sources.items()
        }
        for search in made.values():
            search.wait()
    return made


def _around_sites(study: Study, period: Period, archives: Archives, notes: list[str]) -> list[_Part]:
    """A site that the surface source has nothing for is left out with a note, unless all are."""
    assert study.region is not None
    assert study.region.around_sites is not None
    ground = study.validation.sites if study.validation else []
    sites = [*read_sites(study.sites), *(Site(name=s.name, latitude=s.latitude, longitude=s.longitude) for s in ground)]
    parts = []
    for site in {(site.longitude, site.latitude): site for site in sites}.values():
        outline = Region.around(site.longitude, site.latitude, km=study.region.around_sites)
        try:
            parts.append(_part(study, period, replace(archives, region=outline), site))
        except NothingThereError as error:
            notes.append(f"the site '{site.name}' is left out: {error}")
    if not parts:
        raise InputError(notes[0])
    return parts
