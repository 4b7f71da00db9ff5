"""The stations and towers that a study is compared with."""

import hashlib
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from etcore.errors import suggestion
from etcore.physics.crops import CROP_COEFFICIENTS
from etcore.readers.tables.settings import RecordSettings
from etcore.readers.tables.sheet import plain_name
from etcore.schema import Latitude, Longitude, Settings
from etcore.values import Elevation, Location

Coefficient = Annotated[float, Field(ge=0, le=2)]


class GroundSite(RecordSettings):
    """A station or tower. [Validation](validation.md) describes each kind of reference."""

    name: str = Field(min_length=1, coerce_numbers_to_str=True)
    latitude: Latitude
    longitude: Longitude
    path: Location
    """Its table. `{name}` stands for the site's name."""
    reference: Literal["water_balance", "crop", "tower", "measured"]
    """What the maps are compared with."""
    elevation_m: Elevation | None = None
    """Needed for `water_balance` and `crop`."""
    capacity_mm: float | None = Field(None, gt=0, le=2000)
    """Field capacity less wilting point over the root zone. Needed for `water_balance`."""
    spin_up_days: int = Field(365, ge=0, le=36500)
    """How long before the period the balance starts."""
    kc: Coefficient | Literal["ndvi"] | None = None
    """The crop coefficient. Left out: from `cover`, or else 1."""
    cover: dict[str, Annotated[float, Field(gt=0)]] = Field(default={})
    """Each cover's share of the pixel, adding up to 1 or 100."""
    crop_coefficients: dict[str, Coefficient] = Field(default={})
    """For covers besides Calvo's, or in place of her values."""
    closure: Literal["bowen", "residual", "none"] = "bowen"
    """How a tower's energy balance is closed."""
    min_completeness: float = Field(0.8, gt=0, le=1)
    """The share of a day that a tower must have measured."""

    @model_validator(mode="before")
    @classmethod
    def _name_in_path(cls, given: Any) -> Any:
        if isinstance(given, dict) and isinstance(given.get("path"), str):
            return given | {"path": given["path"].replace("{name}", str(given.get("name")))}
        return given

    @model_validator(mode="after")
    def _complete(self) -> Self:
        needed = {"water_balance": ("elevation_m", "capacity_mm"), "crop": ("elevation_m",)}.get(self.reference, ())
        if missing := [key for key in needed if getattr(self, key) is None]:
            raise ValueError(f"the reference '{self.reference}' needs {' and '.join(missing)}")
        known = CROP_COEFFICIENTS | self.crop_coefficients
        if unknown := next((cover for cover in self.cover if cover not in known), None):
            raise ValueError(f"unknown cover '{unknown}'; {suggestion(unknown, known)}")
        total = sum(self.cover.values())
        if self.cover and not (0.98 <= total <= 1.02 or 98 <= total <= 102):
            raise ValueError(f"the shares of 'cover' add up to {total:g}, not to 1 or 100")
        if self.cover and self.kc is not None:
            raise ValueError("give either 'kc' or 'cover'")
        return self

    @property
    def key(self) -> str:
        """The name, made safe for a file."""
        letters = plain_name(self.name).encode("ascii", "ignore").decode()[:40]
        return f"{letters}_{hashlib.sha256(self.name.encode()).hexdigest()[:6]}".lstrip("_")


class Validation(Settings):
    sites: list[GroundSite] = Field(min_length=1)
    defaults: dict[str, Any] = Field(default={}, exclude=True)
    """Keys of a site, for every site that does not give them itself."""
    window: Literal[1, 3] = 1
    """The cell that holds the site, or the mean of the 3 × 3 cells around it."""
    min_days: int = Field(3, ge=1)
    """The days with both values that a monthly or seasonal pair needs."""

    @model_validator(mode="before")
    @classmethod
    def _with_defaults(cls, given: Any) -> Any:
        if not (
            isinstance(given, dict) and isinstance(given.get("defaults"), dict) and isinstance(given.get("sites"), list)
        ):
            return given

        def completed(site: dict[str, Any]) -> dict[str, Any]:
            overruled = ("kc", "cover") if site.keys() & {"kc", "cover"} else ()
            return {key: value for key, value in given["defaults"].items() if key not in overruled} | site

        return given | {"sites": [completed(site) if isinstance(site, dict) else site for site in given["sites"]]}

    @model_validator(mode="after")
    def _distinct_names(self) -> Self:
        names = [site.name for site in self.sites]
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise ValueError(f"two sites are named '{twice}'")
        return self


class Sensitivity(Settings):
    """Calvo's analysis of the complementary model, on the study's own pixels."""

    samples: int = Field(300, ge=20, le=100_000)
    seed: int = Field(0, ge=0)
