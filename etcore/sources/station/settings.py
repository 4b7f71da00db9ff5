"""The settings of the `station` source."""

from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from etcore.readers.tables.settings import RecordSettings
from etcore.schema import Latitude, Longitude
from etcore.sources.settings import BareSoil, Source
from etcore.values import Elevation, Location


class Station(RecordSettings):
    """One of several weather stations."""

    path: Location
    """Its [table](tables.md), with a row at least every 3 hours, or one a day."""
    latitude: Latitude
    longitude: Longitude
    elevation_m: Elevation


class StationSource(Source, RecordSettings):
    """Air from one weather station, or from the several in `stations`, for which the keys here are defaults."""

    kind: Literal["station"]
    path: Location | None = None
    """The station's [table](tables.md), with a row at least every 3 hours, or one a day."""
    latitude: Latitude | None = None
    longitude: Longitude | None = None
    elevation_m: Elevation | None = None
    stations: list[Station] = Field(default=[])
    bare_soil: BareSoil = BareSoil()

    @model_validator(mode="before")
    @classmethod
    def _shared_keys(cls, given: Any) -> Any:
        if not (isinstance(given, dict) and isinstance(given.get("stations"), list)):
            return given
        shared = {key: value for key, value in given.items() if key in Station.model_fields}
        return given | {"stations": [shared | each if isinstance(each, dict) else each for each in given["stations"]]}

    @model_validator(mode="after")
    def _located(self) -> Self:
        missing = [key for key in ("path", "latitude", "longitude", "elevation_m") if getattr(self, key) is None]
        if missing and not self.stations:
            raise ValueError(f"a station needs {', '.join(missing)}")
        return self

    @property
    def is_downloaded(self) -> bool:
        return False

    def each(self) -> list[Station]:
        return self.stations or [Station.model_validate(self.model_dump(include=set(Station.model_fields)))]

    def local_files(self) -> list[Path]:
        return [station.path for station in self.each()]
