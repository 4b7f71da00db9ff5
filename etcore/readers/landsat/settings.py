"""How a Landsat scene becomes layers."""

from datetime import date
from typing import Literal, Self

from pydantic import Field, model_validator

from etcore.schema import Settings


class ThermalAir(Settings):
    """The air in the thermal band, for Level 1. The defaults are METRIC's."""

    transmissivity: float = Field(0.866, gt=0, le=1)
    upwelling: float = Field(0.91, ge=0, le=10)
    """Path radiance, W/m²/sr/µm."""
    downwelling: float = Field(1.32, ge=0, le=15)
    """The sky's radiance, W/m²/sr/µm."""


class Preparation(Settings):
    correction: Literal["tasumi", "dark_object", "espa"] = "tasumi"
    """METRIC's chain, Carmona's, or METRIC's with ESPA's `sr_band` files. At Level 2 it sets albedo and emissivity."""
    cloud_buffer_m: float = Field(150, ge=0, le=3000)
    """Cells this near a cloud or its shadow are dropped too."""
    thermal: ThermalAir = ThermalAir()
    thermal_by_date: dict[date, ThermalAir] = Field(default={})
    """By the scene's UTC date, in place of `thermal`."""
    bare_ndvi: float = Field(0.2, ge=-1, le=1)
    """With `dark_object`, emissivity rises from this NDVI…"""
    full_ndvi: float = Field(0.9, ge=-1, le=1)
    """…to this one."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.full_ndvi <= self.bare_ndvi:
            raise ValueError("full_ndvi must be above bare_ndvi")
        return self
