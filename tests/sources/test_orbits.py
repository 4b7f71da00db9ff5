"""Overpasses are found wherever the orbits have drifted."""

from datetime import date

import numpy as np
import pytest

from etcore.sources.orbits import crossing_h, view_hours
from tests.studies import at, config, run_day, write_air, write_modis


def test_crossings_are_nasas():
    assert (crossing_h("MOD", date(2013, 1, 4)), crossing_h("MYD", date(2013, 1, 4))) == (10.5, 13.5)
    assert crossing_h("MOD", date(2022, 10, 15)) == pytest.approx(10.25, abs=0.02)
    assert crossing_h("MYD", date(2026, 8, 1)) == pytest.approx(15 + 50 / 60, abs=0.05)


def test_the_hours_widen_only_where_the_drift_needs_it():
    assert view_hours(date(2019, 1, 1), np.array([-59.0])) == view_hours(date(2024, 1, 1), np.array([-37.0])) == (8, 17)
    assert view_hours(date(2025, 6, 1), np.array([40.0])) == (8, 17)


@pytest.mark.parametrize(("prefix", "solar_h"), [("MOD", 7.4), ("MYD", 17.3)])
def test_soundings_of_a_drifted_overpass_are_found(study_folder, prefix, solar_h):
    day = date(2026, 11, 20)
    write_modis(day, prefix=prefix, view_time_h=solar_h)
    write_air(at(solar_h + 4, day), product=f"{prefix}07_L2")
    mapped = run_day(config(air={"kind": "mod07", "path": "mod07"}, period={"start": day, "end": day}))
    assert np.allclose(mapped.air_temperature_k, 298.15, atol=0.1)
