"""A tower's ET by day."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from etcore import InputError
from etcore.readers.tables.records import read_records
from etcore.readers.tables.settings import RecordSettings
from etcore.validation import towers

pytestmark = pytest.mark.usefixtures("study_folder")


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
    assert cause in days.reason.iloc[0] if cause else not days.reason.iloc[0]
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
