"""Figures of the validation and of the sensitivity analysis. Names from a user's files are drawn as plain text."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from etcore.report import COLOURS, SYNTHETIC_WARNING, WARNING_COLOUR
from etcore.validation.pairs import FILLED, TOTALS

SENSITIVITY_LABELS = {
    "relative_evaporation": "F, relative evaporation",
    "saturation_slope": "Δ, saturation slope",
    "psychrometric_constant": "γ, psychrometric constant",
    "net_radiation_wm2": "Rn, net radiation",
    "soil_heat_flux_wm2": "G, soil heat flux",
}
MARKERS = {"water_balance": "o", "crop": "s", "tower": "^", "measured": "D"}
VARIABLES = {
    "et_mm": ("ET", "mm/day"),
    "et_clear_sky_mm": ("clear-sky ET", "mm/day"),
    "potential_et_mm": ("potential ET", "mm/day"),
    "latent_heat_wm2": ("latent heat", "W/m²"),
    "net_radiation_wm2": ("net radiation", "W/m²"),
}
MOST_SITES = 60


def draw_scatter(pairs: pd.DataFrame, statistics: pd.DataFrame, *, synthetic: bool) -> Figure:
    """A panel for each scale and variable."""
    panels = list(pairs.groupby(["scale", "variable"], sort=False))
    figure, grid = _panels(len(panels), (3.5, 3.6), "Maps against the ground", synthetic)
    colours, handles = _colours(pairs), {}
    for axes, ((scale, variable), alike) in zip(grid, panels, strict=False):
        for (model, reference), part in alike.groupby(["model", "reference"]):
            style = {"color": colours[str(model)], "marker": MARKERS[str(reference)], "alpha": 0.6, "markersize": 5}
            label = f"{model} against {str(reference).replace('_', ' ')}"
            (handles[label],) = axes.plot(part["observed"], part["estimated"], linestyle="", **style)  # type: ignore[arg-type]
        values = alike[["observed", "estimated"]].to_numpy()
        ends = (min(values.min(), 0), 1.12 * max(values.max(), 1))
        axes.axline((0, 0), slope=1, color="grey", linewidth=0.8)
        name, unit = ("ET", "mm") if scale in TOTALS.values() else VARIABLES[str(variable)]
        axes.set(xlim=ends, ylim=ends, aspect=1, xlabel=f"observed ({unit})", ylabel=f"estimated ({unit})")
        axes.set_title(f"{str(scale).capitalize()} {name}", fontsize=10)
        scores = statistics[(statistics[["scale", "variable", "group"]] == [scale, variable, "model"]).all(axis=1)]
        for row, each in enumerate(scores[scores["n"] > 0].to_dict("records")):
            text = f"n {each['n']}   bias {each['bias']:.3g}   RMSE {each['rmse']:.3g}"
            text += f"   r {each['r']:.2f}" if each["n"] > 2 and not np.isnan(each["r"]) else ""
            place: dict[str, Any] = {
                "transform": axes.transAxes,
                "va": "top",
                "fontsize": 8,
                "color": colours[each["model"]],
            }
            axes.text(0.03, 0.97 - 0.07 * row, text, **place)
    if handles:
        figure.legend(handles.values(), handles, loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    return figure


def finest(rows: pd.DataFrame) -> pd.DataFrame:
    """Each model's daily rows, or its 8-day rows if it has no daily values."""
    has_days = rows["model"].isin(rows.loc[rows["scale"] == "daily", "model"])
    return rows[rows["scale"] == np.where(has_days, "daily", "8-day")]


def draw_series(rows: pd.DataFrame, *, synthetic: bool) -> Figure:
    """A panel of daily ET for each site, with the days that only one side has, and the filled days as a line."""
    daily = finest(rows[rows["variable"] == "et_mm"]).sort_values(["site", "date"])
    sites, filled = list(daily.groupby("site")), rows[rows["scale"] == FILLED].sort_values("date")
    shown = pd.concat([daily, filled])
    title = "Daily ET (mm/day)" + (f", first {MOST_SITES} of {len(sites)} sites" if len(sites) > MOST_SITES else "")
    figure, grid = _panels(min(len(sites), MOST_SITES), (3.2, 1.9) if len(sites) > 2 else (6, 3.2), title, synthetic)
    colours, handles = _colours(daily), {}
    top = 1.1 * np.nanmax([1, *shown["observed"], *shown["estimated"]])
    span = (shown["date"].min() - pd.Timedelta(hours=12), shown["date"].max() + pd.Timedelta(hours=12))
    for axes, (site, own) in zip(grid, sites, strict=False):
        lines = filled[filled["site"] == site]
        ground = (lines if len(lines) else own).drop_duplicates("date")
        for model, part in lines.groupby("model"):
            axes.plot(part["date"], part["estimated"], color=colours[str(model)], linewidth=0.9, zorder=3)
        (handles["observed"],) = axes.plot(
            ground["date"], ground["observed"], ".-", color="#444444", linewidth=1, markersize=3
        )
        for model, part in own.groupby("model"):
            (handles[str(model)],) = axes.plot(
                part["date"], part["estimated"], "o", color=colours[str(model)], markersize=4.5
            )
        axes.set_title(str(site)[:45], fontsize=9, parse_math=False)
        axes.set(xlim=span, ylim=(min(daily["observed"].min(), 0) if daily["observed"].any() else 0, top))
        locator = AutoDateLocator(minticks=2, maxticks=7)  # type: ignore[no-untyped-call]
        axes.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
        axes.tick_params(labelsize=8)
        axes.xaxis.get_offset_text().set_fontsize(7)
    figure.legend(handles.values(), handles, loc="outside lower center", ncols=5, frameon=False)
    return figure


def draw_sensitivity(found: Mapping[str, tuple[float, float, float]], *, synthetic: bool) -> Figure:
    """From each input's correlation and the ends of its interval."""
    figure, (axes,) = _panels(1, (7, 3.2), "What latent heat follows in the complementary model", synthetic)
    middle, low, high = np.array(list(found.values())).T
    colours = np.where(middle > 0, COLOURS[0], COLOURS[1])
    axes.barh(list(found), np.nan_to_num(middle), xerr=np.abs([middle - low, high - middle]), color=colours, capsize=3)
    for row in np.flatnonzero(np.isnan(middle)):
        axes.text(0.02, float(row), "does not vary", va="center", color="grey")
    axes.axvline(0, color="black", linewidth=0.8)
    axes.set(xlim=(-1, 1), xlabel="partial rank correlation, with its 95 % interval")
    axes.invert_yaxis()
    return figure


def _panels(count: int, inches: tuple[float, float], title: str, synthetic: bool) -> tuple[Figure, list[Axes]]:
    columns = min(max(count, 1), 4)
    rows = max(math.ceil(count / columns), 1)
    figure = Figure(figsize=(max(inches[0] * columns, 6), inches[1] * rows + 1), dpi=110, layout="constrained")
    figure.suptitle(title + "\n" * synthetic)
    if synthetic:
        figure.text(
            0.5, 1 - 0.36 / figure.get_figheight(), SYNTHETIC_WARNING, ha="center", va="center", color=WARNING_COLOUR
        )
    if not count:
        figure.text(0.5, 0.5, "No pair has both values. dropped.csv says why.", ha="center")
    return figure, [figure.add_subplot(rows, columns, number + 1) for number in range(count)]


def _colours(rows: pd.DataFrame) -> dict[str, str]:
    return {model: COLOURS[index % len(COLOURS)] for index, model in enumerate(sorted(set(rows["model"])))}
