"""A Landsat scene as layers."""

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from etcore.flags import Flag
from etcore.grid.geometry import Window
from etcore.grid.regular import Grid
from etcore.layers.stack import Stack
from etcore.layers.table import LANDSAT_BANDS
from etcore.physics import Array, Values, atmosphere, sun, surface
from etcore.readers.granule import Granule
from etcore.readers.landsat.bands import ESPA_SCALE, QUALITY_BAND, THERMAL, Bands
from etcore.readers.landsat.bundle import open_bundle
from etcore.readers.landsat.sensors import QUALITY
from etcore.readers.landsat.settings import Preparation
from etcore.readers.screening import SPECK_MARGIN, with_cloud_buffer

STANDARD_AIR = {"pressure_kpa": 101.3, "vapour_pressure_kpa": 1.5}
"""For looking at a scene outside a study."""
DARKEST_REFLECTANCE = -0.05
"""Corrections overshoot over water and shade. Down to this, a reflectance is taken as 0."""


def surface_reflectances(above_air: Mapping[str, Array], **air: Values) -> dict[str, Array]:
    """Surface reflectances and albedo (Tasumi et al. 2008), from the layers `…_toa`, `cos_zenith` and two pressures.

    Their band 7 stands for all sunlight beyond 1.9 µm, and was fitted with a negative path reflectance. That serves
    the albedo, but makes black ground reflect 0.02, a third of Rsat. So `swir2130` is corrected for absorption alone.
    """
    bands = {
        band: _floored(atmosphere.reflectance_tasumi(band, above_air[f"{band}_toa"], **air)) for band in LANDSAT_BANDS
    }
    swir = _floored(bands["swir2130"] - atmosphere.reflectance_tasumi("swir2130", 0.0, **air))
    return bands | {"albedo": np.asarray(surface.albedo_tasumi(bands)), "swir2130": swir}


class LandsatScene(Granule):
    def __init__(self, path: Path, preparation: Preparation | None = None) -> None:
        self.path, self._settings = path, preparation or Preparation()
        self._bundle = open_bundle(path)
        self.about = about = self._bundle.metadata
        self.product, self.times, self.version = (
            about.product,
            [about.time],
            f"{about.level} {about.collection} {about.name}",
        )
        self._chain = self._settings.correction if about.level == 1 else "level2"
        self._cos_zenith = math.sin(math.radians(about.number("SUN_ELEVATION")))
        self.bands = Bands(path, self._bundle, espa=self._chain == "espa")
        self.synthetic, self._last = self.bands.synthetic, dict[Window, Stack]()
        self.layers = [
            *["lst_k"] * about.has_temperature,
            "ndvi",
            "lai",
            "albedo",
            "emissivity",
            *LANDSAT_BANDS,
            "overpass_utc_h",
        ]
        self.layers += ["brightness_temperature_k"] * (about.level == 1)
        self.layers += [f"{band}_toa" for band in LANDSAT_BANDS if self._chain == "tasumi"]

    def close(self) -> None:
        self.bands.close()

    def geometry(self, layer: str) -> Grid:
        return self.bands.grid

    def read(self, layer: str, window: Window, step: int = 0) -> Array:
        return self._in_standard_air(window).layers[layer].copy()

    def screened(self, layer: str, window: Window, step: int = 0) -> tuple[Array, Array]:
        stack = self._in_standard_air(window)
        return np.where(stack.flag & Flag.CLOUD_AT_OVERPASS, np.nan, stack.layers[layer]), stack.flag

    def prepared(self, window: Window) -> Stack:
        """The layers that need no weather, with cloud flagged but not dropped.

        A gap in any reflective band is a gap in all layers. A gap in the thermal band costs only the temperature.
        """
        counts = {band: self.bands.counts(band, window) for band in LANDSAT_BANDS}
        flag = self._quality(window)
        empty = np.isnan(sum(counts.values())) | (flag & Flag.NO_SURFACE_DATA > 0)
        bands = {band: self._reflectance(band, counts[band]) for band in LANDSAT_BANDS}
        red, nir = bands["red"], bands["nir"]
        ndvi, lai = np.clip(surface.ndvi(red=red, nir=nir), -1, 1), surface.leaf_area_index(red=red, nir=nir)
        if self._settings.correction == "dark_object":
            ends = {"bare_ndvi": self._settings.bare_ndvi, "full_ndvi": self._settings.full_ndvi}
            narrow = broad = surface.emissivity_from_cover(ndvi=ndvi, **ends)
            bands["albedo"] = np.asarray(surface.albedo_liang_landsat(bands))
        else:
            narrow, broad = surface.emissivities_tasumi(lai=lai, ndvi=ndvi)
            bands["albedo"] = np.asarray(surface.albedo_tasumi(bands))
        if self._chain == "tasumi":
            bands = {f"{band}_toa": bands[band] for band in LANDSAT_BANDS}
        layers = {"ndvi": ndvi, "lai": lai, "emissivity": broad, **bands}
        if self.about.has_temperature:
            layers |= self._temperatures(self.bands.counts(THERMAL, window), narrow)
        layers["overpass_utc_h"] = self.utc_h
        kept = {name: np.where(empty, np.float32(np.nan), values) for name, values in layers.items()}
        return Stack(np.where(empty, np.int32(0), flag), kept)

    def _in_standard_air(self, window: Window) -> Stack:
        if window not in self._last:
            stack = self.prepared(window)
            if self._chain == "tasumi":
                stack.layers |= surface_reflectances(stack.layers, cos_zenith=self._cos_zenith, **STANDARD_AIR)
            self._last = {window: stack}
        return self._last[window]

    def _reflectance(self, band: str, counts: Array) -> Array:
        """A band's reflectance at the surface or, in Tasumi's chain, which needs the day's air, above it."""
        if self._chain == "espa":
            return _floored(counts * ESPA_SCALE)
        gain, offset = self._reflectance_line(band)
        if self._chain == "tasumi":
            return counts * gain + offset
        wavelength = self.about.sensor.wavelengths_um[LANDSAT_BANDS.index(band)]
        if self._chain == "level2" or wavelength > 1:
            return _floored(counts * gain + offset)
        darkest = self.bands.darkest(band) * gain + offset
        return _floored(
            atmosphere.reflectance_dark_object(
                counts * gain + offset, darkest=darkest, wavelength_um=wavelength, cos_zenith=self._cos_zenith
            )
        )

    def _reflectance_line(self, band: str) -> tuple[float, float]:
        about, number = self.about, self.about.sensor.number_of(band)
        if f"REFLECTANCE_MULT_BAND_{number}" in about.values or not about.sensor.sunlight or about.level == 2:
            gain, offset = (about.number(f"REFLECTANCE_{term}_BAND_{number}") for term in ("MULT", "ADD"))
            return (gain, offset) if about.level == 2 else (gain / self._cos_zenith, offset / self._cos_zenith)
        nearness = sun.solar_day(np.datetime64(about.time.date()), latitude=0.0, longitude=0.0).inverse_distance_squared
        sunlight = about.sensor.sunlight[LANDSAT_BANDS.index(band)] * float(nearness) * self._cos_zenith / math.pi
        gain, offset = about.radiance_line(number)
        return gain / sunlight, offset / sunlight

    def _temperatures(self, counts: Array, emissivity: Values) -> dict[str, Values]:
        about, band = self.about, self.bands.thermal
        if about.level == 2:
            gain, offset = (about.number(f"TEMPERATURE_{term}_BAND_{band}") for term in ("MULT", "ADD"))
            return {"lst_k": counts * gain + offset}
        if f"K1_CONSTANT_BAND_{band}" in about.values or about.sensor.planck is None:
            k1, k2 = (about.number(f"K{n}_CONSTANT_BAND_{band}") for n in (1, 2))
        else:
            k1, k2 = about.sensor.planck
        gain, offset = about.radiance_line(band)
        air = self._settings.thermal_by_date.get(about.time.date(), self._settings.thermal)
        emitted = atmosphere.emitted_radiance(counts * gain + offset, emissivity=emissivity, **air.model_dump())
        return {
            "lst_k": atmosphere.planck_temperature(emitted, k1=k1, k2=k2),
            "brightness_temperature_k": atmosphere.planck_temperature(counts * gain + offset, k1=k1, k2=k2),
        }

    def _quality(self, window: Window) -> Array:
        if QUALITY_BAND not in self.bands.names:
            return np.zeros(window.shape, np.int32)
        reach = round(self._settings.cloud_buffer_m / self.bands.grid.cell_m)
        wider = window.widened(reach + SPECK_MARGIN, self.bands.grid.shape)
        codes, masks = self.bands.counts(QUALITY_BAND, wider), QUALITY[self.about.collection].masks
        where = {bit: np.logical_or.reduce([codes & mask == mask for mask in masks[bit]]) for bit in masks}
        return with_cloud_buffer(where, reach)[window.within(wider)]


def _floored(reflectance: Values) -> Array:
    return np.where(reflectance >= DARKEST_REFLECTANCE, np.maximum(reflectance, 0), reflectance)
