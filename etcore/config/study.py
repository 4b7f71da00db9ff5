"""A study's whole config."""

import re
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from etcore import FORMAT_VERSION
from etcore.archive.settings import ArchiveSettings
from etcore.config.days import PeriodSettings
from etcore.config.parameters import with_parameters
from etcore.layers.table import refuse_wrong_unit
from etcore.layers.units import layer_named
from etcore.models.settings import ComplementarySettings, Models
from etcore.schema import Settings, as_value_error
from etcore.series.settings import SCENES_GAP_DAYS, Totals
from etcore.sources.rasters.settings import RastersSource
from etcore.sources.region import RegionSettings
from etcore.sources.settings import distinct_layers
from etcore.sources.sites import Sites
from etcore.sources.table import Sources
from etcore.validation.settings import Sensitivity, Validation
from etcore.values import Crs


class GridSettings(Settings):
    crs: Crs
    """An EPSG code, PROJ string or WKT."""
    resolution: float = Field(gt=0)
    """A cell's side in the unit of `crs`: metres or degrees."""


class Figures(Settings):
    daily: bool = True
    """Whether each daily map is drawn as a PNG too."""
    report: bool = True
    """Whether `report.html` is written."""
    max_et_mm: float = Field(8.0, gt=0)
    """Top of the colour scale, the same on every day."""
    max_radiation_wm2: float = Field(250.0, gt=0)
    """The same for the 24-hour mean of net radiation."""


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
    totals: Totals | None = Totals()
    """`null` leaves them out."""
    validation: Validation | None = None
    sensitivity: Sensitivity | None = None
    """`{}` runs the analysis with its defaults."""
    figures: Figures = Figures()
    language: Annotated[Literal["en", "es"], BeforeValidator(lambda given: str(given).strip().lower())] = "en"
    """Of `report.html`."""
    archive: ArchiveSettings = ArchiveSettings()

    @model_validator(mode="after")
    def _downloads_have_a_region(self) -> Self:
        if self.sources.download and self.region is None:
            raise ValueError("a source without a 'path' is downloaded, which needs a 'region'")
        if self.sources.surface is None and not (self.region and self.grid and self.period.end):
            raise ValueError("a study without sources.surface needs a 'region', a 'grid' and the period's 'end'")
        if self.region and self.validation and (self.region.around_sites or 9) < self.validation.window:
            raise ValueError("region.around_sites must be at least validation.window")
        if self.is_scattered and not (self.sites or self.validation):
            raise ValueError("region.around_sites needs 'sites' or 'validation'")
        return self

    @model_validator(mode="after")
    def _models_have_their_sources(self) -> Self:
        sources, models = self.sources, self.models
        if sources.surface is None and (needy := models.chosen().keys() - {"reference_et", "mod16"}):
            raise ValueError(f"sources.surface: is missing, and {min(needy)} needs it")
        if sources.make_composites and (
            daily := models.chosen().keys() - {"priestley_taylor", "reference_et", "mod16"}
        ):
            raise ValueError(f"{min(daily)} needs an overpass, which 8-day products lack; use priestley_taylor")
        if (models.mod16 is None) != (sources.comparison is None):
            raise ValueError("the model mod16 and sources.comparison go together")
        if self.sensitivity and models.complementary is None:
            raise ValueError("'sensitivity' is an analysis of the model complementary, which is not chosen")
        return self

    @model_validator(mode="after")
    def _defaults_that_follow_from_other_keys(self) -> Self:
        sources, models = self.sources, self.models
        object.__setattr__(self, "sources", sources.with_night(models.priestley_taylor is not None))
        if sources.soil and models.priestley_taylor and models.priestley_taylor.et == "auto":
            actual = models.priestley_taylor.model_copy(update={"et": "actual"})
            object.__setattr__(self, "models", models.model_copy(update={"priestley_taylor": actual}))
        if sources.land_cover and models.metric and "land_cover" not in models.metric.anchors.model_fields_set:
            anchors = models.metric.anchors.model_copy(update={"land_cover": list(sources.land_cover.farmland)})
            metric = models.metric.model_copy(update={"anchors": anchors})
            object.__setattr__(self, "models", self.models.model_copy(update={"metric": metric}))
        if models.best:
            with as_value_error():
                object.__setattr__(
                    self, "models", self.models.model_copy(update={"best": with_parameters(models.best)})
                )
        if totals := self.totals:
            has_scenes = sources.have_scenes
            daily = not (has_scenes or sources.make_composites) if totals.daily_maps is None else totals.daily_maps
            method = totals.method or ("pchip" if has_scenes else "linear")
            chosen: dict[str, object] = {"method": method, "daily_maps": daily}
            if totals.max_gap_days is None and (
                has_scenes or any(isinstance(each, RastersSource) for each in sources.surfaces)
            ):
                chosen["max_gap_days"] = SCENES_GAP_DAYS
            object.__setattr__(self, "totals", totals.model_copy(update=chosen))
        return self

    @property
    def is_scattered(self) -> bool:
        return self.region is not None and self.region.around_sites is not None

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
