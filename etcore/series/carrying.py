"""The two ways in which a model's views become every day's ET: as fractions of the demand, or by `best`'s series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from etcore.flags import Flag
from etcore.layers.stack import flagged
from etcore.models import best
from etcore.models.settings import BestSettings
from etcore.models.uncertainty import Errors
from etcore.physics import Array
from etcore.series import best as series
from etcore.series import filling
from etcore.series.settings import Filling

BARE_NDVI, FULL_NDVI = 0.15, 0.85
FULL_FRACTION = 1.05
"""Of alfalfa reference ET, for a full and watered crop, as at METRIC's cold anchor (Allen et al. 2007)."""
GREEN_FRACTION = FULL_FRACTION - 0.15
"""What leaves add to that of bare soil (Allen et al. 1998, table 17)."""


class Given(NamedTuple):
    """What is known of some cells, as layers by day and cell. Days are whole numbers."""

    view_days: Sequence[int]
    views: Mapping[str, Array]
    wanted: Sequence[int]
    own: Mapping[str, Array]
    """Of the wanted days: their weather, and their maps' layers, which are NaN on a day without a map."""
    ground: Mapping[str, Array]
    """By cell alone: what holds on all these days, such as `is_lake`."""


class Carried(NamedTuple):
    layers: dict[str, Array]
    """By wanted day and cell, with `et_mm` and `days_to_observation` among them."""
    is_held: Array
    """Whether there was an observation on one side only."""
    seen: Array
    """By observed day and cell, whether the observation was used."""
    remarks: Array | int = 0
    """More bits for `flag`."""


class Carrier(Protocol):
    @property
    def view_layers(self) -> Sequence[str]: ...

    @property
    def own_layers(self) -> Sequence[str]: ...

    def days(self, given: Given) -> Carried: ...


@dataclass(frozen=True)
class Fractions:
    """An observed day keeps its value, and any other gets the carried fraction of its own demand."""

    settings: Filling
    errors: Errors | None
    follows_ndvi: bool = False
    """Whether the fraction bends with the NDVI that another satellite saw between the observations."""

    @property
    def view_layers(self) -> Sequence[str]:
        return ("et_fraction", "ndvi") if self.follows_ndvi else ("et_fraction",)

    @property
    def own_layers(self) -> Sequence[str]:
        return ("et_mm", "et_sd_mm") if self.errors else ("et_mm",)

    def days(self, given: Given) -> Carried:
        fraction, away, is_held = self._filled(given, given.views["et_fraction"])
        if self.follows_ndvi:
            fraction = self._bent(given, fraction)
        demand, gap = given.own["demand_mm"], np.isnan(given.own["et_mm"])
        et = np.where(gap, fraction * demand, given.own["et_mm"])
        layers = {"et_mm": et, "days_to_observation": np.where(gap, away, np.float32(0))}
        if self.errors:
            carried_sd = self.errors.sd_mm(et_mm=et, demand_mm=demand, days_away=np.minimum(away, 999))
            layers["et_sd_mm"] = np.where(gap, carried_sd, given.own["et_sd_mm"])
        return Carried(layers, is_held, ~np.isnan(given.views["et_fraction"]))

    def _filled(self, given: Given, observed: Array) -> filling.Filled:
        method = filling.METHODS[self.settings.method or "linear"]
        found = method(given.view_days, observed, given.wanted, self.settings.reach_days)
        return filling.Filled(*map(np.array, zip(*found, strict=True)))

    def _bent(self, given: Given, fraction: Array) -> Array:
        """Adds what the greenness of all views has over that of the observations alone, so these keep their values."""
        green = GREEN_FRACTION * np.clip((given.views["ndvi"] - BARE_NDVI) / (FULL_NDVI - BARE_NDVI), 0, 1)
        when_observed = np.where(np.isnan(given.views["et_fraction"]), np.float32(np.nan), green)
        added = np.nan_to_num(self._filled(given, green).values - self._filled(given, when_observed).values)
        return np.asarray(np.clip(fraction + added, np.minimum(fraction, 0), np.maximum(fraction, FULL_FRACTION)))


@dataclass(frozen=True)
class History:
    """Every day, observed or not, comes from the cell's views around it and from the weather before it."""

    settings: Filling
    model: BestSettings
    view_layers = best.VIEW
    own_layers = ()

    def days(self, given: Given) -> Carried:
        view_days, views, wanted, own, ground = given
        place = {name: values[None] for name, values in ground.items()}
        found = series.series_of(view_days, views, wanted, {**own, **place}, self.settings.reach_days)
        layers = series.days_of(found.state, self.model) | series.remarks_on(found.state, self.model)
        layers["days_to_observation"] = found.state.days_to_observation
        layers["open_water_mm"] = np.where(
            ground["is_lake"], best.fit_of(self.model).open_water * own["demand_mm"], np.float32(np.nan)
        )
        row_of, none = {day: row for row, day in enumerate(view_days)}, np.zeros_like(ground["is_lake"])
        layers["dropped_view_days"] = np.array(
            [found.is_dropped[row_of[day]] if day in row_of else none for day in wanted]
        )
        remarks = flagged(own["air_is_bridged"], Flag.WEATHER_ESTIMATED)
        remarks |= flagged(np.isnan(own["precipitation_mm"]), Flag.INPUT_LEFT_OUT)
        return Carried(layers, found.is_held, found.is_used, remarks)
