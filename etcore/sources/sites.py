"""The places that a config lists."""

from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import Discriminator, Field, Tag

from etcore.errors import InputError
from etcore.physics import Array
from etcore.schema import Latitude, Longitude, Settings
from etcore.values import Location

if TYPE_CHECKING:
    from etcore.grid.patches import StudyGrid


class Site(Settings):
    name: str = Field(coerce_numbers_to_str=True)
    latitude: Latitude
    longitude: Longitude


Sites = Annotated[
    Annotated[list[Site], Tag("listed")] | Annotated[Location, Tag("in_file")],
    Discriminator(lambda given: "listed" if isinstance(given, list) else "in_file"),
]


def read_sites(sites: Sites) -> list[Site]:
    """As listed in the config, or from the table that it names."""
    if isinstance(sites, list):
        return sites
    from etcore.readers.tables.table import read_table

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


def refuse_swapped(sites: list[Site], inside: Array, grid: "StudyGrid", *, origin: str) -> None:
    swapped = ~inside & grid.cells_at(*coordinates(sites)[::-1]).inside
    if swapped.any():
        site = sites[int(swapped.argmax())]
        raise InputError(
            f"{origin}: '{site.name}' at latitude {site.latitude:g}, longitude {site.longitude:g} lies outside "
            "the region; latitude and longitude look swapped"
        )
