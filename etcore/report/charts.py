"""The report's charts, each narrow enough to read on a phone."""

import base64
import io
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from etcore.report import COLOURS
from etcore.report.words import Words

MOST_POINTS = 1200
STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "etcore",
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "text.parse_math": False,
}


class Charts:
    """Each method gives the address of an SVG picture that holds its own data."""

    def __init__(self, words: Words) -> None:
        self._ = words

    @mpl.rc_context(STYLE)
    def scatter(self, pairs: pd.DataFrame, top: float) -> str:
        axes = self._axes(3.9, self._("observed (mm/day)"), self._("estimated (mm/day)"))
        shown = pairs.iloc[:: -(-len(pairs) // MOST_POINTS)]
        axes.axline((0, 0), slope=1, color="grey", linewidth=0.8)
        axes.plot(
            shown["observed"], shown["estimated"], "o", color=COLOURS[0], alpha=0.55, markersize=4, markeredgewidth=0
        )
        low = min(pairs["observed"].min(), 0)
        axes.set(xlim=(low, top), ylim=(low, top), aspect=1)
        return _address(axes)

    @mpl.rc_context(STYLE)
    def anchors(self, scenes: Sequence[Mapping[str, Any]]) -> str:
        axes = self._axes(3.2, self._("surface temperature (K)"), "dT (K)")
        points = [scene["anchors"] for scene in scenes]
        for own in points:
            axes.plot([each["datum_k"] for each in own], [each["dt_k"] for each in own], color="0.75", linewidth=1)
        for kind, label, colour, marker in (
            ("cold", self._("cold anchor"), COLOURS[0], "o"),
            ("hot", self._("hot anchor"), COLOURS[1], "^"),
        ):
            alike = [each for own in points for each in own if each["kind"] == kind]
            axes.plot(
                [each["datum_k"] for each in alike], [each["dt_k"] for each in alike], marker, color=colour, label=label
            )
        axes.legend(frameon=False)
        return _address(axes)

    @mpl.rc_context(STYLE)
    def sensitivity(self, table: pd.DataFrame, labels: Sequence[str]) -> str:
        axes = self._axes(2.4, self._("partial rank correlation"), None)
        middle, low, high = table[["prcc", "prcc_low", "prcc_high"]].fillna(0).to_numpy().T
        axes.barh(
            range(middle.size),
            middle,
            xerr=np.abs([middle - low, high - middle]),
            color=np.where(middle > 0, *COLOURS[:2]),
        )
        axes.set_yticks(range(middle.size), labels)
        axes.axvline(0, color="black", linewidth=0.8)
        axes.set(xlim=(-1, 1), xticks=[-1, 0, 1], ylim=(middle.size - 0.5, -0.5))
        return _address(axes)

    def _axes(self, height: float, x_label: str | None, y_label: str | None) -> Axes:
        axes = Figure(figsize=(4.2, height), layout="constrained").add_subplot(xlabel=x_label, ylabel=y_label)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(lambda value, _: self._.number(value, len(f"{abs(value) % 1:.3g}"[2:])))
        return axes


def _address(axes: Axes) -> str:
    text = io.BytesIO()
    assert isinstance(axes.figure, Figure)
    axes.figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None, "Format": None, "Type": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(text.getvalue()).decode()}"
