"""A model's maps as the report's page draws them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from etcore.config.study import Figures
from etcore.grid.regular import Grid
from etcore.layers.stack import Stack
from etcore.report import frames
from etcore.report.frames import Packing
from etcore.report.ground import shares_of
from etcore.report.words import Words
from etcore.store.about import MapAbout
from etcore.store.map_file import MapFile

BESIDE = {"et_clear_sky_mm": "Had the sky stayed clear", "potential_et_mm": "Potential ET"}
"""The first of these that a model gives is shown beside its ET."""
TOTALS = {"et_mm": "Total of the period", "et_irrigation_mm": "ET from irrigation"}
TOTAL_CELLS, TOTAL_SIDE = 3_000_000, 1200
"""Of all maps of totals together, and along the side of one."""
ROUND = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)


def panels_of(first: Path, is_filled: bool) -> dict[str, str]:
    """Each layer that is shown, or `filled`, with its caption."""
    with MapFile(first) as day:
        beside = [(name, caption) for name, caption in BESIDE.items() if name in day.layers][:1]
        filled = {"filled": "With its gaps filled"} if is_filled else {}
        return {**filled, day.about.main_layer: "As observed", **dict(beside)}


@dataclass(frozen=True)
class MapPacker:
    grid: Grid
    figures: Figures
    words: Words

    def days(
        self, days: Sequence[Path], panels: Mapping[str, str], filled: Mapping[date, Path], longest: int
    ) -> tuple[dict[str, Any], list[MapAbout]]:
        """The days' frames, of at most `longest` cells a side, and what each file says of itself."""
        packing, top, unit = Packing(0.01), self.figures.max_et_mm, self.words("mm/day")
        if "et_mm" not in panels:
            packing, top, unit = Packing(0.1, -500), self.figures.max_radiation_wm2, "W/m²"
        scale, shown, about = packing._asdict() | {"top": top, "unit": unit}, [], []
        for path in days:
            with MapFile(path) as day:
                stack = day.thinned(panels, longest)
            anchors = day.about.calibration.get("anchors", [])
            packed = {layer: frames.packed(stack, layer, packing) for layer in stack.layers}
            if "filled" in panels:
                with MapFile(filled.get(day.date, path)) as whole:
                    packed["filled"] = frames.packed(whole.thinned(["et_mm"], longest), "et_mm", packing)
            marks = [
                (each["kind"], *shares_of(self.grid, each["longitude"], each["latitude"])[0].round(6).tolist())
                for each in anchors
            ]
            label = str(day.date) + f" – {day.period.end:%m-%d}" * (day.period.end != day.date)
            shown.append({"label": label, "frames": packed, "anchors": marks})
            about.append(day.about)
        return {"panels": panels, "scale": scale, "days": shown} | self._thinning(longest), about

    def totals(self, path: Path, models: int) -> list[dict[str, Any]]:
        """The period's ET and, where it is known, the part of it from irrigation."""
        longest = frames.longest_side(self.grid.shape, models * len(TOTALS), TOTAL_CELLS, TOTAL_SIDE)
        with MapFile(path) as total:
            stack = total.thinned(TOTALS, longest)
        known = {name for name, values in stack.layers.items() if not np.isnan(values).all()} | {"et_mm"}
        return [_total(stack, layer) | self._thinning(longest) for layer in TOTALS if layer in known]

    def _thinning(self, longest: int) -> dict[str, Any]:
        every = -(-max(self.grid.shape) // longest)
        return {"every": every, "shape": [-(-side // every) for side in self.grid.shape]}


def _total(stack: Stack, layer: str) -> dict[str, Any]:
    known = np.append(stack.layers[layer][~np.isnan(stack.layers[layer])], 1)
    tops = 4 * np.outer(10.0 ** np.arange(-1, 5), ROUND).ravel()
    top = float(tops[tops >= np.quantile(known, 0.99)][0])
    step = next(each for each in (0.01, 0.1, 1, 10) if known.max() / each < frames.FIRST_GAP)
    scale = {"step": step, "offset": 0, "top": top, "unit": "mm"}
    frame = frames.packed(stack, layer, Packing(step))
    return {"layer": layer, "caption": TOTALS[layer], "frame": frame, "scale": scale}
