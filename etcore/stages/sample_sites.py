"""Each day's values at the listed sites."""

from pathlib import Path

import numpy as np

from etcore import FORMAT_VERSION
from etcore.config.study import Site, Sites
from etcore.errors import InputError
from etcore.flags import Flag, flag_names
from etcore.grid.regular import Grid
from etcore.physics import Array
from etcore.readers.tables.table import read_table
from etcore.stages.map_file import DayMap
from etcore.stages.table_file import number, write_table

LAYERS = (
    "et_mm",
    "et_clear_sky_mm",
    "latent_heat_wm2",
    "net_radiation_wm2",
    "soil_heat_flux_wm2",
    "cloud_fraction",
)
HEADER = (
    "site",
    "latitude",
    "longitude",
    "date",
    "model",
    *LAYERS,
    "flag",
    "flag_reasons",
    "synthetic",
    "format_version",
)


def read_sites(sites: Sites) -> list[Site]:
    """As listed in the config, or from the table that it names."""
    if isinstance(sites, list):
        return sites
    table = read_table(sites)
    names = table.text(table.require("site", "station", "name", "sitio", "estacion", "nombre", "site_id", "id"))
    latitudes = table.numbers(table.require("latitude", "lat", "latitud"))
    longitudes = table.numbers(table.require("longitude", "lon", "long", "longitud"))
    found = []
    for line, name, latitude, longitude in zip(table.lines, names, latitudes, longitudes, strict=True):
        if not name:
            raise InputError(f"{sites}, line {line}: the site has no name")
        if not (abs(latitude) <= 90 and abs(longitude) <= 180):
            raise InputError(
                f"{sites}, line {line}: '{name}' has latitude {latitude:g} and longitude {longitude:g}; "
                "decimal degrees within ±90 and ±180 are expected"
            )
        found.append(Site(name=name, latitude=latitude, longitude=longitude))
    return found


def coordinates(sites: list[Site]) -> tuple[Array, Array]:
    """Longitudes and latitudes."""
    return np.array([site.longitude for site in sites]), np.array([site.latitude for site in sites])


def sample_sites(*, maps: list[Path], sites: Sites, table: Path) -> None:
    """A site takes the cell that holds it. One off the grid keeps its rows, empty and flagged."""
    listed, rows = read_sites(sites), []
    for path in maps if listed else ():
        day = DayMap.read(path, LAYERS)
        inside, *cell = day.grid.cells_at(*coordinates(listed))
        refuse_swapped(listed, inside, day.grid, origin=str(sites) if isinstance(sites, Path) else "sites")
        values, flags = (
            np.full((len(listed), len(LAYERS)), np.nan),
            np.full(len(listed), int(Flag.OUTSIDE_REGION)),
        )
        values[inside] = np.column_stack([day.stack.layers[name][*cell] for name in LAYERS])
        flags[inside] = day.stack.flag[*cell]
        synthetic = "yes" if "synthetic" in day.attributes else "no"
        for site, found, flag in zip(listed, values, flags.tolist(), strict=True):
            where = (site.name, site.latitude, site.longitude, day.date, day.attributes["model"])
            rows.append((*where, *map(number, found), flag, flag_names(flag), synthetic, FORMAT_VERSION))
    write_table(table, HEADER, rows)


def refuse_swapped(sites: list[Site], inside: Array, grid: Grid, *, origin: str) -> None:
    swapped = ~inside & grid.cells_at(*coordinates(sites)[::-1]).inside
    if swapped.any():
        site = sites[int(swapped.argmax())]
        raise InputError(
            f"{origin}: '{site.name}' at latitude {site.latitude:g}, longitude {site.longitude:g} lies outside "
            "the region; latitude and longitude look swapped"
        )
