"""Reference ET from a station's table."""

from pathlib import Path

import pandas as pd
import pytest

from benchmarks.ground import INTA, NO_WIND, fallon_errors, rmse
from etcore.physics import reference

pytestmark = pytest.mark.usefixtures("study_folder")


def et0(etcore, content, *words, latitude=-35, elevation=0):
    Path("station.csv").write_text(content)
    etcore("et0", "station.csv", "--latitude", latitude, "--elevation", elevation, "-o", "out.csv", *words)
    return pd.read_csv("out.csv", keep_default_na=False, na_values={"et0_mm": [""]})


def test_fao56_example_18_brussels(etcore):
    content = "date,tmax,tmin,rhmax,rhmin,wind_kmh,sunshine\n1998-07-06,21.5,12.3,84,63,10,9.25\n"
    found = et0(etcore, content, "--wind-height", 10, latitude=50.8, elevation=100)
    assert (found.et0_mm[0], found.estimated[0]) == (pytest.approx(3.88, abs=0.006), "")


def test_fao56_example_20_lyon_from_temperatures_alone(etcore):
    found = et0(etcore, "date,tmax,tmin\n1998-07-15,26.6,14.8\n", latitude=45.72, elevation=200)
    assert (found.et0_mm[0], found.estimated[0]) == (pytest.approx(4.56, abs=0.01), "radiation humidity wind")


def test_fao56_example_17_bangkok(etcore):
    found = et0(
        etcore, "date,tmax,tmin,ea_kpa,wind_ms,sunshine\n1998-04-15,34.8,25.6,2.85,2,8.5\n", latitude=13.73, elevation=2
    )
    # The example is of a month, whose soil heat flux of 0.14 MJ/m² takes 0.04 mm; a day has none.
    assert found.et0_mm[0] == pytest.approx(5.72 + 0.408 * 0.14 * 0.685, abs=0.01)


def test_fao56_examples_8_9_10_14_and_15():
    megajoules, september = 0.0864, reference.sky(246, -20)
    assert (september.extraterrestrial_wm2 * megajoules, september.daylight_h) == pytest.approx((32.2, 11.7), abs=0.05)
    rio = reference.shortwave_from_sunshine(sunshine_h=7.1, sky=reference.sky(135, -22.9))
    lyon = reference.shortwave_from_temperature(maximum_k=299.75, minimum_k=287.95, sky=reference.sky(196, 45.72))
    assert (rio * megajoules, lyon * megajoules, reference.wind_at_2_m(3.2, 10)) == pytest.approx(
        (14.5, 22.3, 2.4), abs=0.05
    )


@pytest.mark.parametrize(("step", "least_rows", "limit"), [("daily", 364, 0.06), ("hourly", 4400, 0.03)])
def test_fallon_matches_ref_et(data, step, least_rows, limit):
    errors = fallon_errors(data, step).drop([NO_WIND] if step == "daily" else [])
    assert len(errors) >= least_rows
    assert max(rmse(errors.et0_mm), rmse(errors.etr_mm)) <= limit


@pytest.mark.parametrize("station", INTA)
def test_inta_matches_its_own_figure(etcore, data, station):
    file, latitude, elevation = INTA[station]
    path = data / "stations/inta" / file
    etcore("et0", path, "--latitude", latitude, "--elevation", elevation, "-o", "out.csv")
    theirs = (pd.read_csv if path.suffix == ".csv" else pd.read_excel)(path).rename(columns=str.lower)
    errors = (
        pd.read_csv("out.csv", index_col="date", parse_dates=True).et0_mm
        - theirs.set_index(pd.to_datetime(theirs.fecha)).evapotranspiracion_potencial
    )
    assert errors.count() > 19_000
    assert rmse(errors) <= 0.45


def test_hours_make_the_same_days_as_the_agencys(etcore, data):
    found = {}
    for step in ("daily", "hourly"):
        content = (data / f"stations/agrimet/FALN_Agrimet_{step}_raw_2015.csv").read_text()
        found[step] = (
            et0(etcore, content, "--wind-height", 3, latitude=39.4575, elevation=1208.5).set_index("date").et0_mm
        )
    assert rmse(found["hourly"] - found["daily"]) < 0.15
    hourly = ("--hourly", "--longitude", -118.77, "--timezone=-08:00")
    assert et0(etcore, content, *hourly, latitude=39.4575).start_utc[1] == "2015-01-01T08:00Z"


@pytest.mark.parametrize(
    ("content", "words", "cause"),
    [
        ("date,rain_mm\n2013-01-04,1\n", (), "has no row with a value that can be used"),
        ("date,tmax\n2013-01-04,30\n", (), "no day has a highest and a lowest air temperature"),
        ("date,tmax,tmin\n2013-01-04,30,20\n", ("--latitude", -135), "latitude: found -135"),
        ("date,tmax,tmin\n2013-01-04,30,20\n", ("--hourly", "--longitude", 0), "too few for hourly"),
        ("date,tmax,tmin\n2013-01-04,30,20\n", ("--unit", "wind_speed=km/h"), "did you mean 'wind_speed_ms'"),
    ],
)
def test_et0_messages(etcore, content, words, cause):
    Path("station.csv").write_text(content)
    assert cause in etcore.error("et0", "station.csv", "--latitude", -35, "--elevation", 0, "-o", "out.csv", *words)


def test_polar_night_and_day_have_reference_et(etcore):
    found = et0(etcore, "date,tmax,tmin,sunshine\n2013-01-04,-10,-20,0\n2013-07-04,8,2,20\n", latitude=80).dropna()
    assert found.et0_mm.tolist() == pytest.approx([0, 2.5], abs=0.8)
