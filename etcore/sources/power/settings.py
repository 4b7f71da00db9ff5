"""The settings of the `power` source."""

from typing import Literal

from etcore.sources.settings import BareSoil, Source
from etcore.values import Location


class PowerSource(Source):
    """Weather from NASA POWER, which needs no login."""

    kind: Literal["power"]
    path: Location | None = None
    """A daily or hourly CSV of one point, with its header, which then serves the whole region. Left out: downloaded."""
    step: Literal["day", "hour"] = "day"
    """Of a download. With `hour`, the days that POWER has no hours for take its daily values."""
    bare_soil: BareSoil = BareSoil()

    @property
    def comes_in_parts(self) -> bool:
        return self.path is None
