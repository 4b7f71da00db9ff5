"""MOD07 soundings, reduced to the air at the ground."""

import re

from etcore.errors import InputError
from etcore.grid.geometry import Window
from etcore.layers.table import refuse_wrong_unit
from etcore.physics import Array, profile
from etcore.readers.hdfeos import HdfEos
from etcore.readers.modis import ModisGranule
from etcore.readers.products import MOD07_LEVELS_HPA

LEVEL_METHODS = {
    "lowest": profile.from_lowest_level,
    "calvo": profile.from_1000_or_950_hpa,
    "girolimetto": profile.from_950_hpa,
}
_AT_GROUND = ("air_temperature_k", "dew_point_k")
_PROFILES = ("temperature_profile_k", "dew_point_profile_k")


class ProfileGranule(ModisGranule):
    """A swath of soundings. The layout is the specification's, so names, units and ranges are all checked."""

    def __init__(self, file: HdfEos, level: str = "lowest") -> None:
        super().__init__(file)
        self._reduce = LEVEL_METHODS[level]
        self._reduced: dict[Window, Array] = {}
        self._check_levels()
        for field in self._table.fields:
            if field.layer in (*_PROFILES, "pressure_kpa") and field.layer not in self._fields:
                raise InputError(f"{self.path}: has no layer '{field.stored}'")
        for layer in _PROFILES:
            self._check_profile(self._fields[layer].stored)
        self.layers = [*_AT_GROUND, *(layer for layer in self.layers if layer not in _PROFILES)]

    def read(self, layer: str, window: Window, step: int = 0) -> Array:
        if layer not in _AT_GROUND:
            return super().read(layer, window)
        if window not in self._reduced:
            temperature, dew_point, pressure = (self.read(name, window) for name in (*_PROFILES, "pressure_kpa"))
            self._check_values("pressure_kpa", pressure)
            self._check_values("air_temperature_k", temperature[MOD07_LEVELS_HPA.index(500) :])
            self._check_values("dew_point_k", dew_point[MOD07_LEVELS_HPA.index(500) :])
            levels = [level / 10 for level in MOD07_LEVELS_HPA]
            self._reduced[window] = self._reduce(profile.Sounding(levels, temperature, dew_point, pressure))
        return self._reduced[window][_AT_GROUND.index(layer)].copy()

    def _check_levels(self) -> None:
        stated = re.findall(r"\d+(?:\.\d*)?", str(self._file.attributes.get("Pressure_Levels", "")))
        if stated and tuple(map(float, stated)) != MOD07_LEVELS_HPA:
            raise InputError(
                f"{self.path}: has the pressure levels {', '.join(stated)}, not MOD07's 20 from 5 to 1000 hPa"
            )

    def _check_profile(self, dataset: str) -> None:
        unit = str(self._file.dataset_attributes(dataset).get("units", "K")).strip("\0 ")
        if unit.lower() not in ("k", "kelvin", "degrees kelvin"):
            raise InputError(f"{self.path}: '{dataset}' is in {unit}, but a temperature in K is expected")
        if (shape := self._file.shapes[dataset])[:-2] != (len(MOD07_LEVELS_HPA),):
            raise InputError(f"{self.path}: '{dataset}' has the shape {shape}, but 20 levels are expected first")

    def _check_values(self, layer: str, values: Array) -> None:
        refuse_wrong_unit(layer, values, origin=str(self.path), advice="its scale_factor or add_offset is not MOD07's")
