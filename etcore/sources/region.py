"""The region that a config describes."""

from typing import TYPE_CHECKING, Literal, Self

from pydantic import Field, model_validator

from etcore.schema import Settings
from etcore.values import Crs, Location

if TYPE_CHECKING:
    from etcore.grid.region import Region


class RegionSettings(Settings):
    """A box, a file, or the surroundings of the sites."""

    bbox: tuple[float, float, float, float] | None = None
    """`[west, south, east, north]` in degrees. West is the larger across the date line."""
    file: Location | None = None
    """Polygons in [any usual format](fields.md) and any coordinate system."""
    layer: str | None = Field(None, coerce_numbers_to_str=True)
    """The one layer or folder of `file` to take. Left out: all."""
    crs: Crs | None = None
    """In place of the coordinate system that `file` names, or fails to name."""
    around_sites: Literal[1, 3, 5, 7, 9] | None = None
    """The side, in cells, of a square around each of `sites` and of the validation's, wherever on Earth they lie."""

    @model_validator(mode="after")
    def _one_sound_outline(self) -> Self:
        if [self.bbox, self.file, self.around_sites].count(None) != 2:
            raise ValueError("needs either 'bbox', 'file' or 'around_sites'")
        if self.file is None and (self.layer is not None or self.crs):
            raise ValueError(f"'{'crs' if self.crs else 'layer'}' needs a 'file'")
        if self.bbox is not None:
            west, south, east, north = self.bbox
            order = "bbox is [west, south, east, north] in degrees"
            if max(abs(west), abs(east)) <= 90 < max(abs(south), abs(north)) <= 180:
                raise ValueError(f"latitude and longitude look swapped in {list(self.bbox)}; {order}")
            on_earth = -90 <= south < north <= 90 and max(abs(west), abs(east)) <= 180
            if not on_earth or 0 <= west - east < 180:
                raise ValueError(f"{list(self.bbox)} is not a box on the Earth; {order}")
        return self


def region_of(settings: RegionSettings | None) -> "Region | None":
    from etcore.grid.region import Region

    if settings is not None and settings.bbox is not None:
        return Region.from_box(settings.bbox)
    return Region.from_file(settings.file, settings.layer, settings.crs) if settings and settings.file else None
