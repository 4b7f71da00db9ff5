"""The settings of the sources on latitude–longitude grids."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from etcore.errors import suggestion
from etcore.layers.table import WEATHER_VARIABLES
from etcore.layers.units import conversion
from etcore.readers.weather_products import DOWNLOADS, SHALLOW_SOIL, Stamp
from etcore.schema import Settings, as_value_error, plain_strings_mean
from etcore.sources.settings import BareSoil, Source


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
    days: Literal["local", "utc"] | None = None
    """From which midnight daily values run. Left out: `local` for AgERA5, and else what the file says, or `utc`."""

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
                    conversion(name, variable.unit, hours=1)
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
