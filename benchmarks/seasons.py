"""Months and seasons of `best` at towers beside OpenET's, each by a fit that never saw its group of sites."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from benchmarks.left_out import LeftOut
from benchmarks.real_data import DATA
from etcore.layers.land_cover import Cover
from etcore.tools.refit.towers import OPENET_MONTHS

Row = Sequence[object]
RIVALS = {"ensemble": "OpenET's ensemble", "sims": "its SIMS", "eemetric": "its eeMETRIC", "geesebal": "its geeSEBAL"}
TOWERS = {"irrigated": "seasons", "natural": "landsat_filled"}
SEASON = range(4, 11)
"""April to October. A season counts if the tower has all its months."""
LEAST_SHARE_OF_A_MONTH = 0.8
"""Of its days, at a tower with daily records. Every month of the irrigated towers counts, scaled up if need be."""


def months_of(left_out: LeftOut, table: str) -> pd.DataFrame:
    """By site and month, the totals of the tower, of `best` and of OpenET's models, mm."""
    days = left_out.scored(table)
    grouped = days.groupby(["site", days["date"].dt.to_period("M").dt.to_timestamp()])
    months = grouped[["target", "et_mm"]].mean().rename(columns={"et_mm": "`best`"})
    length = pd.DatetimeIndex(months.index.get_level_values("date")).days_in_month.to_numpy()
    theirs = pd.read_csv(DATA / "seasons" / OPENET_MONTHS, parse_dates=["date"], index_col=["site", "date"])
    months = months.join(pd.DataFrame({name: theirs[f"openet_{model}_et_mm"] for model, name in RIVALS.items()}))
    return months.mul(length, axis=0)[
        (grouped.size() >= LEAST_SHARE_OF_A_MONTH * length) | (table == "seasons")
    ].dropna(subset=RIVALS["ensemble"])


def seasons_of(months: pd.DataFrame) -> pd.DataFrame:
    dates = pd.DatetimeIndex(months.index.get_level_values("date"))
    within = dates.month.isin(SEASON)
    grouped = months[within].groupby([months.index.get_level_values("site")[within], dates.year[within]])
    return grouped.sum(min_count=len(SEASON)).dropna(subset="target")


def beside_openet(left_out: LeftOut) -> Iterator[Row]:
    yield "towers", "sites", "totals", "mean, mm", "model", "MAE, mm", "sum over the towers'"
    for towers, table in TOWERS.items():
        months = months_of(left_out, table)
        for kind, totals in (("months", months), ("seasons", seasons_of(months))):
            observed, sites = totals["target"], totals.index.get_level_values("site").nunique()
            for model in (each for each in totals.columns[1:] if totals[each].notna().all()):
                scores = f"{(totals[model] - observed).abs().mean():.1f}", f"{totals[model].sum() / observed.sum():.2f}"
                yield towers, sites, f"{len(totals)} {kind}", f"{observed.mean():.0f}", model, *scores


def own_air(left_out: LeftOut) -> Iterator[Row]:
    """The Landsat days of irrigated towers whose own daily air is known: with it, and from the overpass's."""
    own = left_out.scored("landsat_own_air").query("irrigated")
    yield "the day's mean air", "sites", "days", "sum over the towers'"
    for name, rows in (("the tower's", own), ("guessed", left_out.scored("landsat").merge(own[["site", "date"]]))):
        yield name, rows["site"].nunique(), len(rows), f"{rows['et_mm'].sum() / rows['target'].sum():.2f}"


def intervals_by_cover(left_out: LeftOut) -> Iterator[Row]:
    """How often the 90 % interval holds, and its half width over the mean ET."""
    yield "land", "without", "of", "rows", "held", "half width"
    for without in ((), ("land_cover",), ("surface_excess_k",)):
        scored = {
            name: left_out.scored(name, without=without)
            for name in ("landsat", "landsat_filled", "modis_filled", "seasons")
        }
        for land, is_crop in (("crops", True), ("other", False)):
            own = {
                name: rows[(left_out.rows["land_cover"][rows.index] == Cover.CROPS) == is_crop]
                for name, rows in scored.items()
            }
            daily = pd.concat([own["landsat_filled"], own["modis_filled"]])
            months = left_out.totals(pd.concat([daily, own["seasons"]]), "months")
            for kind, rows in (("Landsat days", own["landsat"]), ("all days", daily), ("months", months)):
                held = rows["target"].clip(lower=0).between(rows["et_low_mm"], rows["et_high_mm"]).mean()
                half = np.mean(rows["et_high_mm"] - rows["et_mm"]) / rows["et_mm"].mean()
                yield land, " ".join(without), kind, len(rows), f"{held:.0%}", f"{half:.0%}"
