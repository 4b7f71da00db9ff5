"""The settings of the `modis` source."""

from typing import Literal, Self

from pydantic import model_validator

from etcore.sources.settings import TiledSource


class ModisSource(TiledSource):
    """Surface layers from MODIS tiles."""

    kind: Literal["modis"]
    satellite: Literal["terra", "aqua", "both"] | None = None
    """`both` takes Aqua where Terra saw no ground. Left out: Terra, or Aqua if only Aqua's temperatures are there."""
    products: Literal["daily", "level1b", "16day", "8day", "8day_250m"] = "daily"
    """Which [products](sources.md#modis) give temperature, NDVI and albedo. The last two make a map every 8 days."""
    provider: Literal["nasa", "planetary_computer"] = "nasa"
    """Where downloads come from. The second gives [the region's window alone](sources.md#modis), with no login."""
    night: bool | None = None
    """Whether the night's temperature is read too. Left out: if `priestley_taylor` is among the models."""
    max_lst_error_k: Literal[1, 2, 3] | None = 3
    """Drop temperatures whose stated error is larger; `null` keeps all."""
    albedo_over_cos_zenith: bool = False
    """Divide MOD09GA's albedo by the cosine of the solar zenith, as Calvo does."""

    @model_validator(mode="after")
    def _provider_has_a_part(self) -> Self:
        if self.path and self.provider != "nasa":
            raise ValueError("'provider' is for downloads, so it does not go with a 'path'")
        if self.products == "level1b" and self.provider != "nasa":
            raise ValueError("the Planetary Computer has no Level 1B; leave out 'provider', or choose other products")
        return self

    @property
    def sounder(self) -> str:
        return self.satellite or "terra"

    @property
    def is_composite(self) -> bool:
        return self.products.startswith("8day")
