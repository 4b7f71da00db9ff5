"""The choices within each model."""

from datetime import date
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from etcore.schema import Latitude, Longitude, Settings

CLOUDY_FACTOR = 0.33
LATEST_FIT: Literal[3] = 3
Shortwave = Literal["asce", "calvo", "carmona"]
Longwave = Literal["prata", "brutsaert", "swinbank", "carmona", "bastiaanssen"]


def _listed(given: Any) -> Any:
    """One item stands for a list of it, and `--set` gives several as '9,12'."""
    if isinstance(given, str):
        return [word for word in given.strip("[]").split(",") if word.strip()]
    return given if isinstance(given, list | tuple) else [given]


def _whole(given: Any) -> Any:
    """The number, also if it comes as text, as from `--set`."""
    return int(given) if isinstance(given, str) and given.isdecimal() else given


FitNumber = Annotated[Literal[1, 2, 3], BeforeValidator(_whole)]


class RadiationSettings(Settings):
    shortwave: Shortwave = "asce"
    """Clear-sky transmissivity: from pressure and humidity, fixed at 0.72, or from pressure alone."""
    longwave: Longwave = "prata"
    """Whose emissivity of the clear sky."""
    reflect_longwave: bool = True
    """Whether the ground reflects 1 − ε of the sky's longwave. Calvo has it absorb all."""


class ComplementarySettings(RadiationSettings):
    form: Annotated[Literal["swir", "barton", "2008"], BeforeValidator(str)] = "swir"
    """Surface humidity from 2.13 µm reflectance, from soil moisture, or from temperatures alone."""
    rsat: Literal["fixed", "water", "vegetation"] = "fixed"
    """Reflectance of a saturated surface: `rsat_value`, or the day's mean where NDVI < 0 or NDVI ≥ 0.8."""
    rsat_value: float = Field(0.06, gt=0, le=1)
    """The fixed Rsat, and the fallback of the other two ways."""
    rsat_min_pixels: int = Field(30, ge=1)
    """With fewer pixels of water or vegetation, Rsat falls back to `rsat_value`."""
    priestley_taylor_alpha: float = Field(1.26, gt=0, le=2)
    """Evaporation of a wet surface over equilibrium evaporation."""
    cloudy_factor: float = Field(CLOUDY_FACTOR, ge=0, le=1)
    """Share of the clear-sky energy that arrives while a scan is cloudy."""
    daily: Literal["sinusoid", "carmona"] = "sinusoid"
    """From the overpass to the day. `carmona` takes the day's shortwave from the weather source, or else the scans."""


class NetRadiationSettings(Settings):
    case: Annotated[Literal["auto", "1", "2a", "2b", "2c", "3a", "3b"], BeforeValidator(str)] = "auto"
    """[What is measured](net-radiation.md#cases). `auto` takes 1, 2c or 3a, the first that the layers allow."""
    shortwave: Shortwave = "asce"
    """Clear-sky transmissivity in case 3."""
    longwave: Longwave | None = None
    """Another emissivity of the sky for cases 2 and 3."""
    daily: Literal["carmona", "seguin_itier", "rivas_carmona", "sobrino"] = "carmona"
    """The way to the 24-hour mean."""
    daytime: Literal["carmona", "samani2005", "samani2007", "sinusoid"] = "carmona"
    """The way to the positive part."""
    hours: Annotated[list[Annotated[int, Field(ge=0, le=23)]], BeforeValidator(_listed)] = Field(default=[9, 12, 15])
    """Hours of local solar time to map; 9, 12 and 15 unless set."""
    cloudy_factor: float = Field(CLOUDY_FACTOR, ge=0, le=1)
    """Share of the clear-sky energy that arrives while a scan is cloudy."""


class Place(Settings):
    latitude: Latitude
    longitude: Longitude


class SceneSettings(Settings):
    """Overrules the automatic choices for one date. Several anchors of a kind are averaged."""

    cold: Annotated[list[Place], BeforeValidator(_listed)] = Field(default=[])
    hot: Annotated[list[Place], BeforeValidator(_listed)] = Field(default=[])
    cold_fraction: float | None = Field(None, gt=0, le=1.5)
    """The cold anchor's ET over alfalfa reference ET."""
    hot_fraction: float | None = Field(None, ge=0, le=1)


class AnchorSettings(Settings):
    """Where anchors are looked for."""

    search_km: float = Field(30, gt=0)
    """From the nearest station, if the air comes from stations."""
    land_cover: Annotated[list[int], BeforeValidator(_listed)] = Field(default=[])
    """Classes of the `land_cover` layer that may hold an anchor. Left out: any, or WorldCover's grass and crops."""
    window: Literal[1, 3, 5, 7] = 3
    """The side, in cells, of the square that must be clear and homogeneous."""
    max_ndvi_range: float = Field(0.12, gt=0)
    """Highest less lowest NDVI in that square."""
    max_lst_range_k: float = Field(2.0, gt=0)
    least_cells: int = Field(400, ge=0)
    """With fewer homogeneous cells for an anchor, those two ranges are widened, up to threefold. 0 keeps them."""
    min_cold_ndvi: float = Field(0.4, ge=0, le=1)
    max_hot_ndvi: float = Field(0.35, ge=0, le=1)
    min_contrast_k: float = Field(3.0, gt=0)
    """The hot anchor must be this much warmer than the cold one."""


class MetricSettings(RadiationSettings):
    longwave: Longwave = "bastiaanssen"
    """Whose emissivity of the clear sky."""
    cold_fraction: float = Field(1.05, gt=0, le=1.5)
    """The cold anchor's ET over alfalfa reference ET, at full cover."""
    full_cover_lai: float = Field(3.0, ge=0)
    """A cold anchor with less leaf area takes 1.25 NDVI instead."""
    max_fraction: float = Field(1.5, ge=1)
    """Higher ET fractions, as over a cloud that the mask missed, are clipped and flagged."""
    station_vegetation_m: float = Field(0.12, gt=0, le=2)
    """The height of what grows around the station."""
    min_wind_ms: float = Field(0.3, gt=0, le=5)
    """A lighter wind at 2 m is raised to this, and flagged."""
    anchors: AnchorSettings = AnchorSettings()
    scenes: dict[date, SceneSettings] = Field(default={})
    """By local date."""
    line_slope: float | None = None
    """With `line_intercept_k`, the calibration itself, as `etcore points` needs it."""
    line_intercept_k: float | None = None

    @model_validator(mode="after")
    def _whole_line(self) -> Self:
        if (self.line_slope is None) != (self.line_intercept_k is None):
            raise ValueError("line_slope and line_intercept_k go together")
        return self


class PriestleyTaylorSettings(Settings):
    alpha: float = Field(1.26, gt=0, le=2)
    """Potential over equilibrium evaporation."""
    et: Literal["auto", "actual", "potential"] = "auto"
    """What `et_mm` is. `auto` is actual ET if anything gives soil moisture."""
    air: Literal["auto", "surface"] = "auto"
    """`surface` takes air temperature from the surface's, as Degano does. `auto` does so only without a daily mean."""
    soil_heat: Literal["zero", "moran"] = "zero"
    """Over a day or more, soil heat flux nearly cancels. Degano applies Moran's daytime formula."""


class LocalFit(Settings):
    """Corrections to `best` for one place, as `etcore calibrate` finds them. The defaults change nothing."""

    gain: float = Field(0, ge=-1, le=1)
    """The logarithm of a factor on ET."""
    canopy: float = Field(0, ge=-5, le=5)
    """Added to the log odds of the canopy's share."""
    soil: float = Field(0, ge=-5, le=5)
    """Added to those of the soil's."""
    green: float = Field(0, ge=-2, le=2)
    """Tilts ET towards the green season."""
    error_scale: float = Field(1, gt=0)
    """Widens or narrows the interval."""


class BestSettings(RadiationSettings):
    parameters: str | None = None
    """A file from `etcore calibrate`, whose values replace `local` and `fit`."""
    local: LocalFit = LocalFit()
    fit: FitNumber = LATEST_FIT
    """[Which fit](best.md#earlier-fits) runs. Left out: the latest, or 1 if `local` holds a correction."""
    history: bool = True
    """Whether a pixel or row draws on its other days and on the rain."""
    cloudy_factor: float = Field(CLOUDY_FACTOR, ge=0, le=1)
    """Share of the clear-sky energy that arrives while a scan is cloudy."""

    @model_validator(mode="after")
    def _corrections_without_a_fit_are_the_firsts(self) -> Self:
        if "fit" not in self.model_fields_set and self.local != LocalFit():
            object.__setattr__(self, "fit", 1)
        if self.fit == 1 and "longwave" not in self.model_fields_set:
            object.__setattr__(self, "longwave", "brutsaert")
        return self


class NoSettings(Settings):
    """`{}`."""


class Models(Settings):
    """The models to run. `{}` takes a model's defaults."""

    best: BestSettings | None = None
    complementary: ComplementarySettings | None = None
    metric: MetricSettings | None = None
    priestley_taylor: PriestleyTaylorSettings | None = None
    net_radiation: NetRadiationSettings | None = None
    reference_et: NoSettings | None = None
    """The weather source's daily reference ET."""
    mod16: NoSettings | None = None
    """NASA's product as it is, from `sources.comparison`."""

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

    @model_serializer(mode="wrap")
    def _only_chosen(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Or a model that is not chosen would be read back as one with its defaults."""
        return {name: settings for name, settings in dump(self).items() if settings is not None}

    def chosen(self) -> dict[str, Settings]:
        return {name: settings for name, settings in self if settings is not None}

    @classmethod
    def settings_of(cls, name: str) -> type[Settings]:
        return get_args(cls.model_fields[name].annotation)[0]
