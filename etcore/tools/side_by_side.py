"""Several studies' estimates beside the ground values that all of them have, as Calvo compares her two runs."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from etcore.errors import InputError
from etcore.store.table_file import read_frame, synthetic_cell
from etcore.validation.statistics import score

KINDS = ["scale", "variable", "reference"]
KEYS = [*KINDS, "site", "date"]
SHOWN = ("n", "bias", "rmse", "r")


def side_by_side(results: Sequence[Path]) -> pd.DataFrame:
    """For each model of each study, the columns `observed NAME` and `estimated NAME`.

    Each keeps its own observation, since a tower's half hour or a mean's days may differ between studies.
    """
    parts, is_synthetic = {}, False
    for folder in results:
        if not (path := folder / "validation/pairs.csv").is_file():
            raise InputError(f"{path}: no such file; name the results/<name> of a study that was run with 'validation'")
        try:
            pairs = read_frame(path)
        except ValueError:
            raise InputError(f"{path}: is not as etcore wrote it; delete it and run its study again") from None
        if lacking := [name for name in (*KEYS, "model", "observed", "estimated", "synthetic") if name not in pairs]:
            raise InputError(f"{path}: has no column '{lacking[0]}', so etcore did not write it")
        if pairs.empty:
            raise InputError(f"{path}: holds no pair; dropped.csv beside it says why")
        is_synthetic |= bool((pairs["synthetic"] == "yes").any())
        for model, own in pairs.groupby("model"):
            if (name := f"{folder.resolve().name}/{model}") in parts:
                raise InputError(f"{folder}: another of the studies has the same name")
            parts[name] = own.set_index(KEYS)[["observed", "estimated"]].add_suffix(f" {name}")
    if (table := pd.concat(parts.values(), axis=1, join="inner")).empty:
        raise InputError(f"{', '.join(parts)} have no site and date in common")
    return table.reset_index().assign(synthetic=synthetic_cell(is_synthetic))


def scores(table: pd.DataFrame) -> pd.DataFrame:
    """A row for each kind of pair and each study's model."""
    names = [column.removeprefix("estimated ") for column in table.columns if column.startswith("estimated ")]
    rows = []
    for kind, own in table.groupby(KINDS, sort=False):
        for name in names:
            found = score(*(own[f"{side} {name}"].to_numpy(float) for side in ("observed", "estimated")))
            rows.append([*kind, name, *(found[key] for key in SHOWN)])
    return pd.DataFrame(rows, columns=[*KINDS, "study", *SHOWN])
