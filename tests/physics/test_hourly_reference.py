import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from etcore.physics import reference

OVERCAST_NIGHT_MM, CLEAR_NIGHT_MM = 0.0406, 0.0198
"""By hand from ASCE-EWRI 2005, eqs. 1 and 44, for this air with a cloudiness function of 0.055 and of 1."""


def grass_mm(clearness, *, latitude=35.0, day=172):
    """Hours of constant air at Greenwich's longitude, each with its share of a clear sky's sunlight."""
    hours, clearness = np.arange(len(clearness), dtype=float), np.array(clearness)
    place, sun = np.radians(latitude), 0.409 * np.sin(2 * np.pi * day / 365 - 1.39)
    height = np.sin(place) * np.sin(sun) + np.cos(place) * np.cos(sun) * np.cos(np.pi * (hours - 11.5) / 12)
    air = {"temperature_k": 293.15 + 0 * hours, "vapour_pressure_kpa": 1.5, "wind_2m_ms": 2.0, "elevation_m": 0}
    when = {"day_of_year": day + hours // 24, "start_utc_h": hours % 24, "latitude": latitude, "longitude": 0}
    return reference.hourly(shortwave_wm2=clearness * 1100 * np.maximum(height, 0), **air, **when).grass_mm


def test_the_night_keeps_the_cloud_of_the_evening_before():
    found = grass_mm([0.2] * 24 + [1.0] * 24)
    np.testing.assert_allclose(found[[1, 22, 26]], OVERCAST_NIGHT_MM, atol=2e-4)
    assert found[46] == pytest.approx(CLEAR_NIGHT_MM, abs=2e-4)


@pytest.mark.parametrize(("clearness", "expected"), [(0.15, OVERCAST_NIGHT_MM), (1.0, CLEAR_NIGHT_MM)])
def test_a_winter_sun_that_stays_low_tells_the_cloud_by_its_whole_day(clearness, expected):
    assert grass_mm([clearness] * 24, latitude=56, day=355)[1] == pytest.approx(expected, abs=5e-4)


@settings(max_examples=40)
@given(st.lists(st.floats(0, 1) | st.just(np.nan), min_size=1, max_size=60), st.floats(-89, 89), st.integers(1, 360))
def test_an_hour_lacks_a_value_only_if_it_lacks_its_own_sunlight(clearness, latitude, day):
    np.testing.assert_array_equal(np.isnan(grass_mm(clearness, latitude=latitude, day=day)), np.isnan(clearness))
