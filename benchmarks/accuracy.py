"""The tables on ET in docs/accuracy.md: `python -m benchmarks.accuracy`. It refits `best` once for each tower."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from benchmarks import overpasses
from benchmarks.matchups import CLEAR, EVERY, FORTNIGHTS, PERIOD_DAYS, LeftOut, Matchups
from benchmarks.real_data import DATA
from etcore.physics import Array
from etcore.series.settings import USUAL_GAP_DAYS

Row = Sequence[object]
SWIR, LST = ("swir2130",), ("lst_k", "lst_aqua_k")


def errors(estimated: "Array | pd.Series[float]", observed: "Array | pd.Series[float]", digits: int = 3) -> str:
    """RMSE, and bias in brackets."""
    missed = pd.Series(np.asarray(estimated) - np.asarray(observed)).dropna()
    return f"{np.sqrt(np.mean(missed**2)):.{digits}f} ({missed.mean():+.{min(digits, 2)}f})"


def held(rows: pd.DataFrame) -> "pd.Series[bool]":
    rows = rows.dropna(subset=["et_mm", "observed"])
    return rows["observed"].between(rows["et_low_mm"], rows["et_high_mm"])


def estimates(table: Matchups) -> dict[str, Array]:
    found = {
        "best": table.best()["et_mm"].to_numpy(),
        "best, each row alone": table.best(history=False)["et_mm"].to_numpy(),
        "complementary, swir": table.published("complementary", form="swir"),
        "complementary, 2008": table.published("complementary", form="2008"),
        "priestley_taylor, potential": table.published("priestley_taylor"),
    }
    try:
        return found | {"PT-JPL": table.ptjpl()}
    except ImportError:
        print("PT-JPL is left out; `make peers` installs it.")
        return found


def every_model(tables: dict[str, Matchups]) -> Iterator[Row]:
    """A column has the rows that all its models have. One that misses most of a table's rows is left out of it."""
    columns = {}
    for name, table in tables.items():
        frame = pd.DataFrame(estimates(table)).assign(observed=table.observed).dropna(subset=["best", "observed"])
        frame = frame.loc[:, frame.notna().mean() > 0.5].dropna()
        observed = frame.pop("observed")
        columns[name] = {"rows": str(len(frame))} | {
            str(model): f"{own.corr(observed) ** 2:.3f}" if name == FORTNIGHTS else errors(own, observed)
            for model, own in frame.items()
        }
    yield "mm/day", "clear days: RMSE (bias)", "all days: RMSE (bias)", "fortnights: R²"
    yield from pd.DataFrame(columns).fillna("").itertuples()


def fewer_inputs(tables: dict[str, Matchups]) -> Iterator[Row]:
    yield "clear days without", "as a series", "each row alone"
    for name, without in {"SWIR": SWIR, "LST": LST, "either": SWIR + LST}.items():
        found = (tables[CLEAR].best(history=history, without=without) for history in (True, False))
        yield name, *(errors(each["et_mm"], each["observed"]) for each in found)


def each_site(tables: dict[str, Matchups]) -> Iterator[Row]:
    yield "site", "clear days", "RMSE (bias)", "calibrated", "in the interval"
    for site, own in tables[CLEAR].best().assign(local=tables[CLEAR].calibrated()).groupby("site"):
        scores = (errors(own[name], own["observed"], 2) for name in ("et_mm", "local"))
        yield site, len(own), *scores, f"{held(own).mean():.0%}"


def intervals(tables: dict[str, Matchups]) -> Iterator[Row]:
    every = tables[EVERY].best()
    cases = {
        "clear days": tables[CLEAR].best(),
        "clear days, each alone": tables[CLEAR].best(history=False),
        "all days": every,
        "all days, each alone": tables[EVERY].best(history=False),
        "filled days": tables[EVERY].gap_filled(USUAL_GAP_DAYS["linear"]),
        **{f"{period} totals": tables[EVERY].totals(every, period) for period in PERIOD_DAYS},
    }
    yield "mm", "rows", "in the 90 % interval", "mean observed", "mean width", "RMSE (bias)"
    for name, rows in cases.items():
        hits = held(rows)
        own = rows.loc[hits.index]
        sizes = (f"{each.mean():.2f}" for each in (own["observed"], own["et_high_mm"] - own["et_low_mm"]))
        yield name, len(own), f"{hits.mean():.1%}", *sizes, errors(own["et_mm"], own["observed"])


def local_calibration(tables: dict[str, Matchups]) -> Iterator[Row]:
    yield "calibrated on the site's other years", "as a series", "each row alone"
    for name, table in (("clear days", tables[CLEAR]), ("all days", tables[EVERY])):
        yield name, *(errors(table.calibrated(history=history), table.observed) for history in (True, False))


def ecostress() -> Iterator[Row]:
    yield "ECOSTRESS, W/m²", "rows", "RMSE (bias)", "R²"
    series, alone = (overpasses.ecostress(DATA, history=history) for history in (True, False))
    cases = {"best": series["latent_heat_wm2"], "best, each row alone": alone["latent_heat_wm2"]}
    for name, own in (cases | {"PT-JPL": series["ptjpl"]}).items():
        yield name, own.count(), errors(own, series["observed"], 1), f"{own.corr(series['observed']) ** 2:.3f}"


def fayoum() -> Iterator[Row]:
    yield "Fayoum, mm/day", "desert", "irrigated"
    for name, daily_means in (("with the day's mean weather", True), ("from the overpass alone", False)):
        means = overpasses.fayoum_means(overpasses.fayoum(DATA, daily_means=daily_means))
        yield name, *(f"{mean:.2f}" for mean in means.values())


def show(rows: Iterator[Row]) -> None:
    """As Markdown."""
    header, *body = (f"| {' | '.join(map(str, row))} |" for row in rows)
    print(header, "|---" * (header.count("|") - 1) + "|", *body, "", sep="\n", flush=True)


def main() -> None:
    left_out = LeftOut.of(DATA / "matchups")
    tables = {name: Matchups(DATA / "matchups" / name, left_out) for name in (CLEAR, EVERY, FORTNIGHTS)}
    for table in (every_model, fewer_inputs, each_site, intervals, local_calibration):
        show(table(tables))
    show(ecostress())
    show(fayoum())


if __name__ == "__main__":
    main()
