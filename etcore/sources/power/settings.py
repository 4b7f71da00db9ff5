"""The settings of the `power` source."""

from typing import Literal

from etcore.sources.settings import BareSoil, Source
from etcore.values import Location


class PowerSource(Source):
    """Daily weather from NASA POWER, which needs no login."""

    kind: Literal["power"]
    path: Location | None = None
    """A daily CSV of one point, with its header, which then serves the whole region. Left out: downloaded."""
    bare_soil: BareSoil = BareSoil()

    @property
    def comes_in_parts(self) -> bool:
        return self.path is None
