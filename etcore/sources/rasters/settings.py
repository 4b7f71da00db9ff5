"""The settings of the `rasters` source."""

from datetime import date
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, field_validator, model_validator

from etcore.errors import suggestion
from etcore.layers.table import LANDSAT_BANDS
from etcore.layers.units import conversion, layer_named
from etcore.schema import Settings, as_value_error, plain_strings_mean
from etcore.sources.listing import files_matching
from etcore.sources.settings import Source, distinct_layers
from etcore.values import Crs, Location

MASK = "mask"
"""What a manifest calls the mask's files, in place of a layer's name."""
REFLECTED = (*LANDSAT_BANDS, "swir1240", "swir2250", "ndvi", "lai", "albedo", "albedo_black_sky", "albedo_white_sky")
SEEN = (*REFLECTED, "lst_k", "emissivity", "emissivity_31", "emissivity_32")
"""The layers that cloud hides."""

Changing = Annotated[
    Annotated[float, Tag("one")] | Annotated[dict[date, float], Tag("by date")],
    Discriminator(lambda given: "by date" if isinstance(given, dict) else "one"),
]


class RasterFiles(Settings):
    """Where a layer or a mask is stored."""

    file: str
    """A name or a pattern with `*`, within the source's `path`."""
    variable: str | int | None = None
    """netCDF variable, band name or band number, if the file has several. A name may hold `*`."""
    crs: Crs | None = None
    """In place of the file's own coordinate system."""


class RasterLayer(RasterFiles):
    """One layer of a `rasters` source. A plain string stands for `file`."""

    scale: Changing | None = None
    """Multiplies the stored numbers, in place of the file's own scale. It may change at a date, as `offset` may."""
    offset: Changing | None = None
    """Added after scaling, in place of the file's own offset. `{2022-01-25: -0.1}` holds from that date on."""
    unit: str | None = None
    """Of the scaled values, such as `degC` or `hPa`. Left out: the layer's suffix or the file's own unit."""
    nodata: float | None = None
    """A stored number that means no value, besides the file's own."""
    valid_days: int = Field(1, ge=1, le=366)
    """How many days a dated file serves, from its date on: 16 for a 16-day composite."""
    static: bool | None = None
    """Whether it serves every day, whatever its date. Left out: yes for heights, land cover and the soil's limits."""


class RasterMask(RasterFiles):
    """The [cloud mask](sources.md#masks) of a `rasters` source."""

    codes: Annotated[
        Annotated[Literal["scl", "qa_pixel", "pixel_qa", "fmask", "mod13"], Tag("product")]
        | Annotated[list[int], Field(min_length=1), Tag("numbers")],
        Discriminator(lambda given: "numbers" if isinstance(given, list) else "product"),
    ]
    """The product whose numbers it holds, or a list of the numbers to keep."""
    layers: list[str] | None = None
    """The layers that it screens. Left out: all that a satellite sees of the ground; for `mod13`, all but its heat."""


class RastersSource(Source):
    """Layers from your own GeoTIFF or netCDF files."""

    kind: Literal["rasters"]
    path: Location = Path()
    """The folder in which `file` patterns start."""
    layers: Annotated[dict[str, RasterLayer], Field(min_length=1), plain_strings_mean("file")]
    """By layer name."""
    mask: RasterMask | None = None
    """Left out: every cell with a value counts as clear."""
    cloud_buffer_m: float = Field(150, ge=0, le=3000)
    """Cells this near the mask's cloud or shadow are dropped too."""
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

    @model_validator(mode="after")
    def _mask_has_its_layers(self) -> Self:
        if self.mask is None:
            return self
        for name in self.mask.layers or ():
            if name not in self.layers:
                raise ValueError(f"mask.layers names '{name}', which is not a layer; {suggestion(name, self.layers)}")
        if len({layer.valid_days for name, layer in self.layers.items() if self.is_masked(name)}) != 1:
            raise ValueError("the mask needs layers of one 'valid_days' to screen; name them in mask.layers")
        return self

    def is_masked(self, name: str) -> bool:
        """Whether the mask screens the layer of this name."""
        if self.mask is None or self.mask.layers is not None:
            return self.mask is not None and name in (self.mask.layers or ())
        seen = REFLECTED if self.mask.codes == "mod13" else SEEN
        return layer_named(name).layer in seen and not self.layers[name].static

    @property
    def has_scenes(self) -> bool:  # type: ignore[override]
        """Whether its mask is one of Landsat's or Sentinel-2's."""
        return self.mask is not None and isinstance(self.mask.codes, str) and self.mask.codes != "mod13"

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
        return "lst_k" in self.gives and not self.has_scenes

    @property
    def joins_utc_dates(self) -> bool:
        """Whether a local day is put together from two UTC dates, pixel by pixel, as MODIS's wide swaths need."""
        return self.dates == "utc" and self.maps_every_day

    def local_files(self) -> list[Path]:
        stored = [*self.layers.values(), *filter(None, [self.mask])]
        return [path for each in stored for path in files_matching(self.path, each.file)]
