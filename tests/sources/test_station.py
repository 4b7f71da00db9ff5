"""Stations as the air source."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from etcore import InputError
from tests.studies import (
    DAY,
    config,
    run_day,
    run_stages,
    write_geotiff,
    write_modis,
)
from tests.weather_files import STATION, write_station

pytestmark = pytest.mark.usefixtures("study_folder")


def test_a_station_is_interpolated_to_each_pixels_overpass():
    write_modis()
    write_station()
    day = run_day(config(air=STATION))
    clock = 10.5 - day.x / 15 - 3
    np.testing.assert_allclose(day.air_temperature_k, np.broadcast_to(283.15 + clock, (20, 20)), atol=1e-3)
    np.testing.assert_allclose(
        day[["vapour_pressure_kpa", "pressure_kpa"]].mean().to_array(), [1.403, 100.1], rtol=1e-3
    )
    assert "a.csv" in day.granules
    closing = run_day(config(air=STATION | {"stamp": "end"}))
    np.testing.assert_allclose(closing.air_temperature_k - day.air_temperature_k, 0.5, atol=1e-3)


def test_several_stations_by_inverse_distance():
    write_modis()
    write_station("west.csv", base=10)
    write_station("east.csv", base=14, hours=range(24))
    stations = [{"path": "west.csv", "longitude": -60.195}, {"path": "east.csv", "longitude": -60.015}]
    first = run_day(config(air=STATION | {"stations": stations})).air_temperature_k.sel(y=-36.105, method="nearest")
    above_west = first - (283.15 + 7.5 - first.x / 15)
    np.testing.assert_allclose(above_west[[0, 6, 9, 18]], [0, 0.8, 2, 4], atol=2e-3)


def test_a_gap_around_the_overpass_is_not_bridged():
    write_modis()
    write_modis(DAY + timedelta(1))
    write_station(hours=[*range(10), *range(14, 48)])
    gap, sound = run_stages(config(2, air=STATION))
    assert "no station within 300 km has readings around the overpass" in gap.reason
    assert sound.status == "done"


def test_air_follows_an_elevation_layer():
    write_station()
    write_geotiff("lst.tif", np.full((10, 10), 305.0))
    write_geotiff("dem.tif", np.where(np.arange(10)[:, None] < 5, 100.0, 1100) * np.ones(10))
    surface = {"kind": "rasters", "path": ".", "layers": {"lst_k": "lst.tif", "elevation_m": "dem.tif"}}
    day = run_day(config(surface=surface, air=STATION, constants={"view_time_h": 10.5}))
    assert float(day.air_temperature_k[0, 0] - day.air_temperature_k[-1, 0]) == pytest.approx(6.5, abs=1e-3)
    assert day.pressure_kpa[-1, 0] == pytest.approx(89.0, abs=0.1)  # FAO-56, table 2.1


@pytest.mark.parametrize(
    ("hours", "air", "cause"),
    [(range(0, 96, 6), {}, "needs one every 3 h"), (range(48), {"timezone": None}, "set 'timezone'")],
)
def test_a_station_that_cannot_give_the_overpass(hours, air, cause):
    write_modis()
    write_station(hours=hours)
    with pytest.raises(InputError, match=f"a.csv: .*{cause}"):
        run_day(config(air=STATION | air))


def test_the_real_mendoza_station(data):
    box, day = [-68.9, -33.04, -68.82, -32.99], pd.Timestamp("2016-02-09").date()
    write_modis(day, [-69, -33.1, -68.7, -32.9], view_time_h=9.9)
    air = {
        "kind": "station",
        "path": data / "landsat/mendoza_LC08_20160209/INTA.csv",
        "timezone": "-03:00",
        "wind_height_m": 2,
    }
    air |= {"latitude": -33.00513, "longitude": -68.86469, "elevation_m": 927}
    found = run_day(config(air=air, region={"bbox": box}, period={"start": day, "end": day}))
    # 11:29 on the clock is the middle of the hour that closes at 12:00.
    assert found.air_temperature_k.mean() == pytest.approx(273.15 + pd.read_csv(air["path"]).temp[12], abs=0.03)
