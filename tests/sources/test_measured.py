"""A user's own gauge or other instrument, in place of one variable of the weather."""

from datetime import date, timedelta
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import pytest
import refet

from benchmarks.eight_day import layers_by_day, study_at
from etcore import InputError
from tests import power_table as power
from tests.cases import case_plan
from tests.studies import notes, write_geotiff
from tests.weather_files import PAMPAS

pytestmark = pytest.mark.usefixtures("study_folder")
FIRST = date(2013, 1, 4)
POWER = {"kind": "power", "path": "power.csv"}


@pytest.fixture(autouse=True)
def _power(study_folder):
    """29 and 15 °C, a dew point of 12 °C, 3 m/s, 25.92 MJ/m² and 2 mm of rain on every day."""
    names = "T2M,T2M_MAX,T2M_MIN,T2MDEW,WS2M,PS,ALLSKY_SFC_SW_DWN,PRECTOTCORR"
    query = {"start": "20121201", "end": "20130131", "parameters": names, "latitude": PAMPAS[1], "longitude": PAMPAS[0]}
    with mock.patch.dict(power.POWER, PRECTOTCORR=("mm/day", 2)):
        Path("power.csv").write_bytes(power.power_table(query, date.max, date.max))


def study(days=1, air=POWER, constants=None, **measured):
    given = study_at(*PAMPAS, FIRST, FIRST + timedelta(days - 1), air=air, measured={"path": "own.csv"} | measured)
    return given | {"constants": constants or {}}


def write_own(start=FIRST, step="D", **columns):
    table = pd.DataFrame(columns)
    table.set_index(pd.date_range(start, periods=len(table), freq=step, name="date")).to_csv("own.csv")


def test_a_gauge_replaces_the_rain_of_its_days():
    write_own(rain_mm=[12.5, np.nan, 0])
    assert layers_by_day(study(4))["precipitation_mm"].tolist() == pytest.approx([12.5, 2, 0, 2], abs=1e-3)
    assert "own.csv: gives the rain of 2 of 4 days; the weather source gives it on 2013-01-05, 2013-01-07" in notes(
        study(4)
    )


def test_a_gauge_beside_a_download_and_on_days_without_a_scene(archives):
    write_own(rain_mm=[12.5, 7])
    given = study(2, {"kind": "power"}) | {"archive": archives.settings()}
    assert layers_by_day(given)["precipitation_mm"].tolist() == pytest.approx([12.5, 7])
    write_geotiff("ndvi_20130104.tif", np.full((4, 4), 0.6), corner=(PAMPAS[0] - 0.04, PAMPAS[1] + 0.04))
    write_geotiff("rain_20130105.tif", np.full((4, 4), 3.0), corner=(PAMPAS[0] - 0.04, PAMPAS[1] + 0.04))
    given["sources"] |= {
        "surface": {"kind": "rasters", "layers": {"ndvi": "ndvi*"}},
        "extra": {"kind": "rasters", "layers": {"precipitation_mm": "rain*"}},
    }
    unmapped = case_plan(Path(), given).manifests[1]
    assert not unmapped.is_mapped
    assert (unmapped.files["measured"][0].readings, len(unmapped.files["extra"])) == ({"precipitation_mm": [7]}, 1)


def test_hours_are_summed_over_the_local_day():
    rain = np.zeros(72)
    rain[[26, 40]] = 1, 4  # 02:00 UTC is still the evening before
    write_own("2013-01-04 00:00", "h", rain_mm=rain)
    found = layers_by_day(study(2, timezone="+00:00", stamp="start"))
    assert found["precipitation_mm"].tolist() == pytest.approx([1, 4])


def test_reference_et_follows_a_measured_wind():
    write_own(wind_speed_ms=[1.0], rain_mm=[9])
    day = layers_by_day(study(use="wind")).iloc[0]
    place = {"elev": 100, "lat": PAMPAS[1], "doy": 4}
    expected = refet.Daily(tmin=15, tmax=29, tdew=12, rs=25.92, uz=1, zw=2, method="asce", **place).eto()[0]
    assert (day["et0_mm"], day["precipitation_mm"]) == pytest.approx((expected, 2), abs=0.02)


@pytest.mark.parametrize(("constants", "mean_c"), [({}, 20), ({"elevation_m": 900}, 20), ({"elevation_m": 1900}, 13.5)])
def test_a_thermometer_counts_at_its_own_height(constants, mean_c):
    write_own(tmax_c=[26.0], tmin_c=[14.0], tmean_c=[20.0])
    day = layers_by_day(study(constants=constants, elevation_m=900)).iloc[0]
    assert day["air_temperature_daily_k"] == pytest.approx(273.15 + mean_c, abs=0.01)


def test_a_dew_point_replaces_the_humidity():
    write_own(dew_point_c=[10.0])
    assert layers_by_day(study())["vapour_pressure_daily_kpa"].iloc[0] == pytest.approx(1.228, abs=1e-3)  # FAO-56, 2.3


def test_a_gauge_tells_how_wet_bare_soil_is():
    fractions = []
    for last in (0, 40):
        write_own(FIRST - timedelta(21), rain_mm=[0.1] * 2 + [0] * 18 + [last, 0.0])
        fractions.append(layers_by_day(study())["bare_soil_fraction"].iloc[0])
    assert fractions[0] < 0.1 < 0.8 < fractions[1]


@pytest.mark.parametrize(
    ("columns", "settings", "cause"),
    [
        ({"rain_mm": [1.0]}, {"use": ["rain", "wind"]}, "own.csv: has no whole day of wind from 2013-01-04"),
        ({"rain_mm": [1.0]}, {"use": "rian"}, "did you mean 'rain'"),
        ({"tmax_c": [26.0], "tmin_c": [14.0]}, {}, "has temperature, which needs its 'elevation_m'"),
        ({"level": [1.0]}, {}, "own.csv: has no value that can be used; name its 'columns'"),
        ({"rain_mm": [1.0]}, {"air": None}, "so it needs an 'air'"),
    ],
)
def test_what_cannot_replace_anything_is_refused(columns, settings, cause):
    write_own(**columns)
    with pytest.raises(InputError, match=cause):
        notes(study(**settings))
