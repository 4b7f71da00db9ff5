"""ERA5, GLDAS, GLEAM, CERES and other weather on latitude–longitude grids, in etcore's names and units."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from etcore.errors import InputError, suggestion
from etcore.grid.geometry import Window
from etcore.grid.points import Points
from etcore.grid.regular import Grid
from etcore.layers.table import QUANTITIES, refuse_wrong_unit
from etcore.layers.unit_parser import readings
from etcore.layers.units import conversion
from etcore.physics import Array
from etcore.readers.cubes import MONTH_H, Cube
from etcore.readers.granule import Granule
from etcore.readers.weather_products import CF_NAMES, ERA5, WEATHER, WIND_PARTS, Variable, product_of

HOUR = np.timedelta64(1, "h")
_NEVER_NEGATIVE = ("shortwave_down_wm2", "precipitation_mm")
_ADDING_UP = ("shortwave_down_wm2", "longwave_down_wm2", "precipitation_mm")
_ERA5_LAND_DEGREES = 0.1
_TRACE_M = 1e-5
"""A total of rain may fall by less than this through the rounding of its values."""


class WeatherGrid(Granule):
    """A cube as layers. Fluxes come as means of their interval in W/m², and rain as the interval's total."""

    def __init__(
        self, cube: Cube, told: Sequence[Variable] = (), running: bool | None = None, usual: str | None = None
    ) -> None:
        """`told` adds to the product's variables or replaces them. `running` overrules what the values show.

        `usual` is the product of a file whose names are too common to tell one.
        """
        self._cube, self.path, self.times, self.synthetic = cube, cube.path, cube.times, cube.synthetic
        product, self._running = product_of(cube.names, usual), running
        self.day_shift_h = cube.day_shift_h
        self.product = product or CF_NAMES
        self.variables: dict[str, Variable] = {}
        self._stored: dict[str, list[str]] = {}
        own = [each for each in WEATHER.get(product or "", ()) if each.layer not in {one.layer for one in told}]
        for each in (*own, *told):
            variable = each if self.day_shift_h is None else replace(each, stamp="start", period_h=24)
            found = [self._named(pattern) for pattern in variable.names]
            if all(found):
                self.variables[variable.layer], self._stored[variable.layer] = variable, found
            elif any(found) and variable.layer == "wind_speed_ms":
                part = WIND_PARTS[bool(found[1])]
                self.variables[part], self._stored[part] = variable, ["".join(found)]
        self.layers, self.names = list(self.variables), cube.names
        if not self.layers:
            wanted = (name for variable in told for name in variable.names)
            hint = suggestion(next(wanted, ""), cube.names, listing="it holds")
            raise InputError(f"{self.path}: has no variable of a known product or of 'variables'; {hint[:400]}")
        if not self.times and self.layers != ["elevation_m"]:
            raise InputError(f"{self.path}: has no time axis, and no date in its name")
        if (np.diff(self.stamps) <= 0 * HOUR).any():
            raise InputError(f"{self.path}: its times are not in order")

    def close(self) -> None:
        self._cube.close()

    def geometry(self, layer: str) -> Grid | Points:
        return self._cube.geometry(self._stored[layer][0])

    def read(self, layer: str, window: Window, step: int = 0) -> Array:
        if not self.is_running(layer):
            return self.block(layer, slice(step, step + 1), window)[0]
        steps = slice(max(step - 1, 0), step + 1)
        return by_the_hour(self.stamps[steps], self.block(layer, steps, window))[-1]

    @cached_property
    def stamps(self) -> Array:
        return np.array(self.times, "datetime64[s]")

    def period_h(self, layer: str) -> float:
        """The hours that each of a layer's steps stands for."""
        if self.is_running(layer) and len(self.times) > 1:
            return min(float(np.diff(self.stamps).min() / HOUR), 24)
        if stated := self.variables[layer].period_h or self._cube.step_h:
            return stated
        if named := re.search(r"_(daily|\dh|mon)$", self._stored[layer][0]):
            return {"daily": 24, "mon": MONTH_H}.get(named[1]) or float(named[1][0])
        if len(self.times) > 1:
            spacing = float(np.diff(self.stamps).min() / HOUR)
            return min(spacing, 6) if self.product == ERA5 else spacing
        return 1 if self.product == ERA5 else 24

    def middles(self, layer: str) -> Array:
        """The middle of each step's interval. A stamp anywhere within an hour or a day stands for all of it."""
        length = np.timedelta64(round(3600 * self.period_h(layer)), "s")
        match self.variables[layer].stamp or ("start" if self.period_h(layer) >= 24 else "instant"):
            case "start":
                return self.stamps - (self.stamps - self.stamps.astype("datetime64[D]")) % length + length // 2
            case "end":
                return self.stamps - length // 2
        return self.stamps

    def block(self, layer: str, steps: slice, window: Window) -> Array:
        """A layer's values along time, rows and columns. A running total is still one, in an hour's unit."""
        parts = [self._converted(layer, name, self._cube.block(name, steps, window)) for name in self._stored[layer]]
        values = np.hypot(*parts) if layer == "wind_speed_ms" and len(parts) == 2 else np.sum(parts, axis=0)
        if layer in _NEVER_NEGATIVE:
            values = np.where((values < 0) & (values > -1), 0, values)  # unpacked zeros
        if not self.is_running(layer) and layer not in WIND_PARTS:
            origin = f"{self.path}, '{self._stored[layer][0]}'"
            refuse_wrong_unit(layer, values, origin=origin, advice="set its 'unit' under 'variables'")
        return values

    def check(self, layer: str, *, values: bool) -> None:
        """Refuse a unit that is not the layer's and, with `values`, a first step that lies outside its range."""
        for name in self._stored[layer]:
            self._converted(layer, name, np.empty(0))
        if values:
            self.block(layer, slice(1), Window.whole(self.geometry(layer).shape))

    def is_running(self, layer: str) -> bool:
        """Whether it adds up through the UTC day, as ERA5-Land's fluxes do under the same names as ERA5's."""
        return self.product == ERA5 and self.variables[layer].stamp == "end" and self._runs

    def skips_hours(self, layer: str) -> bool:
        """Whether the steps never add up to a whole day, as in an order of some of ERA5's hours."""
        if self.product != ERA5 or self.day_shift_h is not None or np.ptp(self.stamps) < 23 * HOUR:
            return False
        hours = set((self.stamps - self.stamps.astype("datetime64[D]")) // HOUR)
        return 0 not in hours if self.is_running(layer) else len(hours) * self.period_h(layer) < 24

    @cached_property
    def shown_to_run(self) -> bool | None:
        """Whether the values are running totals, or None if they cannot tell, as those of a dry spell cannot.

        ERA5's hourly sunlight and rain fall now and then within a day. A running total never does.
        """
        layer = next((name for name in _ADDING_UP if name in self.layers), None)
        if self._running is not None or layer is None or self.product != ERA5:
            return self._running
        height, width = self.geometry(layer).shape
        for steps in (slice(first, first + 240) for first in range(0, len(self.times), 240)):
            same_day = np.diff((self.stamps[steps] - HOUR).astype("datetime64[D]")) < HOUR
            values = self._cube.block(self._stored[layer][0], steps, Window(height // 2, height // 2 + 1, 0, width))
            changes, noise = np.diff(values, axis=0)[same_day], max(1e-3 * np.nanmax(values, initial=0), _TRACE_M)
            if (changes < -noise).any():
                return False
            if same_day.sum() >= 22 and (changes > noise).any():
                return True
            if np.isnan(values).all() or not same_day.any():  # at sea, or with one step a day
                break
        return None

    @cached_property
    def _runs(self) -> bool:
        """Whether the file's fluxes are running totals, as its values show or else as its grid suggests."""
        if self.shown_to_run is not None:
            return self.shown_to_run
        grid = self.geometry(next(name for name in (*_ADDING_UP, *self.layers) if name in self.layers))
        return isinstance(grid, Grid) and abs(abs(grid.dx) - _ERA5_LAND_DEGREES) < 0.005

    def _named(self, pattern: str) -> str:
        """The first alternative of the pattern that the file has; empty if none."""
        choices = re.split(r"\|(?![^(]*\))", pattern)
        return next((name for choice in choices for name in self._cube.names if re.fullmatch(choice, name)), "")

    def _converted(self, layer: str, name: str, values: Array) -> Array:
        variable = self.variables[layer]
        unit = variable.unit or self._cube.unit(name)
        try:
            if variable.per is None:
                hours = 1 if self.is_running(layer) else self.period_h(layer)
                return np.asarray(conversion(variable.layer, unit, hours=hours)(values))
            if readings(variable.per[0])[0] in readings(unit):
                is_of_a_day = variable.per[0] == "J m-2" and self.day_shift_h is not None
                return values * variable.per[1] / (24 if is_of_a_day else 1)
        except InputError:
            pass
        raise InputError(
            f"{self.path}: '{name}' is in '{unit}', which cannot be turned into {QUANTITIES[variable.layer].unit} "
            f"for {variable.layer}; set its 'unit' under 'variables'"
        )


def by_the_hour(stamps: Array, totals: Array) -> Array:
    """Hourly values from ERA5-Land's totals, which start afresh after 00:00 UTC. NaN without the total before."""
    since_h = (stamps - (stamps - HOUR).astype("datetime64[D]")) / HOUR
    elapsed_h = np.diff(stamps, prepend=stamps[:1] - 24 * HOUR) / HOUR
    shape = (-1, *[1] * (totals.ndim - 1))
    afresh = ((since_h == 1) | (since_h == elapsed_h)).reshape(shape)
    before = np.where((elapsed_h < since_h).reshape(shape), np.roll(totals, 1, axis=0), np.nan)
    return np.where(afresh, totals / since_h.reshape(shape), (totals - before) / elapsed_h.reshape(shape))
