"""The station air source, and the validation rules."""

import json
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

from etcore import InputError
from etcore.demo import modis_tiles
from etcore.validation.sensitivity import latin_hypercube, partial_rank_correlations
from etcore.validation.summary import error_intervals
from tests.studies import (
    DAY,
    WIDER,
    config,
    errors,
    jobs_run,
    run_day,
    run_stages,
    run_workflow,
    write_geotiff,
    write_modis,
)

pytestmark = pytest.mark.usefixtures("study_folder")

PLACE = {"latitude": -36.105, "longitude": -60.105, "elevation_m": 100}
STATION = {"kind": "station", "path": "a.csv", "timezone": "-03:00", "stamp": "middle"} | PLACE
RESULTS = Path("results/test/validation")


def write_station(name="a.csv", base=10, hours=range(48)):
    """It warms by 1 K an hour from each midnight."""
    rows = (f"{pd.Timestamp(DAY) + pd.Timedelta(hours=hour)},{base + hour % 24},12\n" for hour in hours)
    Path(name).write_text("datetime,temp_c,dew_point_c\n" + "".join(rows))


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


def test_pairs_drops_statistics_and_reruns():
    (tile,) = modis_tiles.tiles_over(WIDER)
    rough = np.random.default_rng(0).uniform(300, 312, tile.grid.shape)
    for shift in range(3):
        write_modis(DAY + timedelta(shift), lst_k=rough)
    write_modis(DAY + timedelta(3), lst_k=np.nan, quality=2)
    write_station(hours=range(96))
    Path("lysimeter.csv").write_text("fecha;ET (mm)\n2013-01-04;4,0\n2013-01-05;5,0\n2013-01-06;6,0\n2013-01-07;2,0\n")
    Path("weather.csv").write_text("date,tmax_c,tmin_c\n2013-01-04,30,18\n2013-01-05,S/D,18\n")
    hours = "".join(f"2013-01-04 {hour:02d}:00,{20 * hour},400\n" for hour in range(24))
    Path("tower.csv").write_text("datetime,LE (W/m2),Rn (W/m2)\n" + hours)
    sites = [
        {"name": "=1+1", "path": "lysimeter.csv", "reference": "measured"},
        {"name": "<b>x</b> $\\oops$", "path": "weather.csv", "reference": "crop", "kc": "ndvi"},
        {
            "name": "tower",
            "path": "tower.csv",
            "reference": "tower",
            "closure": "none",
            "timezone": "-03:00",
            "stamp": "start",
        },
        {"name": "far", "path": "lysimeter.csv", "reference": "measured", "latitude": 10},
    ]
    study = config(
        4,
        air=STATION,
        validation={"window": 3, "defaults": PLACE, "sites": sites},
        sites=[{"name": "=1+1", "latitude": -36.1, "longitude": -60.1}],
    )
    assert "complementary: 5 daily pairs" in run_workflow(study)

    pairs, dropped, statistics = (pd.read_csv(RESULTS / f"{name}.csv") for name in ("pairs", "dropped", "statistics"))
    first = xr.load_dataset("results/test/daily/complementary/2013-01-04.nc").et_mm[9:12, 8:11]
    lysimeter = pairs[pairs.site == "'=1+1"].set_index("scale")
    assert first.std() > 0.01
    assert lysimeter.estimated["daily"].iloc[0] == pytest.approx(float(first.mean()), abs=1e-4)
    for scale in ("monthly", "seasonal"):
        assert lysimeter.loc[scale, ["days", "observed"]].tolist() == [3, 5]
        assert lysimeter.estimated[scale] == pytest.approx(lysimeter.estimated["daily"].mean(), abs=1e-4)
    assert pairs.query("variable == 'latent_heat_wm2'").observed.tolist() == [220]  # 11:30 on its clock
    crop = pd.read_csv(next(RESULTS.glob("ground/b_x*.days.csv")))
    assert pairs.query("reference == 'crop'").observed.iloc[0] == pytest.approx(
        (1.41 * 0.75 - 0.17) * crop.et0_mm[0], abs=1e-3
    )

    assert len(pd.concat([pairs, dropped]).query("scale == 'daily' and variable == 'et_mm'")) == 4 * 4
    assert set(dropped.reason) == {
        "cloud at the overpass",
        "outside the region",
        "the station has no reference ET that day",
        "the record does not reach that day",
        "the tower has no value at the overpass",
        "fewer than 3 days have both values",
    }
    daily, scores = (table.query("scale == 'daily' and variable == 'et_mm'") for table in (pairs, statistics))
    assert set(scores.group) == {"overall", "model", "reference", "site", "date"}
    overall = scores.iloc[0]
    assert (overall.n, overall.dropped, overall.bias) == pytest.approx(
        (5, 11, (daily.estimated - daily.observed).mean()), abs=1e-3
    )
    assert overall.bias_low < overall.bias < overall.bias_high
    assert "FAO-56's estimates stand in for radiation" in (RESULTS / "notes.txt").read_text()
    for path in Path("results").rglob("*.csv"):
        assert not any(str(cell).startswith("=") for cell in pd.read_csv(path).values.ravel()), path
    assert "<b>x</b> $\\oops$" in set(pairs.site)

    Path("weather.csv").write_text("date,tmax_c,tmin_c\n2013-01-04,33,18\n")
    assert jobs_run(run_workflow()) == ["compare", "ground_reference", "plot_validation"]
    Path("a.csv").write_text(Path("a.csv").read_text().replace("2013-01-05 11:00:00,21", "2013-01-05 11:00:00,25"))
    assert [job for job in jobs_run(run_workflow()) if job.startswith("grid_layers")] == ["grid_layers 05"]


def test_a_bad_record_ends_in_one_message_and_the_maps_are_still_made():
    write_modis()
    Path("w.csv").write_text("date,tmax,tmin,viento\n2013-01-04,30,18,12\n")
    site = {"name": "Pigüé", "path": "w.csv", "reference": "crop"} | PLACE
    Path("estudio.yaml").write_text(yaml.safe_dump(config(validation={"sites": [site]}), allow_unicode=True), "utf-16")
    (message,) = errors(run_workflow(None, "--configfile", "estudio.yaml", code=1))
    assert "w.csv, column 'viento': states no unit" in message
    assert json.loads(xr.load_dataset("results/test/daily/complementary/2013-01-04.nc").settings)


def test_bootstrap_interval_of_the_bias_is_the_textbook_one():
    errors = np.random.default_rng(1).normal(1, 2, 400)
    found, half = error_intervals(errors), 1.96 * errors.std() / 20
    assert (found["bias_low"], found["bias_high"]) == pytest.approx(
        (errors.mean() - half, errors.mean() + half), abs=0.03
    )
    assert error_intervals(errors[:4]) == {}


def test_a_latin_hypercube_has_one_draw_in_each_stratum():
    observed = {"a": np.linspace(0, 300, 1001), "b": np.linspace(0, 300, 1001)}
    drawn = latin_hypercube(observed, 300, seed=0)
    assert all(sorted(values.astype(int)) == list(range(300)) for values in drawn.values())
    assert (drawn["a"] == latin_hypercube(observed, 300, seed=0)["a"]).all()


def test_partial_correlation_is_that_of_the_inverse_correlation_matrix():
    a, b, noise = np.random.default_rng(2).random((3, 200))
    table = pd.DataFrame({"a": a, "b": a + b, "result": np.exp(a - b + noise)})
    precision = np.linalg.inv(table.corr("spearman"))
    expected = -precision[2, :2] / np.sqrt(precision[2, 2] * np.diag(precision)[:2])
    found = partial_rank_correlations({"a": a, "b": a + b, "constant": np.ones(200)}, table.result.values)
    np.testing.assert_allclose(list(found.values()), [*expected, np.nan])
