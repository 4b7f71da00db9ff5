"""Where a study's layers come from."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from etcore.config.values import Crs, Elevation, Latitude, Location, Longitude, distinct_layers
from etcore.layers.units import conversion, layer_named
from etcore.readers.tables.settings import RecordSettings
from etcore.schema import Settings, as_value_error, plain_strings_mean


class Source(Settings):
    path: Location | None = None
    """A folder of files, with any subfolders, or one file. Left out: the files are downloaded."""

    @property
    def is_downloaded(self) -> bool:
        return self.path is None

    @property
    def origin(self) -> str:
        return str(self.path or "the archive")


class ModisSource(Source):
    """Surface layers from MODIS tiles."""

    kind: Literal["modis"]
    satellite: Literal["terra", "aqua"] | None = None
    """Left out: Terra, or Aqua if only Aqua's temperatures are there."""
    products: Literal["daily", "16day"] = "daily"
    """NDVI and albedo from MOD09GA, or from MOD13 and MCD43A3."""
    max_lst_error_k: Literal[1, 2, 3] | None = 3
    """Drop temperatures whose stated error is larger; `null` keeps all."""
    albedo_over_cos_zenith: bool = False
    """Divide MOD09GA's albedo by the cosine of the solar zenith, as Calvo does."""


class Mod07Source(Source):
    """Air from MODIS soundings."""

    kind: Literal["mod07"]
    satellite: Literal["terra", "aqua"] | None = None
    """Left out: either one's files. Downloads follow the surface source, or else are Terra's."""
    level: Literal["lowest", "calvo", "girolimetto"] = "lowest"
    """The lowest valid level brought to the ground; 1000 hPa or else 950 hPa warmed; or 950 hPa as it is."""


class Station(RecordSettings):
    """One of several weather stations."""

    path: Location
    """Its [table](tables.md), with a row at least every 3 hours."""
    latitude: Latitude
    longitude: Longitude
    elevation_m: Elevation


class StationSource(Source, RecordSettings):
    """Air from one weather station, or from the several in `stations`, for which the keys here are defaults."""

    kind: Literal["station"]
    path: Location | None = None
    """The station's [table](tables.md), with a row at least every 3 hours."""
    latitude: Latitude | None = None
    longitude: Longitude | None = None
    elevation_m: Elevation | None = None
    stations: list[Station] = Field(default=[])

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


class RasterLayer(Settings):
    """One layer of a `rasters` source. A plain string stands for `file`."""

    file: str
    """A name or a pattern with `*`, within the source's `path`."""
    variable: str | int | None = None
    """netCDF variable, band name or band number, if the file has several. A name may hold `*`."""
    scale: float | None = None
    """Multiplies the stored numbers, in place of the file's own scale."""
    offset: float | None = None
    """Added after scaling, in place of the file's own offset."""
    unit: str | None = None
    """Of the scaled values, such as `degC` or `hPa`. Left out: the layer's suffix or the file's own unit."""
    nodata: float | None = None
    """A stored number that means no value, besides the file's own."""
    crs: Crs | None = None
    """In place of the file's own coordinate system."""
    valid_days: int = Field(1, ge=1, le=366)
    """How many days a dated file serves, from its date on: 16 for a 16-day composite."""


class RastersSource(Source):
    """Surface or air layers from your own GeoTIFF or netCDF files."""

    kind: Literal["rasters"]
    path: Location = Path()
    """The folder in which `file` patterns start."""
    layers: Annotated[dict[str, RasterLayer], Field(min_length=1), plain_strings_mean("file")]
    """By layer name."""
    dates: Literal["local", "utc"] = "local"
    """What the files' dates mean. MODIS exports carry UTC dates, which matters near the date line."""

    @field_validator("layers")
    @classmethod
    def _known_layers_and_units(cls, layers: dict[str, RasterLayer]) -> dict[str, RasterLayer]:
        distinct_layers(layers)
        with as_value_error():
            for name, layer in layers.items():
                if layer.unit is not None:
                    conversion(layer_named(name).layer, layer.unit)
        return layers

    @property
    def gives(self) -> set[str]:
        return {layer_named(name).layer for name in self.layers}


class CloudSource(Source):
    """Cloud through the day, from geostationary scans."""

    kind: Literal["goes", "mergir"]
    """Downloads of `goes` fall back on merged IR before 2018 and where GOES-East cannot see."""
    step_minutes: Literal[10, 20, 30, 60, 120, 180] = 30
    """Time between the daylight scans that are downloaded. Merged IR has one every 30 minutes."""
    keep: Literal["whole", "region"] = "whole"
    """What the cache keeps of a downloaded scan. The whole of it is transferred either way."""
    method: Literal["auto", "adaptive", "fixed"] = "auto"
    """`auto` takes the ABI cloud mask where there is one and the adaptive threshold elsewhere."""
    threshold_k: float = Field(280.15, ge=200, le=320)
    """With `fixed`, a pixel is cloudy at or below this brightness temperature."""
    margin_k: float = Field(6.0, gt=0, le=40)
    """With the adaptive threshold, a pixel is cloudy this far below its own clear-sky temperature."""


class Sources(Settings):
    surface: Annotated[ModisSource | RastersSource, Field(discriminator="kind")]
    air: Annotated[Mod07Source | StationSource | RastersSource, Field(discriminator="kind")] | None = None
    """Left out: `constants` must give the air."""
    cloud: CloudSource | None = None
    """Left out: ET is clear-sky ET, and flagged as such."""

    @field_validator("air")
    @classmethod
    def _download_one_satellite(cls, air: Source | None, known: ValidationInfo) -> Source | None:
        if isinstance(air, Mod07Source) and air.path is None and air.satellite is None:
            surface = known.data.get("surface")
            return air.model_copy(update={"satellite": getattr(surface, "satellite", None) or "terra"})
        return air

    @model_validator(mode="after")
    def _rasters_fit_their_role(self) -> Self:
        if isinstance(self.surface, RastersSource):
            if "lst_k" not in self.surface.gives:
                raise ValueError("surface.layers must include lst_k, the land surface temperature")
            if isinstance(self.air, RastersSource) and (twice := self.surface.gives & self.air.gives):
                raise ValueError(f"both surface and air give {', '.join(sorted(twice))}; keep one")
        return self

    @property
    def download(self) -> bool:
        return any(source.is_downloaded for source in self.by_role().values())

    def by_role(self) -> dict[str, Source]:
        return {role: source for role, source in self if source is not None}
