"""The validation rules, through `etcore run`."""

import json
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

from etcore.demo import modis_tiles
from tests.studies import (
    DAY,
    WIDER,
    config,
    errors,
    jobs_run,
    run_workflow,
    write_modis,
)
from tests.weather_files import PLACE, STATION, write_station

pytestmark = pytest.mark.usefixtures("study_folder")

RESULTS = Path("results/test/validation")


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
