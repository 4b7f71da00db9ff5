"""Fit `best` to flux towers and write `coefficients.py`: `python -m etcore.models.best.refit FOLDER`.

The folder holds the three tables of MODIS pixels joined to FLUXNET2015 towers that docs/best.md describes. Every site
weighs the same in each table. Each row counts once as it is, and once more with some inputs withheld, so that every
line of the model is fitted. No run of the workflow imports this script.
"""

import sys
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares, minimize

from etcore.models.best import history
from etcore.models.best.day import state_of_row
from etcore.models.best.share import Coefficients, State, Used, demand_wm2, share_of_demand
from etcore.models.settings import LocalFit
from etcore.physics import Array, air
from etcore.series.uncertainty import Errors

TABLES = {"clear_days.csv": 0.6, "all_days.csv.gz": 0.9, "fortnights.csv": 1.0}
"""With the weight of a site in each. One with fewer than `FULL_SITE_ROWS` weighs less."""
FULL_SITE_ROWS = 80
RAW_OVER_CORRECTED = 0.88
"""The fortnights' ET is not corrected for the closure of the energy balance."""
START = {
    "wind_function": (80.0,),
    "canopy_floor_swir": (1, -6, 4),
    "canopy_floor": (1, -6, 4),
    "canopy_swir": (0, 1),
    "canopy_plain": (1,),
    "canopy_heat": (0,),
    "soil_lst": (4, 4, -0.1),
    "soil_plain": (3, 4),
    "no_ndvi": (1, 1),
}
MEANINGS = {
    "wind_function": "W/m²/kPa",
    "canopy_floor_swir": "log odds: intercept, NDVI floor, NDII",
    "canopy_floor": "intercept, NDVI floor, NDVI",
    "canopy_swir": "intercept, NDII",
    "canopy_plain": "intercept",
    "canopy_heat": "for each K of surface excess above the usual; not used with a floor",
    "soil_lst": "intercept, ln humidity, surface excess in K",
    "soil_plain": "intercept, ln humidity",
    "no_ndvi": "intercept, ln humidity",
}
LAGS = np.array([1, 2, 3, 5, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 365])


def read_rows(folder: Path) -> pd.DataFrame:
    """The rows with an observation: each with its `own_…` state, and the state carried through its site's series."""
    parts = []
    for table, weight in TABLES.items():
        for _, rows in pd.read_csv(folder / table, parse_dates=["date"]).groupby("site"):
            layers = {str(name): values.to_numpy() for name, values in rows.items()}
            temperature = layers["air_temperature_k"] = layers["air_temperature_c"] + air.ZERO_CELSIUS_K
            layers["vapour_pressure_kpa"] = air.saturation_vapour_pressure(temperature) - layers["vpd_kpa"]
            days, own = layers["date"].astype("datetime64[D]").astype(int), state_of_row(layers)
            part = pd.DataFrame(history.carried(days, own, temperature)._asdict()).assign(
                **{f"own_{name}": values for name, values in own._asdict().items()},
                **{name: layers[name] for name in ("site", "date", "vpd_kpa", "pressure_kpa", "air_temperature_k")},
                table=table,
                day=days,
                available_wm2=layers["net_radiation_wm2"] - np.nan_to_num(layers["soil_heat_flux_wm2"]),
                target=layers.get("observed_et_mm", layers["observed_et_raw_mm"] / RAW_OVER_CORRECTED),
            )
            part = part.dropna(subset=["target", "available_wm2"])
            parts.append(part.assign(weight=weight / max(len(part), FULL_SITE_ROWS)))
    return pd.concat(parts, ignore_index=True)


def withheld(rows: pd.DataFrame, *names: str, alone: bool = False) -> pd.DataFrame:
    """Without some inputs and, if `alone`, without the site's other rows, as on a map."""
    own = {name: rows[f"own_{name}"] for name in State._fields} if alone else {}
    return rows.assign(**own).assign(**dict.fromkeys(names, np.nan))


def estimate(rows: pd.DataFrame, fit: Coefficients, local: LocalFit | None = None) -> dict[str, Array]:
    state, temperature = State(*(rows[name].to_numpy() for name in State._fields)), rows["air_temperature_k"].to_numpy()
    weather = {name: rows[name].to_numpy() for name in ("available_wm2", "vpd_kpa", "pressure_kpa")}
    flux = demand_wm2(**weather, temperature_k=temperature, fit=fit)
    demand = np.asarray(air.evaporated_mm(flux_wm2=flux, hours=24, temperature_k=temperature))
    et = demand * share_of_demand(state, fit, local or LocalFit())
    return {"et_mm": et, "demand_mm": demand, "has_floor": state.used >= Used.NDVI_FLOOR}


def training_rows(rows: pd.DataFrame) -> pd.DataFrame:
    optional: list[tuple[str, ...]] = [(), ("ndii",), ("excess_k",), ("ndii", "excess_k")]
    cases = [*((names, False) for names in (*optional[1:], ("ndvi",))), *((names, True) for names in optional)]
    parts = [rows]
    for turn, (names, alone) in enumerate(cases):
        part = withheld(rows.iloc[turn :: len(cases)], *names, alone=alone)
        parts.append(part.dropna(subset="ndvi") if alone else part)
    return pd.concat(parts)


def fitted(rows: pd.DataFrame, start: Coefficients = START) -> Coefficients:
    """By weighted least squares."""
    ends = np.cumsum([len(each) for each in start.values()])[:-1]
    target, root = rows["target"].to_numpy(), np.sqrt(rows["weight"].to_numpy())

    def unpacked(vector: Array) -> Coefficients:
        return {name: tuple(part.tolist()) for name, part in zip(start, np.split(vector, ends), strict=True)}

    first = np.concatenate(list(start.values()))
    found = least_squares(
        lambda vector: root * (estimate(rows, unpacked(vector))["et_mm"] - target), first, x_scale="jac", ftol=1e-6
    )
    return unpacked(found.x)


def fits_without_each_site(rows: pd.DataFrame) -> dict[str, Coefficients]:
    training = training_rows(rows)
    overall = fitted(training)
    return {site: fitted(training[training["site"] != site], overall) for site in sorted(set(rows["site"]))}


def left_out(rows: pd.DataFrame, fits: dict[str, Coefficients]) -> pd.DataFrame:
    """The rows with their estimates, each from the fit that never saw its site."""
    return pd.concat(own.assign(**estimate(own, fits[str(site)])) for site, own in rows.groupby("site"))


def sd_of(rows: pd.DataFrame, errors: Errors) -> Array:
    return errors.sd_mm(**{name: rows[name].to_numpy() for name in ("et_mm", "demand_mm", "has_floor")})


def fitted_errors(series: pd.DataFrame, alone: pd.DataFrame) -> Errors:
    """From the left-out estimates of the daily tables, with and without each site's other rows."""
    series, alone = (each[each["table"] != "fortnights.csv"] for each in (series, alone.dropna(subset="ndvi")))
    missed = (series["et_mm"] - series["target"]).to_numpy()
    terms = np.array([np.ones(len(series)), series["et_mm"], series["demand_mm"]])

    def deviance(logs: Array) -> float:
        sd = np.exp(logs) @ terms
        return float(np.average(np.log(sd) + (missed / sd) ** 2 / 2, weights=series["weight"]))

    base, per_et, per_demand = np.exp(minimize(deviance, np.log([0.2, 0.1, 0.1])).x).tolist()
    errors = Errors(base, per_et, per_demand, without_floor=1, persistent=0, passing=0, correlation_days=1)
    scores = (alone["et_mm"] - alone["target"]).to_numpy() / sd_of(alone, errors)
    errors = replace(errors, without_floor=float(np.sqrt(np.average(scores**2, weights=alone["weight"]))))

    products: list[list[float]] = []
    for _, rows in series[series["table"] == "all_days.csv.gz"].groupby("site"):
        daily = pd.Series(
            (rows["et_mm"] - rows["target"]).to_numpy() / sd_of(rows, errors), rows["date"], float
        ).asfreq("D")
        products.append([(daily * daily.shift(lag)).mean() for lag in (0, *LAGS.tolist())])
    variance, *covariances = np.nanmean(products, axis=0)
    shape = least_squares(
        lambda p: p[0] + p[1] * np.exp(-LAGS / p[2]) - covariances / variance, [0.3, 0.4, 20], bounds=(0, 400)
    )
    return replace(errors, **dict(zip(("persistent", "passing", "correlation_days"), shape.x.tolist(), strict=True)))


def as_text(fit: Coefficients, errors: Errors) -> str:
    lines = [
        '"""The fitted numbers of `best`. Written by `refit.py`, which says how they are found."""',
        "",
        "COEFFICIENTS = {",
    ]
    lines += [
        f'    "{name}": {tuple(float(f"{x:.4g}") for x in each)},  # {MEANINGS[name]}' for name, each in fit.items()
    ]
    lines += [
        "}",
        "ERRORS = {",
        *(f'    "{name}": {x:.3g},' for name, x in asdict(errors).items() if name != "scale"),
        "}",
    ]
    return "\n".join(lines) + "\n"


def main(folder: Path) -> None:
    rows = read_rows(folder)
    fits = fits_without_each_site(rows)
    errors = fitted_errors(left_out(rows, fits), left_out(withheld(rows, alone=True), fits))
    Path(__file__).with_name("coefficients.py").write_text(
        as_text(fitted(training_rows(rows)), errors), encoding="utf-8"
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
