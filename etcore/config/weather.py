"""Sources of weather: stations, and products on latitude–longitude grids."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from etcore.config.values import Elevation, Location, Source
from etcore.errors import suggestion
from etcore.layers.table import WEATHER_VARIABLES
from etcore.readers.tables.quantities import unit_conversion
from etcore.readers.tables.settings import RecordSettings
from etcore.readers.weather_products import DOWNLOADS, SHALLOW_SOIL, Stamp
from etcore.schema import Latitude, Longitude, Settings, as_value_error, plain_strings_mean


class BareSoil(Settings):
    """How the soil's top layer dries after rain (FAO-56, table 19). The defaults are a loam's."""

    total_mm: float = Field(20, gt=0, le=60)
    """The most that it can lose."""
    readily_mm: float = Field(9, ge=0, le=30)
    """What it loses at the full rate."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.total_mm <= self.readily_mm:
            raise ValueError("total_mm must be above readily_mm")
        return self


class GridVariable(Settings):
    """One entry of `variables`. A plain string stands for `name`."""

    name: str | tuple[str, str]
    """In the file. Wind may name its two components, and rain two parts that add up."""
    unit: str | None = None
    """In place of the file's own."""
    stamp: Stamp | None = None
    """Where in its interval a stamp lies. Left out: a value is of that moment, or of that day if daily."""

    @property
    def names(self) -> tuple[str, ...]:
        return (self.name,) if isinstance(self.name, str) else self.name


class GridSource(Source):
    """What the sources on latitude–longitude grids share."""

    gives: ClassVar[tuple[str, ...]]
    kind: str
    variables: Annotated[dict[str, GridVariable], plain_strings_mean("name")] = Field(default={})
    """By [variable](#variables): the name in the file. Known products need none."""
    accumulation: Literal["hourly", "daily"] | None = None
    """`hourly` for ERA5's fluxes and `daily` for ERA5-Land's running totals. Left out: as the values show."""

    @model_validator(mode="after")
    def _can_be_read(self) -> Self:
        if self.path is None and self.kind not in DOWNLOADS:
            raise ValueError(f"files of kind '{self.kind}' are not downloaded; give their 'path' (see docs/weather.md)")
        for name, variable in self.variables.items():
            if name not in self.gives:
                raise ValueError(f"unknown variable '{name}'; {suggestion(name, self.gives)}")
            if not isinstance(variable.name, str) and name not in ("wind_speed_ms", "precipitation_mm"):
                raise ValueError(f"{name} takes one name; only wind_speed_ms and precipitation_mm may have two")
            if variable.unit:
                with as_value_error():
                    unit_conversion(name, variable.unit, hours=1)
        return self


class AirGridSource(GridSource):
    """Air, wind, radiation and rain from a reanalysis."""

    gives = (*WEATHER_VARIABLES, "specific_humidity_kgkg", "elevation_m")
    kind: Literal["era5", "gldas", "grid"]
    wind_height_m: float | None = Field(None, ge=0.5, le=200)
    """Left out: 10, or 2 in POWER's files."""
    bare_soil: BareSoil = BareSoil()


class RadiationSource(GridSource):
    """Incoming radiation, in place of the air source's, and pressure if that has none."""

    gives = ("shortwave_down_wm2", "longwave_down_wm2", "pressure_kpa")
    kind: Literal["ceres", "era5", "gldas", "grid"]


class SoilSource(GridSource):
    """Soil moisture."""

    gives = ("soil_moisture_pct", SHALLOW_SOIL)
    kind: Literal["gleam", "gldas", "era5", "grid"]
    depth: Literal["roots", "surface"] = "roots"
    """`roots` is GLEAM's root zone, GLDAS's upper 40 cm or ERA5's second layer."""


class PowerSource(Source):
    """Daily weather from NASA POWER, which needs no login."""

    kind: Literal["power"]
    path: Location | None = None
    """A daily CSV of one point, with its header, which then serves the whole region. Left out: downloaded."""
    bare_soil: BareSoil = BareSoil()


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
