"""The settings of the `measured` source."""

from typing import Literal

from pydantic import field_validator

from etcore.errors import suggestion
from etcore.readers.tables.settings import RecordSettings
from etcore.sources.settings import BareSoil, Source
from etcore.values import Elevation, Location

MEASURES = {
    "rain": ("precipitation_mm",),
    "temperature": ("air_temperature_k", "air_temperature_max_k", "air_temperature_min_k"),
    "humidity": ("vapour_pressure_kpa", "relative_humidity_pct"),
    "wind": ("wind_speed_ms",),
    "sunlight": ("shortwave_down_wm2",),
    "longwave": ("longwave_down_wm2",),
    "pressure": ("pressure_kpa",),
}
"""By the name in the config, the variables that it stands for."""


class MeasuredSource(Source, RecordSettings):
    """Your own rain gauge or other instrument. It serves the whole region, on the days that it has whole."""

    kind: Literal["table"] = "table"
    path: Location
    """Its [table](tables.md), with a row at least every 3 hours, or one a day."""
    use: list[str] | None = None
    """Of `rain`, `temperature`, `humidity`, `wind`, `sunlight`, `longwave` and `pressure`. Left out: all it has."""
    elevation_m: Elevation | None = None
    """The instrument's height above sea level, which temperature and pressure need."""
    bare_soil: BareSoil = BareSoil()
    """Left out: the air source's."""

    @field_validator("use", mode="before")
    @classmethod
    def _known_measures(cls, given: object) -> object:
        names = [given] if isinstance(given, str) else given
        for name in names if isinstance(names, list) else ():
            if name not in list(MEASURES):
                raise ValueError(f"unknown measure '{name}'; {suggestion(str(name), MEASURES)}")
        return names
