"""A study's whole config."""

import re
from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, Tag, field_validator, model_validator

from etcore import FORMAT_VERSION
from etcore.config.archive import ArchiveSettings
from etcore.config.sources import Sources
from etcore.config.validation import Sensitivity, Validation
from etcore.config.values import Crs, Day, Latitude, Location, Longitude, distinct_layers
from etcore.layers.table import refuse_wrong_unit
from etcore.layers.units import layer_named
from etcore.models.settings import ComplementarySettings
from etcore.schema import Settings, as_value_error


class PeriodSettings(Settings):
    """Local solar days, both ends included."""

    start: Day
    end: Day | None = None
    """Left out: the last day with a surface temperature. For downloads, `etcore update` moves it on."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.end is not None and self.end < self.start:
            raise ValueError(f"ends on {self.end}, before it starts on {self.start}")
        return self


class RegionSettings(Settings):
    """Either a box or a file."""

    bbox: tuple[float, float, float, float] | None = None
    """`[west, south, east, north]` in degrees. West is the larger across the date line."""
    file: Location | None = None
    """Polygons in GeoJSON, a shapefile, a GeoPackage or KML, in any coordinate system."""

    @model_validator(mode="after")
    def _one_sound_outline(self) -> Self:
        if (self.bbox is None) == (self.file is None):
            raise ValueError("needs either 'bbox' or 'file'")
        if self.bbox is not None:
            west, south, east, north = self.bbox
            order = "bbox is [west, south, east, north] in degrees"
            if max(abs(west), abs(east)) <= 90 < max(abs(south), abs(north)) <= 180:
                raise ValueError(f"latitude and longitude look swapped in {list(self.bbox)}; {order}")
            on_earth = -90 <= south < north <= 90 and max(abs(west), abs(east)) <= 180
            if not on_earth or 0 <= west - east < 180:
                raise ValueError(f"{list(self.bbox)} is not a box on the Earth; {order}")
        return self


class GridSettings(Settings):
    crs: Crs
    """An EPSG code, PROJ string or WKT."""
    resolution: float = Field(gt=0)
    """A cell's side in the unit of `crs`: metres or degrees."""


class Models(Settings):
    """The models to run. `{}` takes a model's defaults."""

    complementary: ComplementarySettings | None = None

    @model_validator(mode="before")
    @classmethod
    def _bare_name_means_defaults(cls, given: Any) -> Any:
        if isinstance(given, list) and all(isinstance(name, str) for name in given):
            given = dict.fromkeys(given)
        if given == {}:
            raise ValueError(f"names no model; the models are: {', '.join(cls.model_fields)}")
        if not isinstance(given, dict):
            return given
        return {name: {} if chosen is None else chosen for name, chosen in given.items()}

    def chosen(self) -> dict[str, Settings]:
        return {name: settings for name, settings in self if settings is not None}


class Site(Settings):
    name: str = Field(coerce_numbers_to_str=True)
    latitude: Latitude
    longitude: Longitude


Sites = Annotated[
    Annotated[list[Site], Tag("listed")] | Annotated[Location, Tag("in_file")],
    Discriminator(lambda given: "listed" if isinstance(given, list) else "in_file"),
]


class Figures(Settings):
    max_et_mm: float = Field(8.0, gt=0)
    """Top of the colour scale, the same on every day."""


class Study(Settings):
    """Relative paths start at the study's folder, where the workflow runs."""

    format_version: int = Field(FORMAT_VERSION, ge=1, le=FORMAT_VERSION)
    """Of this file's layout."""
    name: str = Field(coerce_numbers_to_str=True)
    """Results go to `results/<name>/`."""
    period: PeriodSettings
    region: RegionSettings | None = None
    """Left out: all that the surface files cover."""
    grid: GridSettings | None = None
    """Left out: the surface temperature's own grid."""
    sources: Sources
    constants: dict[str, float] = Field(default={})
    """By layer name, a value for days on which no file gives that layer. It never fills single pixels."""
    models: Models = Models(complementary=ComplementarySettings())
    sites: Sites = Field(default=[])
    """Places to sample into `sites.csv`: a list, or a table with `site`, `latitude` and `longitude`."""
    validation: Validation | None = None
    sensitivity: Sensitivity | None = None
    """`{}` runs the analysis with its defaults."""
    figures: Figures = Figures()
    archive: ArchiveSettings = ArchiveSettings()

    @model_validator(mode="after")
    def _downloads_have_a_region(self) -> Self:
        if self.sources.download and self.region is None:
            raise ValueError("a source without a 'path' is downloaded, which needs a 'region'")
        return self

    @field_validator("name")
    @classmethod
    def _fit_for_a_folder(cls, name: str) -> str:
        if not re.fullmatch(r"\w[\w.-]*", name):
            raise ValueError(f"'{name}' names a folder, so use only letters, digits, '_', '-' and '.'")
        return name

    @field_validator("constants")
    @classmethod
    def _in_own_units(cls, given: dict[str, float]) -> dict[str, float]:
        distinct_layers(given)
        constants = {}
        for name, value in given.items():
            named = layer_named(name)
            if named.layer in ("lst_k", "latitude", "longitude"):
                raise ValueError(f"{named.layer} cannot be a constant")
            constants[named.layer] = float(named.convert(value))
            with as_value_error():
                advice = "the name's suffix sets the unit, as in air_temperature_c"
                refuse_wrong_unit(named.layer, constants[named.layer], origin=f"'{name}'", advice=advice)
        return constants
