"""Net radiation at the overpass, by the hour and for the day, from one image (Carmona 2013)."""

from collections.abc import Collection, Mapping

import numpy as np

from etcore.flags import Flag
from etcore.layers.stack import Stack, flagged
from etcore.models import energy, reference_surface
from etcore.models.reference_surface import Sky
from etcore.models.result import About, Result, explain, input_flags
from etcore.models.scene import Scene, Survey
from etcore.models.settings import Longwave, NetRadiationSettings, RadiationSettings
from etcore.models.sinusoid import Sinusoid
from etcore.physics import Array, Values
from etcore.physics.sun import SolarDay

MEASURED = {"shortwave_down_wm2": "shortwave_measured_wm2", "longwave_down_wm2": "longwave_measured_wm2"}
ABOUT = About("Net radiation", (*reference_surface.OPTIONAL, *MEASURED.values(), "longwave_daily_wm2"))
MEASURED_IN_CASE = {"1": energy.INCOMING, "2": energy.INCOMING[:1], "3": ()}
LONGWAVE_OF_CASE: dict[str, Longwave] = {"b": "swinbank", "c": "prata"}
SOBRINO = np.array([(-7e-6, 2.6e-3, 0.0756), (-8e-6, 2.8e-3, 0.082), (-7e-6, 2.7e-3, 0.124), (-4e-6, 1.6e-3, 0.2901)])
"""For an overpass at 12, 13, 14 and 15 h (Sobrino et al. 2007, as Carmona 2013, eq. 1.15)."""


def gives(settings: NetRadiationSettings) -> tuple[str, ...]:
    days = (f"net_radiation_{span}_wm2" for span in ("daily", "daytime", "daylight"))
    return *days, "net_radiation_wm2", *map(_name_of_hour, settings.hours), *energy.INCOMING, "view_time_h"


def needs(settings: NetRadiationSettings, available: Collection[str], daily_mean: bool) -> list[str]:
    measured = MEASURED_IN_CASE[case_for(settings, available)[0]]
    at_overpass = [name if name in available else MEASURED[name] for name in measured]
    return list(
        dict.fromkeys([*energy.radiation_needs(available), *at_overpass, *(energy.DAILY[name] for name in measured)])
    )


def case_for(settings: NetRadiationSettings, available: Collection[str]) -> str:
    if settings.case != "auto":
        return settings.case
    has = [
        energy.DAILY[name] in available and (name in available or MEASURED[name] in available)
        for name in energy.INCOMING
    ]
    return "1" if all(has) else "2c" if has[0] else "3a"


def survey(scene: Scene, settings: NetRadiationSettings) -> Survey:
    return Survey(facts={"case": case_for(settings, scene.layers)})


def run(stack: Stack, settings: NetRadiationSettings, sun: SolarDay | None, survey: Survey | None = None) -> Result:
    assert sun is not None
    case, flag = case_for(settings, stack.layers), input_flags(stack, needs(settings, stack.layers, False))
    measured = MEASURED_IN_CASE[case[0]]
    formulas = RadiationSettings(
        shortwave=settings.shortwave, longwave=settings.longwave or LONGWAVE_OF_CASE.get(case[1:], "brutsaert")
    )
    layers = {name: stack.layers[MEASURED[name]] for name in measured if name not in stack.layers} | stack.layers
    layers |= energy.incoming(layers, formulas, sun, layers["view_time_h"])
    net, reference = energy.net_radiation(layers, formulas), reference_surface.at_overpass(layers)
    flag |= flagged(np.isnan(reference) & ~np.isnan(net) | np.isnan(sun.daylight_h), Flag.LOW_SUN)

    air, estimated = reference_surface.daily_air(layers)
    day = clear = reference_surface.clear_day(air, formulas, sun)
    if case == "1":
        day = Sky.of(air | {name: layers[daily] for name, daily in energy.DAILY.items()})
    elif case == "2c":
        day = clear.clouded(layers["shortwave_daily_wm2"])
    elif measured:
        day = Sky(layers["shortwave_daily_wm2"], clear.deficit)
    else:
        dimming, unscanned = reference_surface.scanned(layers, settings.cloudy_factor)
        day, flag = clear.clouded(clear.shortwave * dimming), flag | unscanned

    net_if_usable = np.where(np.isnan(reference), np.nan, net)
    daytime = np.maximum(_daytime(net_if_usable, settings, layers | {"daily_k": air["air_temperature_k"]}, day, sun), 0)
    outputs = {
        "net_radiation_daily_wm2": _daily(net_if_usable, settings, layers, day, sun),
        "net_radiation_daytime_wm2": daytime,
        "net_radiation_daylight_wm2": daytime * 24 / np.maximum(sun.daylight_h, 1),
        "net_radiation_wm2": net,
    }
    for hour in settings.hours:
        known = {name: values[hour] for name, values in stack.hourly.items() if name in (*measured, *air)}
        now = {name: layers[name] for name in energy.AIR} | known
        sky = Sky.of(now | energy.incoming(now, formulas, sun, hour))
        if "shortwave_down_wm2" not in known:
            sky = sky._replace(shortwave=sky.shortwave * day.shortwave / np.maximum(clear.shortwave, 1))
        if not known.keys() >= {*measured, "air_temperature_k"}:
            estimated |= np.int32(Flag.WEATHER_ESTIMATED)
        outputs[_name_of_hour(hour)] = net * sky.net() / reference
    outputs |= {name: layers[name] for name in (*energy.INCOMING, "view_time_h")}
    maps = {name: np.asarray(values) for name, values in outputs.items()}
    return Result(maps, explain(maps["net_radiation_daily_wm2"], flag | estimated))


def _name_of_hour(hour: int) -> str:
    return f"net_radiation_{hour:02d}h_wm2"


def _daily(net: Array, settings: NetRadiationSettings, layers: Mapping[str, Array], day: Sky, sun: SolarDay) -> Values:
    """The 24-hour mean, W/m² (Carmona 2013, eqs. 2.20 and 1.13 to 1.15)."""
    match settings.daily:
        case "carmona":
            return net * day.net() / reference_surface.at_overpass(layers)
        case "seguin_itier":
            return 0.30 * net
        case "rivas_carmona":
            return 0.43 * net - 54
        case "sobrino":
            nearest = np.clip(np.nan_to_num(np.round(layers["view_time_h"])) - 12, 0, 3).astype(int)
            a, b, c = np.moveaxis(SOBRINO[nearest], -1, 0)
            season = np.where(sun.latitude < 0, (sun.day_of_year + 182) % 365, sun.day_of_year)
            return net * (a * season**2 + b * season + c)


def _daytime(
    net: Array, settings: NetRadiationSettings, layers: Mapping[str, Array], day: Sky, sun: SolarDay
) -> Values:
    """The positive part over 24 hours, W/m² (Carmona 2013, eqs. 2.21 and 1.16 to 1.19)."""
    if settings.daytime == "carmona":
        return net * day.net_by_day(sun) / reference_surface.at_overpass(layers)
    if settings.daytime == "sinusoid":
        dimming, _ = reference_surface.scanned(layers, settings.cloudy_factor)
        return net * dimming * Sinusoid.of(sun).equivalent_hours(layers["view_time_h"]) / 24
    cooling = (layers["daily_k"] / layers["air_temperature_k"]) ** 4 if settings.daytime == "samani2007" else 1
    return net * cooling * day.shortwave / np.maximum(layers["shortwave_down_wm2"], 1)
