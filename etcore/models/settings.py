"""The choices within each model."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from etcore.schema import Settings


class RadiationSettings(Settings):
    shortwave: Literal["asce", "calvo", "carmona"] = "asce"
    """Clear-sky transmissivity: from pressure and humidity, fixed at 0.72, or from pressure alone."""
    longwave: Literal["prata", "brutsaert", "swinbank", "carmona", "bastiaanssen"] = "prata"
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
    cloudy_factor: float = Field(0.33, ge=0, le=1)
    """Share of the clear-sky energy that arrives while a scan is cloudy."""
