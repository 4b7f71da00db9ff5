"""What a run would find and download, before it starts. Nothing is written."""

import shutil
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from etcore.archive.catalog import Catalog
from etcore.archive.record import Record
from etcore.config.study import Study
from etcore.errors import InputError, counted
from etcore.grid.regular import Grid, crs_of
from etcore.grid.zones import Zones
from etcore.period import spans
from etcore.planning.disk import results_bytes
from etcore.planning.plan import Plan, plan_study
from etcore.planning.trial import try_days
from etcore.planning.workflow import results_folder, synthetic_folder
from etcore.sources.sites import coordinates, read_sites, refuse_swapped
from etcore.store.manifest import CATALOG
from etcore.validation.ground import check_sites

MOST_PROBLEMS = 10


def check_study(study: Study) -> Iterator[tuple[str, str]]:
    """Topics and findings, as they become known. Raises at what would stop a run."""
    yield "config", f"study '{study.name}' is valid"
    if (folder := synthetic_folder(study)) and not folder.exists():
        yield "input", f"synthetic granules, which the first run writes to {folder}"
        return
    catalog = Catalog.read(results_folder(study) / CATALOG)
    plan = plan_study(study, catalog)
    grid, days = plan.grid, plan.period.days
    cells = grid if isinstance(grid, Grid) else grid.patches[0]
    yield "period", f"{spans(days)}, {counted(len(days), 'day')}"
    name = study.grid.crs if study.grid else "the surface files' own system"
    each = "" if isinstance(grid, Grid) else f", around each of {counted(len(grid.patches), 'site')}"
    unit = crs_of(cells.crs).axis_info[0].unit_name
    yield "grid", f"{cells.width:,} × {cells.height:,} cells of {cells.dx:g} {unit} in {name}{each}"
    if sites := read_sites(study.sites):
        inside = grid.cells_at(*coordinates(sites)).inside
        refuse_swapped(sites, inside, grid, origin="sites")
        yield "sites", f"{inside.sum()} of {len(sites)} lie on the grid"
    if (totals := study.totals) and totals.polygons:
        yield from _polygons(Zones.from_file(totals.polygons, totals.name_column, totals.layer, totals.crs), plan)
    yield from _coverage(plan, study.sources.weather_roles)
    yield from try_days(study, plan)
    if study.models.metric:
        unmapped = set(days) - {manifest.date for manifest in plan.manifests if manifest.is_mapped}
        for day in sorted(unmapped.intersection(study.models.metric.scenes)):
            yield "note", f"models.metric.scenes names {day}, which has no scene; its dates are local"
    if study.validation:
        yield from check_sites(study.validation, plan.period)
    yield from _results(study, plan)
    if study.sources.download:
        yield from _downloads(study, plan, catalog.by_key())


def _polygons(zones: Zones, plan: Plan) -> Iterator[tuple[str, str]]:
    off = [name for name, reaches in zip(zones.names, zones.on_grid(plan.grid), strict=True) if not reaches]
    yield "polygons", f"{len(zones.names)} in {zones.path}, {zones.areas_m2().sum() / 1e4:,.0f} ha in all"
    if off:
        yield "note", f"{zones.path}: {len(off)} off the grid, with no total: {', '.join(off[:MOST_PROBLEMS])}"
    yield from (("note", note) for note in zones.notes)


def _coverage(plan: Plan, weather_roles: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    days, problems = [manifest.date for manifest in plan.manifests], list[str]()
    mapped = [manifest for manifest in plan.manifests if manifest.is_mapped]
    noun = "day" if mapped[0].days == 1 else "period"
    having: dict[tuple[str, str], set[date]] = {}
    for manifest in plan.manifests:
        for role, entries in manifest.files.items():
            problems += [entry.error for entry in entries if entry.error]
            for entry in entries:
                if not entry.error:
                    having.setdefault((role, "scans" if role == "cloud" else entry.product), set()).add(manifest.date)
    for (role, product), found in having.items():
        if role not in weather_roles and len(mapped) < len(days):
            yield role, f"{product} on {counted(len(found), noun)}: {spans(found)}"
            continue
        lacking = spans(day for day in days if day not in found)
        yield (
            role,
            f"{product} on {len(found)} of {counted(len(days), noun)}" + (f"; none on {lacking}" if lacking else ""),
        )
    for role in mapped[0].files.keys() - {role for role, _ in having}:
        yield role, "no file for any day"
    for problem in list(dict.fromkeys(problems))[:MOST_PROBLEMS]:
        yield "unusable", problem
    for note in plan.notes:
        yield "note", note


def _downloads(study: Study, plan: Plan, known: dict[str, Record]) -> Iterator[tuple[str, str]]:
    from etcore.archive.download import Downloader
    from etcore.archive.network import BadFileError

    wanted = {entry.path: entry for manifest in plan.with_lead_in for entry in manifest.downloads()}
    missing = [entry for path, entry in wanted.items() if not path.exists()]
    records = [known[entry.download] for entry in missing]
    unknown = sum(not record.size for record in records)
    yield (
        "download",
        f"{counted(len(records), 'file')}, {_amount(sum(record.size for record in records))}"
        + (f" and {unknown} of unknown size" if unknown else "")
        + f"; {len(wanted) - len(records)} more are in the cache",
    )
    free = _free_bytes(study.archive.cache)
    kept = sum(known[entry.download].size for entry in missing if entry.cut is None or known[entry.download].bands)
    if kept > free:
        raise InputError(f"{study.archive.cache}: has {_amount(free)} free, and the downloads need {_amount(kept)}")
    yield "disk", f"{_amount(free)} free in {study.archive.cache}"

    downloader = Downloader(study.archive)
    samples = {record.product: record for record in records if record.needs_login}
    for record in {record.product: record for record in records}.values():
        try:
            downloader.probe(record)
        except BadFileError as error:  # a run does without such a file
            yield "unusable", str(error)
    yield "login", f"from {downloader.sign_in()}, accepted for {', '.join(samples)}" if samples else "not needed"


def _results(study: Study, plan: Plan) -> Iterator[tuple[str, str]]:
    """It is an estimate, so too little room is a warning and not a failure."""
    folder, size = results_folder(study), results_bytes(study, plan)
    free = _free_bytes(folder)
    yield "results", f"about {_amount(int(float(f'{size:.2g}')))} in {folder}, where {_amount(free)} is free"
    if size > free + sum(path.stat().st_size for path in folder.rglob("*.nc")):
        yield "warning", "the results may not fit; a coarser grid or 'totals: {daily_maps: false}' makes them smaller"


def _free_bytes(path: Path) -> int:
    return shutil.disk_usage(
        next(folder for folder in (path.resolve(), *path.resolve().parents) if folder.exists())
    ).free


def _amount(size: int) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:.1f} MB"
