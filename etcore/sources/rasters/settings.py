"""The settings of the `rasters` source."""

from datetime import date
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Discriminator, Field, Tag, field_validator

from etcore.layers.units import conversion, layer_named
from etcore.schema import Settings, as_value_error, plain_strings_mean
from etcore.sources.listing import files_matching
from etcore.sources.settings import Source, distinct_layers
from etcore.values import Crs, Location

Changing = Annotated[
    Annotated[float, Tag("one")] | Annotated[dict[date, float], Tag("by date")],
    Discriminator(lambda given: "by date" if isinstance(given, dict) else "one"),
]


class RasterLayer(Settings):
    """One layer of a `rasters` source. A plain string stands for `file`."""

    file: str
    """A name or a pattern with `*`, within the source's `path`."""
    variable: str | int | None = None
    """netCDF variable, band name or band number, if the file has several. A name may hold `*`."""
    scale: Changing | None = None
    """Multiplies the stored numbers, in place of the file's own scale. It may change at a date, as `offset` may."""
    offset: Changing | None = None
    """Added after scaling, in place of the file's own offset. `{2022-01-25: -0.1}` holds from that date on."""
    unit: str | None = None
    """Of the scaled values, such as `degC` or `hPa`. Left out: the layer's suffix or the file's own unit."""
    nodata: float | None = None
    """A stored number that means no value, besides the file's own."""
    crs: Crs | None = None
    """In place of the file's own coordinate system."""
    valid_days: int = Field(1, ge=1, le=366)
    """How many days a dated file serves, from its date on: 16 for a 16-day composite."""
    static: bool | None = None
    """Whether it serves every day, whatever its date. Left out: yes for heights, land cover and the soil's limits."""


class RastersSource(Source):
    """Layers from your own GeoTIFF or netCDF files."""

    kind: Literal["rasters"]
    path: Location = Path()
    """The folder in which `file` patterns start."""
    layers: Annotated[dict[str, RasterLayer], Field(min_length=1), plain_strings_mean("file")]
    """By layer name."""
    dates: Literal["local", "utc"] | None = None
    """What the files' dates mean; it matters east of 140°E. Left out: a time of day is UTC, and a bare date local."""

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

    @property
    def main_layer(self) -> str | None:
        """As a surface source, the layer whose cells the maps take. None if it tells nothing of the ground's state."""
        choices = ("lst_k", "ndvi", "nir") if "red" in self.gives else ("lst_k", "ndvi")
        return next((layer for layer in choices if layer in self.gives), None)

    @property
    def maps_every_day(self) -> bool:
        """Whether, as a surface source, it gives a day without files a map too, as daily temperatures do."""
        return "lst_k" in self.gives

    @property
    def joins_utc_dates(self) -> bool:
        """Whether a local day is put together from two UTC dates, pixel by pixel, as MODIS's wide swaths need."""
        return self.dates == "utc" and self.maps_every_day

    def local_files(self) -> list[Path]:
        return [path for layer in self.layers.values() for path in files_matching(self.path, layer.file)]
