"""Fit `best` to the tables of towers in a folder, which docs/best.md describes, and write its `coefficients.py`."""

import argparse
import sys
from dataclasses import asdict
from pathlib import Path

from etcore.errors import InputError
from etcore.files import write_text
from etcore.models.best import coefficients
from etcore.models.best.share import Fit
from etcore.models.uncertainty import Errors
from etcore.tools.refit.errors import fitted_errors, missed_days
from etcore.tools.refit.fitting import fits_without_each_group, fitted, left_out, training_rows
from etcore.tools.refit.towers import read_towers


def as_text(fit: Fit, errors: Errors) -> str:
    lines = ['"""The fitted numbers of `best`, as `python -m etcore.models.best.refit` writes them."""', "", "FIT = {"]
    lines += [f'    "{name}": {float(f"{value:.4g}")},' for name, value in fit._asdict().items()]
    lines += ["}", "ERRORS = {"]
    lines += [
        f'    "{name}": {float(f"{value:.3g}")},'
        for name, value in asdict(errors).items()
        if name not in ("scale", "without_floor")
    ]
    return "\n".join([*lines, "}\n"])


def refit(folder: Path, output: Path) -> None:
    rows = read_towers(folder)
    for table, own in rows.groupby("table", sort=False):
        print(f"{table}: {len(own)} rows of {own['site'].nunique()} sites")
    if rows["group"].nunique() == 1:
        print("warning: with one site, none can be left out, so the interval is fitted on the fit's own rows")
    overall = fitted(training_rows(rows))
    fits = fits_without_each_group(rows, overall)
    write_text(output, as_text(overall, fitted_errors(left_out(rows, fits), missed_days(rows, fits))))
    print(f"Wrote {output}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m etcore.models.best.refit", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("-o", "--output", type=Path, default=Path(coefficients.__file__))
    try:
        refit(**vars(parser.parse_args()))
    except InputError as error:
        sys.exit(f"error: {error}")
