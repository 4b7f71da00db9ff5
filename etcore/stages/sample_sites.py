"""Each day's values at the listed sites."""

from pathlib import Path

import numpy as np

from etcore import FORMAT_VERSION
from etcore.flags import Flag, flag_names
from etcore.layers.satellites import satellite_name
from etcore.sources.sites import Sites, coordinates, read_sites, refuse_swapped
from etcore.store.map_file import MapFile
from etcore.store.table_file import number, synthetic_cell, write_table

LAYERS = (
    *("et_mm", "et_clear_sky_mm", "latent_heat_wm2", "net_radiation_wm2", "soil_heat_flux_wm2", "cloud_fraction"),
    *("potential_et_mm", "et_fraction", "net_radiation_daily_wm2", "net_radiation_daytime_wm2"),
)
HEADER = (
    "site",
    "latitude",
    "longitude",
    "date",
    "days",
    "model",
    *LAYERS,
    "flag",
    "flag_reasons",
    "satellite",
    "synthetic",
    "format_version",
)


def sample_sites(*, maps: list[Path], sites: Sites, table: Path) -> None:
    """A site takes the cell that holds it. One off the grid keeps its rows, empty and flagged."""
    listed, rows, read = read_sites(sites), [], (*LAYERS, "satellite")
    for path in maps if listed else ():
        values, flags = np.full((len(read), len(listed)), np.nan), np.full(len(listed), int(Flag.OUTSIDE_REGION))
        with MapFile(path) as day:
            inside, *cells = day.grid.cells_at(*coordinates(listed))
            refuse_swapped(listed, inside, day.grid, origin=str(sites) if isinstance(sites, Path) else "sites")
            if inside.any():
                found = day.at(read, *cells)
                flags[inside] = found.flag
                for name, own in found.layers.items():
                    values[read.index(name), inside] = own
        for site, (*numbers, satellite), flag in zip(listed, values.T, flags.tolist(), strict=True):
            where = (site.name, site.latitude, site.longitude, day.date, len(day.period.days), day.about.model)
            rows.append(
                (
                    *where,
                    *map(number, numbers),
                    flag,
                    flag_names(flag),
                    satellite_name(satellite),
                    synthetic_cell(bool(day.about.synthetic)),
                    FORMAT_VERSION,
                )
            )
    write_table(table, HEADER, rows)
