"""The models' arithmetic against PT-JPL's and pyTSEB's, on the same pixels, in CPU time."""

import time
from collections.abc import Callable
from datetime import date
from functools import partial

import numpy as np

from benchmarks import peers
from etcore.layers.stack import Stack
from etcore.models import model_named
from etcore.models.blocks import BLOCK_CELLS, by_blocks
from etcore.models.metric.balance import sensible_heat
from etcore.models.metric.surface import Surface
from etcore.models.result import Result
from etcore.models.settings import Models
from etcore.physics import Array, air
from etcore.physics.sun import SolarDay, solar_day

DAY = date(2019, 1, 15)
RANGES = {
    "lst_k": (298, 320),
    "emissivity": (0.96, 0.99),
    "albedo": (0.12, 0.25),
    "ndvi": (0.1, 0.9),
    "nir": (0.2, 0.45),
    "swir2130": (0.05, 0.25),
    "view_time_h": (10, 11.5),
    "air_temperature_k": (293, 303),
    "vapour_pressure_kpa": (0.8, 2.2),
    "pressure_kpa": (95, 101),
    "cloud_fraction": (0, 0.6),
    "scan_coverage": (0.9, 1),
}


def scene(side: int) -> tuple[Stack, tuple[Array, Array]]:
    """Layers in single precision, as they are stored, and their longitudes and latitudes."""
    random, shape = np.random.default_rng(0), (side, side)
    layers = {name: random.uniform(*ends, shape).astype(np.float32) for name, ends in RANGES.items()}
    longitude, latitude = np.meshgrid(
        np.linspace(-70, -58, side, dtype=np.float32), np.linspace(-30, -40, side, dtype=np.float32)
    )
    return Stack(np.zeros(shape, np.int32), layers), (longitude, latitude)


def tuned(name: str, stack: Stack, lonlat: tuple[Array, Array]) -> Array:
    """As the workflow runs a model: the sun, radiation, soil heat flux, ET, its flags and all."""
    model, settings = model_named(name), Models.settings_of(name)()

    def block(part: Stack, sun: SolarDay) -> Result:
        return model.run(part, settings, sun)

    return by_blocks(block, stack, DAY, lonlat).layers["et_mm"]


def plain(name: str, stack: Stack, lonlat: tuple[Array, Array]) -> Array:
    """In double precision and in one piece."""
    sun = solar_day(np.datetime64(DAY), longitude=lonlat[0].astype(float), latitude=lonlat[1].astype(float))
    double = Stack(stack.flag, {name: values.astype(float) for name, values in stack.layers.items()})
    return model_named(name).run(double, Models.settings_of(name)(), sun).layers["et_mm"]


def least_cpu_s(action: Callable[[], object], tries: int) -> float:
    times = []
    for _ in range(tries):
        started = time.process_time()
        action()
        times.append(time.process_time() - started)
    return min(times)


def measure() -> dict[str, float]:
    stack, lonlat = scene(1200)
    given = {name: values.astype(float) for name, values in stack.layers.items()}
    inputs = {"NDVI": given["ndvi"], "emissivity": given["emissivity"], "albedo": given["albedo"]}
    inputs |= {"ST_C": given["lst_k"] - air.ZERO_CELSIUS_K, "Ta_C": given["air_temperature_k"] - air.ZERO_CELSIUS_K}
    inputs |= {"RH": given["vapour_pressure_kpa"] / air.saturation_vapour_pressure(given["air_temperature_k"])}
    inputs |= {
        name: np.full(stack.flag.shape, value)
        for name, value in (("SWin_Wm2", 850.0), ("Topt_C", 25.0), ("fAPARmax", 0.8))
    }
    found = {"ptjpl_s": least_cpu_s(partial(peers.ptjpl, **inputs), 5)}
    for name in ("complementary", "best"):
        found[f"{name}_s"] = least_cpu_s(partial(tuned, name, stack, lonlat), 5)
        found[f"{name}_from_float64_um"] = 1000 * float(
            np.abs(tuned(name, stack, lonlat) - plain(name, stack, lonlat)).max()
        )
    found["kernel_vs_ptjpl"] = found["ptjpl_s"] / max(found["complementary_s"], found["best_s"])
    return found | _against_oseb()


def _against_oseb() -> dict[str, float]:
    layers = {name: values.ravel() for name, values in scene(2000)[0].layers.items()}
    roughness, wind = 0.005 + 0.1 * layers["ndvi"] ** 3, np.full_like(layers["ndvi"], 2)

    def ours() -> None:
        for start in range(0, wind.size, BLOCK_CELLS):
            lst, pressure, own_wind, own_roughness = (
                each[start : start + BLOCK_CELLS] for each in (layers["lst_k"], layers["pressure_kpa"], wind, roughness)
            )
            surface = Surface(lst, lst, pressure, 1.9 * own_wind, own_roughness, {}, 1.0, own_wind)
            sensible_heat(surface, 0.3 * (lst - 299))

    weather = (layers["air_temperature_k"], wind, 10 * layers["vapour_pressure_kpa"], 10 * layers["pressure_kpa"])
    radiation = (850 * (1 - layers["albedo"]), np.full_like(wind, 370), layers["emissivity"])
    theirs = partial(peers.oseb, layers["lst_k"], *weather, *radiation, roughness, 5 * roughness, 2.0, 2.0)
    found = {"oseb_s": least_cpu_s(theirs, 2), "metric_s": least_cpu_s(ours, 3)}
    return found | {"metric_vs_oseb": found["oseb_s"] / found["metric_s"]}
