from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from etcore.errors import InputError
from etcore.models.best import coefficients
from etcore.models.best.estimate import FIT, estimate
from etcore.models.settings import BestSettings
from etcore.models.uncertainty import Errors
from etcore.tools.refit import fitting, towers
from etcore.tools.refit.__main__ import as_text

pytestmark = pytest.mark.usefixtures("study_folder")


def test_the_stored_coefficients_are_what_the_script_writes():
    assert as_text(FIT, Errors(**coefficients.ERRORS)) == Path(coefficients.__file__).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("file", "name", "words"),
    [
        ("scoreboard/landsat_overpasses.csv.gz", "landsat", ()),
        ("matchups/all_days.csv.gz", "all_days", ()),
        ("matchups/all_days.csv.gz", "modis_filled", ("--fill", "16")),
    ],
)
def test_what_is_fitted_and_scored_is_what_points_gives(etcore, data, file, name, words):
    table = pd.read_csv(data / file).query("site in ('CN-Cng', 'US-Bi1')")
    table.to_csv(Path(file).name, index=False)
    found = etcore.points(dict(towers.frames(Path()))[name], "best", *words).dropna(subset=["target", "et_mm"])
    rows = towers.read_towers(Path()).query("table == @name")
    assert len(rows) > 90
    np.testing.assert_allclose(found.et_mm, estimate(towers.state_of(rows), BestSettings())["et_mm"], atol=1e-3)


def test_a_fit_never_sees_the_group_that_it_scores(data):
    table = pd.read_csv(data / "matchups/clear_days.csv").groupby("site").head(30)
    table[table.site < "E"].to_csv("clear_days.csv", index=False)
    rows = towers.read_towers(Path())
    spoilt = rows.assign(target=rows.target.mask(rows.group == "AU-Fog", 9))
    plain, other = (fitting.fits_without_each_group(each, fitting.START) for each in (rows, spoilt))
    assert plain["AU-Fog"] == other["AU-Fog"]
    assert plain["DE-Geb"] != other["DE-Geb"]


def test_a_folder_without_tables_is_refused():
    with pytest.raises(InputError, match=r"holds none of landsat_overpasses\.csv\.gz"):
        towers.read_towers(Path())
