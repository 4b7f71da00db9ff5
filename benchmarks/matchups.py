"""Models on the three tables of MODIS pixels at flux towers. `best` is scored by fits that never saw the site."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from etcore.layers.stack import Stack
from etcore.models import best, model_named
from etcore.models.best import refit
from etcore.models.best.share import Coefficients, Used
from etcore.models.result import Result
from etcore.models.settings import BestSettings, LocalFit, Models
from etcore.physics import Array, air
from etcore.series.uncertainty import Errors, TotalError, interval
from etcore.tools.points import demand_of, filled
from etcore.tools.rows import Rows, add_history, read_rows
from etcore.validation import calibration

CLEAR, EVERY, FORTNIGHTS = refit.TABLES
PERIOD_DAYS = {"8-day": 8, "month": 30, "year": 365}
PTJPL_LEAST_NDVI = 0.061


@dataclass(frozen=True)
class LeftOut:
    """For each site, what was fitted without it."""

    fits: dict[str, Coefficients]
    errors: dict[str, Errors]

    @classmethod
    def of(cls, folder: Path) -> "LeftOut":
        rows = refit.read_rows(folder)
        fits = refit.fits_without_each_site(rows)
        both = [refit.left_out(each, fits) for each in (rows, refit.withheld(rows, alone=True))]
        daily = set(rows.loc[rows["table"] != FORTNIGHTS, "site"])
        neither = refit.fitted_errors(*both)
        errors = {site: refit.fitted_errors(*(each[each["site"] != site] for each in both)) for site in daily}
        return cls(fits, dict.fromkeys(fits, neither) | errors)


class Matchups:
    """One table, read as `etcore points` reads it."""

    def __init__(self, path: Path, left_out: LeftOut) -> None:
        self.path, self._left_out = path, left_out
        self.table = table = pd.read_csv(path, parse_dates=["date"])
        self.observed: Array = table.get("observed_et_mm", table["observed_et_raw_mm"]).to_numpy()
        self._sites = {str(site): own for site, own in table.groupby("site").indices.items() if site in left_out.fits}
        self._rows = read_rows(path, best, BestSettings(), also=("shortwave_down_wm2",))

    def published(self, model: str, **chosen: str) -> Array:
        runner, settings = model_named(model), Models.settings_of(model).model_validate(chosen)
        return runner.run(read_rows(self.path, runner, settings).stack, settings, None).layers["et_mm"]

    def ptjpl(self) -> Array:
        """With NDVI interpolated through each site's days, and raised to the least for which it gives a value."""
        from benchmarks.peers import ptjpl_on_days

        table = self.table
        by_site = table.assign(ndvi=table["ndvi"].clip(PTJPL_LEAST_NDVI)).set_index("date").groupby("site")["ndvi"]
        return ptjpl_on_days(
            ndvi=by_site.transform(lambda own: own.interpolate("time", limit_direction="both")).to_numpy(),
            top_ndvi=by_site.transform("max").to_numpy(),
            temperature_k=table["air_temperature_c"].to_numpy() + air.ZERO_CELSIUS_K,
            vpd_kpa=table["vpd_kpa"].to_numpy(),
            net_wm2=table["net_radiation_wm2"].to_numpy(),
            soil_wm2=table["soil_heat_flux_wm2"].to_numpy(),
        )

    def best(self, *, history: bool = True, without: tuple[str, ...] = ()) -> pd.DataFrame:
        """The table's sites, dates and observations, with the model's layers."""
        rows, parts = self._prepared(history, without), []
        for site, own in self._sites.items():
            layers = self._run(rows.stack.part(own), site, LocalFit())
            parts.append(pd.DataFrame(layers, own))
        return pd.concat(parts).reindex(self.table.index).assign(observed=self.observed, **self.table[["site", "date"]])

    def calibrated(self, *, history: bool = True) -> Array:
        """Each year of each site, from a calibration on that site's other years."""
        stack, found = self._prepared(history, ()).stack, self.best(history=history)["et_mm"].to_numpy(copy=True)
        years, usable = self.table["date"].dt.year.to_numpy(), ~np.isnan(found + self.observed)
        for site, own in self._sites.items():

            def estimator(local: LocalFit, chosen: Array, site: str = site) -> tuple[Array, Array]:
                layers = self._run(stack.part(chosen), site, local)
                return layers["et_mm"], layers["et_sd_mm"]

            if (kept := own[usable[own]]).size:
                found[kept] = calibration.left_out(estimator, self.observed, kept, years[kept])
        return found

    def gap_filled(self, reach_days: int) -> pd.DataFrame:
        """As on maps: each day with Terra's temperature and NDVI stands alone, and the others are filled from them."""
        alone, demand = self.best(history=False), demand_of(self._rows, "best")
        seen = self.table[["lst_k", "ndvi"]].notna().all(axis=1)
        layers = {name: alone[name].where(seen).to_numpy() for name in ("et_mm", "et_sd_mm")}
        for site, own in self._sites.items():
            whole = Result(layers, np.zeros(len(alone), np.int32))
            result = filled(whole, self._rows, demand, reach_days, self._left_out.errors[site])
            for name, values in result.layers.items():
                alone.loc[own, name] = values[own]
        return alone[alone["days_to_observation"] > 0]

    def totals(self, days: pd.DataFrame, period: str) -> pd.DataFrame:
        """Sums over the observed days of each period that has four fifths of them."""
        days = days.dropna(subset=["et_mm", "observed"])
        date = days["date"].dt
        part = {"8-day": (date.day_of_year - 1) // 8, "month": date.month, "year": 0}[period]
        sums = pd.DataFrame(self._sums(days.assign(key=date.year * 100 + part), 0.8 * PERIOD_DAYS[period]))
        return sums.assign(**interval(sums["et_mm"].to_numpy(), sums["et_sd_mm"].to_numpy()))

    def _sums(self, days: pd.DataFrame, least: float) -> Iterator[dict[str, float]]:
        for (site, _), own in days.groupby(["site", "key"]):
            if len(own) >= least:
                error = TotalError(self._left_out.errors[str(site)])
                for sd in np.bincount((own["date"] - own["date"].min()).dt.days, own["et_sd_mm"]):
                    error.add(sd)
                yield {"et_mm": own["et_mm"].sum(), "et_sd_mm": float(error.sd_mm), "observed": own["observed"].sum()}

    def _prepared(self, history: bool, without: tuple[str, ...]) -> Rows:
        layers = {name: values for name, values in self._rows.stack.layers.items() if name not in without}
        rows = replace(self._rows, stack=replace(self._rows.stack, layers=layers))
        add_history(rows, best, BestSettings(history=history))
        return rows

    def _run(self, stack: Stack, site: str, local: LocalFit) -> dict[str, Array]:
        layers = best.run(stack, BestSettings(local=local), None, fit=self._left_out.fits[site]).layers
        sd = self._left_out.errors[site].sd_mm(
            et_mm=layers["et_mm"],
            demand_mm=layers["potential_et_mm"],
            has_floor=layers["inputs_used"] >= Used.NDVI_FLOOR,
        )
        return {"et_mm": layers["et_mm"], **interval(layers["et_mm"], sd)}
