"""Where a study's fields lie: as groups that are far from each other, each with its place in words."""

from dataclasses import dataclass

import numpy as np
import shapely

from etcore.grid.geometry import distance_km, wrapped
from etcore.grid.region import Region
from etcore.grid.zones import Zones
from etcore.physics import Array

APART_DEGREES = 0.5
"""Fields belong to one group unless a whole square of this side, about 50 km, lies between them."""
MARGIN_DEGREES = 0.003
"""Around the fields, so that the cells on their edges are mapped too."""
MOST_NAMED = 3


@dataclass(frozen=True)
class Group:
    names: list[str]
    box: tuple[float, float, float, float]
    """West, south, east and north, with a margin. Its east passes 180 across the date line."""

    @classmethod
    def of(cls, names: list[str], outlines: Array) -> "Group":
        west, south, east, north = Region(shapely.box(*shapely.total_bounds(outlines))).box(MARGIN_DEGREES)
        turn = 360 * ((west < -180) - (west >= 180))
        return cls(names, (round(west + turn, 6), south, round(east + turn, 6), north))

    @property
    def middle(self) -> tuple[float, float]:
        west, south, east, north = self.box
        return float(wrapped(np.array((west + east) / 2))), (south + north) / 2

    @property
    def listed(self) -> str:
        more = len(self.names) - MOST_NAMED
        return ", ".join(self.names[:MOST_NAMED]) + f" (+{more})" * (more > 0)

    def place(self, language: str = "en") -> str:
        """Its middle, as in '4.8°S 37.8°E'."""
        longitude, latitude = self.middle
        across = "E" if longitude >= 0 else "O" if language == "es" else "W"
        text = f"{abs(latitude):.1f}°{'N' if latitude >= 0 else 'S'} {abs(longitude):.1f}°{across}"
        return text.replace(".", ",") if language == "es" else text

    def km_to(self, other: "Group") -> float:
        longitude, latitude = self.middle
        return float(distance_km(np.array(longitude), np.array(latitude), *other.middle))


def groups_of(zones: Zones) -> list[Group]:
    """The polygons in groups: first that with the most of them, and of equals the largest."""
    from scipy.ndimage import label

    squares = np.floor((shapely.bounds(zones.outlines) + np.tile([360, 90], 2)) / APART_DEGREES).astype(int)
    taken = np.zeros(squares[:, 2:].max(axis=0) + 1, bool)
    for west, south, east, north in np.unique(squares, axis=0):
        taken[west : east + 1, south : north + 1] = True
    numbers = label(taken, np.ones((3, 3)))[0][squares[:, 0], squares[:, 1]]
    members = [np.flatnonzero(numbers == number) for number in np.unique(numbers)]
    members.sort(key=lambda rows: (rows.size, shapely.area(zones.outlines[rows]).sum()), reverse=True)
    return [Group.of([zones.names[row] for row in rows], zones.outlines[rows]) for rows in members]
