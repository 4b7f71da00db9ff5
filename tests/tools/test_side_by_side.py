"""`etcore compare`, on Calvo's printed results."""

from pathlib import Path

import pandas as pd
import pytest

from etcore.tools.side_by_side import scores, side_by_side


def write_pairs(name, rows):
    Path(name, "validation").mkdir(parents=True)
    fixed = {"scale": "daily", "variable": "et_mm", "reference": "water_balance", "model": "complementary"}
    rows.assign(**fixed, synthetic="no").to_csv(f"{name}/validation/pairs.csv", index=False)
    return Path(name)


def test_calvos_two_runs_get_her_correlations(study_folder, data):
    printed = pd.read_csv(data.parent / "published/calvo2019_daily_et.csv")
    rows = printed.rename(columns={"station": "site", "water_balance_mm": "observed"})
    runs = [
        write_pairs(name, rows.assign(estimated=printed[name]))
        for name in ("et_daily_products_mm", "et_16day_products_mm")
    ]
    found = scores(side_by_side(runs))
    assert list(found["n"]) == [87, 87]
    assert list(found["r"]) == pytest.approx([0.502, 0.517], abs=0.004)


def test_only_the_pairs_that_all_have_are_scored(study_folder, etcore):
    rows = pd.DataFrame({"site": "a", "date": ["2013-01-04", "2013-01-05"], "observed": 4.0, "estimated": [5.0, 9.0]})
    both, first, second = (write_pairs(*each) for each in (("both", rows), ("first", rows[:1]), ("second", rows[1:])))
    assert "both/complementary 1 1.0 1.0 -" in " ".join(etcore("compare", both, first, "-o", "out.csv").split())
    assert list(pd.read_csv("out.csv")["estimated first/complementary"]) == [5]
    assert "no site and date in common" in etcore.error("compare", first, second)
    assert "has the same name" in etcore.error("compare", first, first)
    assert "run with 'validation'" in etcore.error("compare", first, "elsewhere")
    (second / "validation/pairs.csv").write_text(rows.to_csv(), "utf-16")
    assert "is not as etcore wrote it" in etcore.error("compare", first, second)
