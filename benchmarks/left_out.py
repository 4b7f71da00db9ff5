"""`best` at the towers, each scored by a fit that never saw its group of sites."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from etcore.models.best.share import Fit
from etcore.models.uncertainty import Errors, interval
from etcore.series.uncertainty import TotalError
from etcore.tools.calibrate import estimator_of
from etcore.tools.refit import fitting, towers
from etcore.tools.refit.errors import fitted_errors, missed_days, sd_of
from etcore.validation import calibration

PERIOD_DAYS = {"8 days": 8, "months": 30, "years": 365}
ERROR_FOLDS = 5


@dataclass(frozen=True)
class LeftOut:
    rows: pd.DataFrame
    fits: dict[str, Fit]
    errors: dict[str, Errors]
    """For each group of sites, what was fitted without it."""

    @classmethod
    def of(cls, data: Path) -> "LeftOut":
        rows = towers.read_towers(data)
        fits = fitting.fits_without_each_group(rows, fitting.fitted(fitting.training_rows(rows)))
        both = [fitting.left_out(rows, fits), missed_days(rows, fits)]
        errors: dict[str, Errors] = {}
        for fold in range(ERROR_FOLDS):
            groups = list(fits)[fold::ERROR_FOLDS]
            errors |= dict.fromkeys(groups, fitted_errors(*(each[~each["group"].isin(groups)] for each in both)))
        return cls(rows, fits, errors)

    def scored(self, table: str, *, alone: bool = False, without: tuple[str, ...] = ()) -> pd.DataFrame:
        """A table's rows with ET and its interval. `without` names fields of the state."""
        rows = self.rows[self.rows["table"] == table]
        rows = (towers.each_alone(rows) if alone else rows).assign(**dict.fromkeys(without, np.nan))
        parts = []
        for group, own in fitting.left_out(rows, self.fits).groupby("group"):
            parts.append(own.assign(**interval(own["et_mm"].to_numpy(), sd_of(own, self.errors[str(group)]))))
        return pd.concat(parts).sort_index()

    def calibrated(self, table: str) -> pd.DataFrame:
        """Each year of each site, from a calibration on that site's other years."""
        parts = []
        for _, own in self.rows[self.rows["table"] == table].groupby("site"):
            if np.unique(years := own["date"].dt.year.to_numpy()).size > 1:
                estimator = estimator_of(towers.state_of(own), self.fits[own["group"].iloc[0]])
                found = calibration.left_out(estimator, own["target"].to_numpy(), np.arange(len(own)), years)
                parts.append(own.assign(et_mm=found))
        return pd.concat(parts)

    def totals(self, days: pd.DataFrame, period: str) -> pd.DataFrame:
        """Sums over the measured days of each period that has four fifths of them."""
        date, sums = days["date"].dt, []
        part = {"8 days": (date.day_of_year - 1) // 8, "months": date.month, "years": 0}[period]
        for _, own in days.assign(key=date.year * 100 + part).groupby(["table", "site", "key"]):
            if len(own) >= 0.8 * PERIOD_DAYS[period]:
                error = TotalError(self.errors[own["group"].iloc[0]])
                for sd in np.bincount((own["date"] - own["date"].min()).dt.days, own["et_sd_mm"]):
                    error.add(sd)
                sums.append((own["et_mm"].sum(), own["target"].sum(), float(error.sd_mm)))
        et, target, sd = np.transpose(sums)
        return pd.DataFrame({"et_mm": et, "target": target, **interval(et, sd)})
