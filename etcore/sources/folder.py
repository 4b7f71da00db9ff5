"""What a folder of agency files holds, going by each file's content."""

from datetime import timedelta
from pathlib import Path
from typing import Any

from etcore.errors import InputError
from etcore.grid.regular import Grid
from etcore.period import Period
from etcore.readers.granule import Granule
from etcore.readers.names import Name, parse_name
from etcore.readers.opening import format_of, open_granule
from etcore.sources.inventory import Found, Inventory
from etcore.sources.listing import files_under, refuse_absent
from etcore.store.manifest import Entry

SUFFIXES = {"hdf4": (".hdf", ".hdf4", ".h4", ".he4"), "netcdf": (".nc", ".nc4", ".h5", ".he5")}
COMPOSITE_REACH_DAYS = 17


def in_folder(folder: Path, period: Period, file_format: str, known: dict[Any, Any]) -> Inventory:
    """`known` keeps what was found, for another source or site with the same folder."""
    if (folder, period, file_format) not in known:
        known[folder, period, file_format] = _listed(folder, period, file_format)
    return known[folder, period, file_format]


def _listed(folder: Path, period: Period, file_format: str) -> Inventory:
    """A file that cannot be read is listed under what its name claims, so that its day can say so."""
    refuse_absent(folder)
    inventory, reach = Inventory(str(folder), period, "it holds no such files"), period.widened(COMPOSITE_REACH_DAYS)
    for path in files_under(folder):
        if path.suffix.lower() not in SUFFIXES[file_format] and not _has_format(path, file_format):
            continue
        named = parse_name(path.name)
        if named and not reach.start <= named.time.date() <= reach.end:
            inventory.mention(named.product, named.time.date())
            continue
        try:
            with open_granule(path) as granule:
                _refuse_false_name(granule, named)
                grid = _tile_grid(granule)
                for step, time in enumerate(granule.times):
                    entry = Entry(path=path, product=granule.product, time=time, step=step)
                    inventory.add(Found(entry, time, granule.version, grid))
        except InputError as error:
            if named:
                inventory.add(
                    Found(Entry(path=path, product=named.product, time=named.time, error=str(error)), named.time)
                )
            else:
                inventory.notes.append(f"ignored {error}")
    return inventory


def _has_format(path: Path, file_format: str) -> bool:
    try:
        return format_of(path) == file_format
    except InputError:
        return False


def _tile_grid(granule: Granule) -> Grid | None:
    geometry = granule.geometry(granule.layers[0]) if granule.is_tile else None
    return geometry if isinstance(geometry, Grid) else None


def _refuse_false_name(granule: Granule, named: Name | None) -> None:
    if named and named.product != granule.product:
        raise InputError(f"{granule.path}: is named as {named.product} but holds {granule.product}")
    if named and granule.times and abs(granule.times[0] - named.time) >= timedelta(hours=1):
        raise InputError(f"{granule.path}: is named for {named.time} but holds {granule.times[0]}")
