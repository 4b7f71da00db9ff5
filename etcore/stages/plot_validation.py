"""The validation's figures."""

from pathlib import Path

import pandas as pd

from etcore.report.validation import draw_scatter, draw_series
from etcore.store.picture_file import write_picture
from etcore.store.table_file import read_frame


def plot_validation(*, pairs: Path, dropped: Path, statistics: Path, scatter: Path, series: Path) -> None:
    kept, scores = read_frame(pairs), read_frame(statistics)
    synthetic = bool((scores["synthetic"] == "yes").any())
    write_picture(scatter, draw_scatter(kept, scores, synthetic=synthetic))
    every_row = pd.concat([table for table in (kept, read_frame(dropped)) if len(table)])
    write_picture(series, draw_series(every_row, synthetic=synthetic))
