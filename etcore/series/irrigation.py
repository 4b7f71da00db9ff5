"""The root-zone balance on maps: each day's irrigation, and the soil's water that one step leaves to the next."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from etcore.grid.geometry import Window
from etcore.layers.stack import Stack
from etcore.period import Period
from etcore.physics import Array
from etcore.series import root_zone
from etcore.series.settings import Irrigation
from etcore.store.map_file import MapFile
from etcore.store.rounding import rounded
from etcore.store.weather_file import CoarseWeather

SOIL = "soil.nc"
WATERS = ("soil_water_mm", "soil_from_empty_mm")
"""What the soil holds, and what it would hold had it begun empty. While they differ, the first day's guess shows."""


@dataclass(frozen=True)
class Soil:
    settings: Irrigation
    before: Path | None
    """The folder of the same piece's step before. The first step has none, and takes the lead-in's weather."""
    lead_in: Period
    lead_in_weather: list[Path]

    def irrigate(self, days: Stack, is_lake: Array, rows: slice, window: Window) -> Stack:
        """Adds `et_irrigation_mm` to the days of some `rows` of a piece, and gives the soil's water at their end.

        `window` is where those rows lie on the study's grid. A lake draws on no soil.
        """
        et = np.maximum(days.layers["et_mm"], 0) * ~is_lake
        rain = days.layers.setdefault("precipitation_mm", np.full_like(et, np.nan))
        mornings = self._morning(rows, window)
        days_of = [
            root_zone.through_days(water, rain_mm=rain, et_mm=et, capacity_mm=self.settings.capacity_mm)
            for water in (mornings[:1] if np.array_equal(mornings[0], mornings[1]) else mornings)
        ]
        days.layers["et_irrigation_mm"] = rounded("et_irrigation_mm", days_of[0].irrigation_mm)
        days.layers["soil_water_guessed_days"] = days_of[-1].irrigation_mm > days_of[0].irrigation_mm
        evenings = days_of[0].soil_water_mm[-1], days_of[-1].soil_water_mm[-1]
        return Stack(np.zeros(window.shape, np.int32), dict(zip(WATERS, evenings, strict=True)))

    def _morning(self, rows: slice, window: Window) -> list[Array]:
        if self.before:
            with MapFile(self.before / SOIL) as file:
                return [file.layer(name, rows) for name in WATERS]
        weather, water = self._first_water
        first = water.take(weather.cells(*np.ogrid[window.slices]), mode="clip")
        return [first, first * (self.settings.initial_share is not None)]

    @cached_property
    def _first_water(self) -> tuple[CoarseWeather, Array]:
        """The lead-in's weather, and the first day's water in each of its cells."""
        weather = CoarseWeather.read(self.lead_in_weather, only=["precipitation_mm"])
        rain = (
            weather.on(self.lead_in.days)["precipitation_mm"]
            if weather.layers and self.lead_in.days
            else np.zeros((0, 1))
        )
        return weather, root_zone.first_water_mm(rain, self.settings)
