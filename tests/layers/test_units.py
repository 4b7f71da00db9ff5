"""Units as UDUNITS and people write them. The factors are the SI's, and those of FAO-56's tables 1 to 3."""

import contextlib
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from etcore import InputError
from etcore.layers.table import QUANTITIES
from etcore.layers.units import NAMES, conversion, is_unit_of

SPELLINGS = [
    ("lst_k", 25, 298.15, "C|°C|ºC|℃|degC|deg_C|Deg C|degrees_Celsius|oC|(oC)|grados centígrados|graus C|celsius"),
    ("lst_k", 25, 298.15, "Â°C|\ufffdC|?C|'C|C°|øC"),
    ("lst_k", 77, 298.15, "F|°F|degF|degree_Fahrenheit"),
    ("lst_k", 250, 298.15, "0.1 °C|0,1C|tenths of degrees C|décimas de °C"),
    ("lst_k", 300, 300, "K|Kelvin|degK|degrees Kelvin|[K]"),
    ("precipitation_mm", 0.012, 12, "m|metres|m of water equivalent|m/day|m d-1"),
    ("precipitation_mm", 12, 12, "mm|MM|kg m-2|kg m**-2|kg/m^2|l/m2|mm/día|mm d-1|mm day^-1|mmd|millimeters per day"),
    ("precipitation_mm", 1e-4, 8.64, "kg m-2 s-1|kg/m2/s|kg.m-2.s-1|kg/(m2 s)|mm/s|mm s⁻¹"),
    ("precipitation_mm", 0.5, 12, "mm/h|mm/hora|mm hr-1"),
    ("precipitation_mm", 2, 50.8, "in|inch|inches|pulgadas"),
    ("et_mm", 400, 5, "0.1 kg/m^2/8day|1e-1 mm/8 days|10^-1 mm/8d"),
    ("shortwave_daily_wm2", 25.92, 300, "MJ m-2|MJ/m²/día|MJ m-2 d-1|MJ/m2 day|MJ/m2.d|mjm2dia|MJ|MJ/day|MJ/sq.m"),
    ("shortwave_daily_wm2", 7.2, 300, "kWh/m2|kW-hr/m^2/day|kWh m-2 d-1"),
    ("shortwave_daily_wm2", 2592, 300, "J/cm2|J cm-2 day-1"),
    ("shortwave_daily_wm2", 1000, 484.58, "langleys|Ly/day|cal/cm²"),
    ("shortwave_down_wm2", 300, 300, "W m-2|W/m²|Wm-2|[W+1m-2]|W m**-2|wm2|W_m2|watts per square meter|J m-2 s-1"),
    ("wind_speed_ms", 3, 3, "m/s|m s-1|ms-1|ms|m s**-1|meters/second|metros por segundo|m/seg|mps"),
    ("wind_speed_ms", 36, 10, "km/h|km/hr|kmh|kph|km h-1|kilometers per hour"),
    ("wind_speed_ms", 10, 4.4704, "mph|mp/h|miles/hour"),
    ("wind_speed_ms", 10, 5.1444, "kt|knots|nudos"),
    ("wind_speed_ms", 172.8, 2, "km/day|km d-1"),
    ("pressure_kpa", 1013, 101.3, "hPa|mb|mBars|millibars|100 Pa"),
    ("pressure_kpa", 760, 101.325, "mmHg|mm Hg|torr"),
    ("pressure_kpa", 29.92, 101.32, "inHg|inches of mercury"),
    ("relative_humidity_pct", 0.5, 50, "1|fraction|(0 - 1)"),
    ("relative_humidity_pct", 50, 50, "%|percent|% RH|per cent"),
    ("soil_moisture_pct", 0.2, 20, "m3 m-3|m**3 m**-3|cm³/cm³"),
    ("specific_humidity_kgkg", 8, 0.008, "g/kg|g kg-1|gkg"),
    ("lai", 3, 3, "m2/m2|1|-|none|dimensionless"),
    ("ndvi", 5000, 0.5, "1e-4|0.0001"),
    ("sunshine_h", 8, 8, "h|hours|hs|h/día"),
    ("sunshine_h", 90, 1.5, "min|minutes"),
    ("etr_overpass_mmh", 24, 1, "mm/day"),
    ("latitude", 30, 30, "degrees_north|degree_N|°"),
]


@pytest.mark.parametrize(("layer", "stated", "right", "spellings"), SPELLINGS)
def test_every_spelling_gives_the_same_value(layer, stated, right, spellings):
    found = {unit: conversion(layer, unit)(stated) for unit in spellings.split("|")}
    assert found == pytest.approx(dict.fromkeys(found, right), rel=1e-4)


@pytest.mark.parametrize(
    ("layer", "units"),
    [
        ("precipitation_mm", "mm/month|mm/year|K|%|W m-2|mm 2|0 mm|furlongs|"),
        ("relative_humidity_pct", "g/kg|g m-3|kPa|min"),
        ("shortwave_down_wm2", "umol m-2 s-1|W|lux|mV"),
        ("wind_speed_ms", "m|deg|Beaufort"),
        ("sunshine_h", "daily|%"),
        ("lst_k", "degrees|1|K/day|C m"),
    ],
)
def test_what_measures_something_else_is_refused(layer, units):
    for unit in units.split("|"):
        with pytest.raises(InputError, match=f"is not a unit of {layer}; use one such as"):
            conversion(layer, unit)


def test_a_total_needs_its_hours_to_become_a_mean():
    assert conversion("shortwave_down_wm2", "MJ m-2", hours=1)(3.6) == pytest.approx(1000)
    assert conversion("precipitation_mm", "mm/h", hours=0.5)(4) == pytest.approx(2)
    with pytest.raises(InputError, match="write it as 'MJ m-2/day'"):
        conversion("shortwave_down_wm2", "MJ m-2")


def test_every_layers_own_unit_and_every_suffix_is_known():
    assert {conversion(name, layer.unit) for name, layer in QUANTITIES.items()} == {(1, 0)}
    assert all(is_unit_of(layer, unit) for layer, unit in NAMES.values() if unit)


@given(
    st.sampled_from([("mm", 1), ("cm", 10), ("m", 1000), ("inch", 25.4)]),
    st.sampled_from([("s", 86400), ("min", 1440), ("h", 24), ("day", 1)]),
    st.sampled_from(["{}/{}", "{} {}-1", "{}.{}^-1", "{} {}**-1", "{} per {}", "[{} / {}]", "{}_{}"]),
    st.booleans(),
)
def test_a_rate_is_the_same_in_any_notation(depth, time, notation, capitals):
    unit = notation.format(depth[0], time[0])
    assert conversion("precipitation_mm", unit.upper() if capitals else unit)(1) == pytest.approx(depth[1] * time[1])


@given(st.text("mskgWh/ -^*.0129e()%°", max_size=14) | st.text(max_size=8), st.sampled_from(sorted(QUANTITIES)))
def test_any_text_gives_a_finite_factor_or_a_message(unit, layer):
    with contextlib.suppress(InputError):
        assert 0 < conversion(layer, unit).factor < math.inf
