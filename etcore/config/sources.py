"""Where a study's layers come from."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from etcore.config.values import Crs, Location, Source, distinct_layers
from etcore.config.weather import AirGridSource, PowerSource, RadiationSource, SoilSource, StationSource
from etcore.layers.units import conversion, layer_named
from etcore.readers.landsat.settings import Preparation
from etcore.schema import Settings, as_value_error, plain_strings_mean


class ModisSource(Source):
    """Surface layers from MODIS tiles."""

    kind: Literal["modis"]
    satellite: Literal["terra", "aqua", "both"] | None = None
    """`both` takes Aqua where Terra saw no ground. Left out: Terra, or Aqua if only Aqua's temperatures are there."""
    products: Literal["daily", "16day", "8day", "8day_250m"] = "daily"
    """Which [products](sources.md#modis) give temperature, NDVI and albedo. The last two make a map every 8 days."""
    night: bool | None = None
    """Whether the night's temperature is read too. Left out: if `priestley_taylor` is among the models."""
    max_lst_error_k: Literal[1, 2, 3] | None = 3
    """Drop temperatures whose stated error is larger; `null` keeps all."""
    albedo_over_cos_zenith: bool = False
    """Divide MOD09GA's albedo by the cosine of the solar zenith, as Calvo does."""

    @property
    def is_composite(self) -> bool:
        return self.products.startswith("8day")


class LandsatSource(Source, Preparation):
    """Surface layers from Landsat 5, 7, 8 and 9. Only days with a scene get a daily map."""

    kind: Literal["landsat"]
    satellites: list[Literal[4, 5, 7, 8, 9]] = Field(default=[])
    """Left out: all."""
    max_cloud_pct: float = Field(80, ge=0, le=100)
    """Scenes with more cloud than this are not downloaded."""


class TerrainSource(Source):
    """Height and slope from a digital elevation model."""

    kind: Literal["dem"] = "dem"
    path: Location
    """A GeoTIFF or netCDF file of heights in metres, or a folder of such tiles."""


class Mod16Source(Source):
    """NASA's own 8-day ET, for the model `mod16` to set beside the others."""

    kind: Literal["mod16"]
    product: Literal["MOD16A2GF", "MOD16A2", "MYD16A2GF", "MYD16A2"] | None = None
    """Left out: any on disk, or a download of MOD16A2GF, which is gap-filled and made once a year has ended."""


class Mod07Source(Source):
    """Air from MODIS soundings."""

    kind: Literal["mod07"]
    satellite: Literal["terra", "aqua"] | None = None
    """Left out: either one's files. Downloads follow the surface source, or else are Terra's."""
    level: Literal["lowest", "calvo", "girolimetto"] = "lowest"
    """The lowest valid level brought to the ground; 1000 hPa or else 950 hPa warmed; or 950 hPa as it is."""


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
    """Layers from your own GeoTIFF or netCDF files."""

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
    """In the order in which they are read."""

    terrain: TerrainSource | None = None
    """Air is then brought to each pixel's height, and `metric` allows for slope and aspect."""
    surface: Annotated[ModisSource | LandsatSource | RastersSource, Field(discriminator="kind")] | None = None
    """Only `reference_et` and `mod16` do without one."""
    extra: RastersSource | None = None
    """More layers, such as `land_cover` or `field_capacity_pct`. They replace the surface source's."""
    air: (
        Annotated[
            Mod07Source | StationSource | AirGridSource | PowerSource | RastersSource, Field(discriminator="kind")
        ]
        | None
    ) = None
    """Left out: `constants` must give the air."""
    radiation: RadiationSource | None = None
    soil: SoilSource | None = None
    cloud: CloudSource | None = None
    """Left out: without a measured daily shortwave, ET is clear-sky ET, and flagged as such."""
    comparison: Mod16Source | None = None

    @field_validator("air")
    @classmethod
    def _download_one_satellite(cls, air: Source | None, known: ValidationInfo) -> Source | None:
        if isinstance(air, Mod07Source) and air.path is None and air.satellite is None:
            satellite = getattr(known.data.get("surface"), "satellite", None) or "terra"
            return air.model_copy(update={"satellite": None if satellite == "both" else satellite})
        return air

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        if isinstance(self.surface, RastersSource):
            if "lst_k" not in self.surface.gives:
                raise ValueError("surface.layers must include lst_k, the land surface temperature")
            if isinstance(self.air, RastersSource) and (twice := self.surface.gives & self.air.gives):
                raise ValueError(f"both surface and air give {', '.join(sorted(twice))}; keep one")
        if self.make_composites and (self.cloud or isinstance(self.air, Mod07Source)):
            raise ValueError("8-day products have no overpass, so they go with neither 'mod07' nor cloud scans")
        if not self.by_role():
            raise ValueError("names no source; most studies need 'surface' and 'air'")
        return self

    @property
    def make_composites(self) -> bool:
        return isinstance(self.surface, ModisSource) and self.surface.is_composite

    @property
    def download(self) -> bool:
        return any(source.is_downloaded for source in self.by_role().values())

    def by_role(self) -> dict[str, Source]:
        return {role: source for role, source in self if source is not None}
