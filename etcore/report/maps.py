"""A model's maps as the report's page draws them."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from etcore.config.study import Figures
from etcore.grid.geometry import crosses_date_line, wrapped
from etcore.grid.regular import Grid, project, unproject
from etcore.grid.zones import Zones
from etcore.physics import Array
from etcore.report import frames
from etcore.report.frames import Packing
from etcore.report.words import Words
from etcore.sources.sites import Site, coordinates
from etcore.store.map_file import MapFile

BESIDE = {"et_clear_sky_mm": "Had the sky stayed clear", "potential_et_mm": "Potential ET"}
"""The first of these that a model gives is shown beside its ET."""
ROUND = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
NET_POINTS = 17
MOST_OUTLINES = 1000


def panels_of(first: Path, is_filled: bool) -> dict[str, str]:
    """Each layer that is shown, or `filled`, with its caption."""
    with MapFile(first) as day:
        beside = [(name, caption) for name, caption in BESIDE.items() if name in day.layers][:1]
        return {day.attributes["main_layer"]: "As observed", **dict(beside)} | (
            {"filled": "With its gaps filled"} if is_filled else {}
        )


@dataclass(frozen=True)
class MapPacker:
    grid: Grid
    longest: int
    """Cells along a daily frame's longer side."""
    figures: Figures
    words: Words

    def maps(
        self, days: Sequence[Path], panels: Mapping[str, str], filled: Mapping[date, Path], total: Path | None
    ) -> dict[str, Any]:
        packing, top, unit = Packing(0.01), self.figures.max_et_mm, self.words("mm/day")
        if "et_mm" not in panels:
            packing, top, unit = Packing(0.1, -500), self.figures.max_radiation_wm2, "W/m²"
        scale, shown = packing._asdict() | {"top": top, "unit": unit}, []
        for path in days:
            with MapFile(path) as day:
                stack = day.thinned(panels, self.longest)
            anchors = json.loads(day.attributes.get("calibration", "{}")).get("anchors", [])
            packed = {layer: frames.packed(stack, layer, packing) for layer in stack.layers}
            if "filled" in panels:
                with MapFile(filled.get(day.date, path)) as whole:
                    packed["filled"] = frames.packed(whole.thinned(["et_mm"], self.longest), "et_mm", packing)
            marks = [
                (each["kind"], *self._shares(each["longitude"], each["latitude"]).ravel().tolist()) for each in anchors
            ]
            label = str(day.date) + f" – {day.period.end:%m-%d}" * (day.period.end != day.date)
            shown.append({"label": label, "frames": packed, "anchors": marks})
        about = {"panels": panels, "scale": scale, "cells": self.grid.shape, "net": self._net()}
        return about | self._thinning(self.longest) | {"days": shown, "total": total and self._total(total)}

    def outlines(self, sites: list[Site], polygons: Zones | None) -> dict[str, Any]:
        """As SVG paths on a square of 1000."""

        def path(longitude: Array, latitude: Array) -> list[str]:
            return [f"{x:.0f} {y:.0f}" for x, y in 1000 * self._shares(longitude, latitude) if np.isfinite(x + y)]

        rings = [] if polygons is None else shapely.get_rings(shapely.get_parts(polygons.outlines))[:MOST_OUTLINES]
        simple = shapely.simplify(rings, self.grid.cell_m * max(self.grid.shape) / 1.11e8)
        return {
            "aspect": round(self.grid.width / self.grid.height, 4),
            "sites": "".join(f"M{point}h0.01" for point in path(*coordinates(sites))),
            "polygons": "".join(f"M{' '.join(path(*shapely.get_coordinates(ring).T)[:300])}Z" for ring in simple),
        }

    def _total(self, path: Path) -> dict[str, Any]:
        with MapFile(path) as total:
            stack = total.thinned(["et_mm"], frames.LONGEST_SIDE)
        known = np.append(stack.layers["et_mm"][~np.isnan(stack.layers["et_mm"])], 1)
        top = 4 * float(
            min(
                each
                for each in np.outer(10.0 ** np.arange(-1, 5), ROUND).ravel()
                if 4 * each >= np.quantile(known, 0.99)
            )
        )
        step = next(each for each in (0.01, 0.1, 1, 10) if known.max() / each < frames.FIRST_GAP)
        scale = {"step": step, "offset": 0, "top": top, "unit": "mm"}
        return {"frame": frames.packed(stack, "et_mm", Packing(step)), "scale": scale} | self._thinning(
            frames.LONGEST_SIDE
        )

    def _thinning(self, longest: int) -> dict[str, Any]:
        every = -(-max(self.grid.shape) // longest)
        return {"every": every, "shape": [-(-side // every) for side in self.grid.shape]}

    def _shares(self, longitude: Array | float, latitude: Array | float) -> Array:
        """Of the map's width and height, along the last axis."""
        rows, columns = self.grid.position(
            *project(self.grid.crs, wrapped(np.atleast_1d(longitude)), np.atleast_1d(latitude))
        )
        return np.column_stack([columns / self.grid.width, rows / self.grid.height]).round(4)

    def _net(self) -> list[Any] | None:
        """None for a grid that leaves the Earth."""
        left, bottom, right, top = self.grid.bounds
        longitude, latitude = unproject(
            self.grid.crs, *np.meshgrid(np.linspace(left, right, NET_POINTS), np.linspace(top, bottom, NET_POINTS))
        )
        net = np.stack([longitude % 360 if crosses_date_line(longitude) else longitude, latitude], axis=-1)
        return None if np.isnan(net).any() else net.round(5).tolist()
