"""Reference ET, the water balance and towers."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.ground import INTA, NO_WIND, fallon_errors, rmse
from etcore import InputError
from etcore.physics import crops, reference
from etcore.readers.tables.records import read_records
from etcore.readers.tables.settings import RecordSettings
from etcore.validation import towers, weather
from etcore.validation.balance import station_balance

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


def test_crop_coefficients():
    assert crops.coefficient_of_mix({"maize": 25, "stubble": 75}, crops.CROP_COEFFICIENTS) == pytest.approx(0.525)
    assert crops.coefficient_from_ndvi(np.array([0.8, 0.05])).tolist() == pytest.approx([0.958, 0])


def test_a_full_store_dries_as_in_thornthwaite_and_mathers_table():
    # Their table for 100 mm: 36 mm are left after a deficit of 100 mm, however it is spread over the days.
    found = crops.water_balance(
        rain_mm=np.array([80.0, *[1] * 20]), demand_mm=np.array([0.0, *[6] * 20]), capacity_mm=100
    )
    assert (found.drainage_mm[0], found.store_mm[-1]) == pytest.approx((30, 36.8), abs=0.05)


@given(st.lists(st.tuples(st.floats(0, 100), st.floats(0, 12)), min_size=1), st.floats(5, 400))
def test_any_balance_conserves_water(days, capacity):
    rain, demand = np.array(days).T
    found = crops.water_balance(rain_mm=rain, demand_mm=demand, capacity_mm=capacity)
    assert (rain - found.et_mm - found.drainage_mm).sum() == pytest.approx(found.store_mm[-1] - capacity / 2, abs=1e-9)
    assert ((found.et_mm >= 0) & (found.et_mm <= demand) & (found.store_mm >= 0) & (found.store_mm <= capacity)).all()


def test_the_balance_closes_over_oliveros_complete_years(data):
    records = read_records(data / "stations/inta/NH0472.csv", RecordSettings())
    found = weather.daily_reference(records, latitude=-32.55, elevation_m=26, notes=[])
    days = pd.DataFrame(
        {
            "precipitation_mm": records.values.precipitation_mm,
            "demand_mm": found.et0_mm.clip(lower=0),
            "demand_clear_sky_mm": found.et0_clear_sky_mm.clip(lower=0),
        }
    )
    complete = [year for _, year in days.groupby(days.index.year) if len(year.dropna()) == len(year) >= 365]
    assert len(complete) >= 33
    for year in complete:
        balance = crops.water_balance(
            rain_mm=year.precipitation_mm.values, demand_mm=year.demand_mm.values, capacity_mm=150
        )
        assert (
            abs((year.precipitation_mm - balance.et_mm - balance.drainage_mm).sum() - (balance.store_mm[-1] - 75))
            < 1e-6
        )
        assert (balance.et_mm <= year.demand_mm).all()
    settled = station_balance(days["2004":"2011"], capacity_mm=150).dropna()
    assert 1.8 < settled.et_mm.mean() < settled.et_clear_sky_mm.mean() < 3.2


def test_days_count_only_after_the_store_fills_and_again_after_a_gap():
    days = pd.DataFrame({"precipitation_mm": [0, 99, 0, 0, np.nan, 0, 99], "demand_mm": [3, 3, np.nan, 3, 3, 3, 3.0]})
    found = station_balance(days.assign(demand_clear_sky_mm=days.demand_mm), capacity_mm=100)
    assert found.et_mm.notna().tolist() == [False, True, False, True, False, False, True]
    assert ((found.reason == "") == found.et_mm.notna()).all()


def tower(closure="bowen", **changes):
    starts = pd.date_range("2013-01-04", periods=96, freq="30min")
    times = {
        f"TIMESTAMP_{name}": (starts + pd.Timedelta(minutes=shift)).strftime("%Y%m%d%H%M")
        for name, shift in (("START", 0), ("END", 30))
    }
    pd.DataFrame(times | {"LE": 100.0, "H": 50, "NETRAD": 210, "G": 10} | changes).to_csv("tower.csv", index=False)
    return towers.tower_et(read_records(Path("tower.csv"), RecordSettings()), closure=closure, min_completeness=0.8)


@pytest.mark.parametrize(("closure", "watts"), [("none", 100), ("bowen", 400 / 3), ("residual", 150)])
def test_closure(closure, watts):
    assert tower(closure).days.et_mm.tolist() == pytest.approx([watts * 86400 / 2.45e6] * 2, rel=1e-4)


@pytest.mark.parametrize(
    ("lost", "cause"), [(range(20, 26), ""), (range(20, 27), "gap of over 3 h"), (range(0, 20, 2), "under 80%")]
)
def test_the_completeness_rule(lost, cause):
    days = tower("none", LE=np.where(np.isin(np.arange(96), lost), -9999, 100)).days
    assert days.completeness.tolist() == pytest.approx([1 - len(lost) / 48, 1])
    assert cause in days.reason.iloc[0]
    np.testing.assert_allclose(days.et_mm.iloc[0], np.nan if cause else days.et_mm.iloc[1])


def test_gaps_at_night_do_not_count_and_take_other_nights_flux():
    hour = np.arange(96) / 2 % 24
    night = (hour < 6) | (hour >= 18)
    latent = np.where(night, np.where(np.arange(96) < 48, -9999, 10), 100)
    days = tower("none", LE=latent, NETRAD=np.where(night, -40, 210)).days
    assert days.completeness.tolist() == [1, 1]
    assert days.et_mm.tolist() == pytest.approx([55 * 86400 / 2.45e6] * 2, rel=1e-4)


def test_a_tower_without_radiation_cannot_be_closed(data):
    records = read_records(next(data.glob("towers/formats/*EDDYPRO*")), RecordSettings())
    with pytest.raises(InputError, match="set closure: none"):
        towers.tower_et(records, closure="bowen", min_completeness=0.8)
    assert len(towers.tower_et(records, closure="none", min_completeness=0.8).days) == 10


def test_us_crt_by_day_with_its_gaps_counted(data):
    found = towers.tower_et(
        read_records(next(data.glob("towers/formats/AMF*")), RecordSettings()), closure="bowen", min_completeness=0.8
    )
    days = found.days
    assert (len(days), found.intervals.latent_heat_wm2.notna().mean()) == (365, pytest.approx(0.53, abs=0.01))
    assert (days.et_mm.isna() == (days.reason != "")).all()
    assert days.completeness[days.et_mm.notna()].min() >= 0.8
    assert float(found.closure[-3:-1]) == pytest.approx(75, abs=3)
    assert 3 < days.et_mm["2011-07":"2011-08"].mean() < 6


def test_fluxnet_days_match_an_independent_conversion(data):
    records = read_records(next(data.glob("towers/fluxnet/*AU-Fog*")), RecordSettings())
    ours = towers.tower_et(records, closure="bowen", min_completeness=0.8).days.et_mm
    theirs = pd.read_csv(data / "matchups/clear_days.csv", index_col="date", parse_dates=True).query("site == 'AU-Fog'")
    ratio = (ours / theirs.observed_et_mm).dropna()  # they take λ as 2.45 MJ/kg throughout
    assert len(ratio) > 200
    np.testing.assert_allclose(ratio, 1, atol=0.012)
    assert np.isnan(ours["2006-01-01"])  # filled from reanalysis
