"""The `modis` surface source."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import numpy as np

from etcore.config.sources import ModisSource
from etcore.layers.derive import derive
from etcore.period import Period
from etcore.physics import surface
from etcore.readers.granule import Granule
from etcore.readers.opening import open_granule
from etcore.readers.products import MODIS, SATELLITE_PREFIXES, family, lst_error_screen
from etcore.stages.manifest import Entry
from etcore.stages.sources.archives import Archives
from etcore.stages.sources.folder import in_folder
from etcore.stages.sources.gathering import Gathering, Piece
from etcore.stages.sources.local_day import on_local_day
from etcore.stages.sources.planning import Area, Planner

USUAL_OVERPASS_H = {"MOD": 10.5, "MYD": 13.5}
VEGETATION = ("MOD13Q1", "MOD13A1", "MOD13A2")
"""Finest first."""
TEMPERATURE_LAYERS = ("lst_k", "view_time_h", "emissivity_31", "emissivity_32")
REFLECTANCE_LAYERS = {
    "daily": ("red", "nir", "blue", "green", "swir1240", "swir2130"),
    "16day": ("swir2130",),
}


class ModisPlanner(Planner):
    def __init__(self, source: ModisSource, period: Period, archives: Archives) -> None:
        self._source = source
        if source.path is None:
            prefixes = [SATELLITE_PREFIXES[source.satellite or "terra"]]
            composites = [f"{prefixes[0]}13A1", "MCD43A3"] if source.products == "16day" else []
            self._granules = archives.nasa([f"{prefixes[0]}11A1", f"{prefixes[0]}09GA", *composites], period)
        else:
            prefixes = [SATELLITE_PREFIXES[source.satellite]] if source.satellite else [*SATELLITE_PREFIXES.values()]
            self._granules = in_folder(source.path, period, "hdf4")
        self.notes = self._granules.notes
        products = [f"{prefix}11A1" for prefix in prefixes]
        readable = self._granules.require(products, f"{' or '.join(products)} granule")
        self._prefix = readable[0].entry.product[:3]
        self.grids = list(
            dict.fromkeys(each.grid for each in readable if each.grid and each.entry.product[:3] == self._prefix)
        )
        self._last_date = max(each.time.date() for each in readable if each.entry.product[:3] == self._prefix)

    def last_day(self, area: Area) -> date:
        return self._last_date - timedelta(area.usual_utc_offset(USUAL_OVERPASS_H[self._prefix]))

    def plan(self, day: date, area: Area) -> list[Entry]:
        entries = [
            found.entry.model_copy(update={"utc_offset": offset})
            for offset in area.utc_offsets(day)
            for product in ("11A1", "09GA")
            for found in self._granules.on(self._prefix + product, day + timedelta(offset))
            if found.grid is None or area.touches(found.grid)
        ]
        if self._source.products == "16day":
            vegetation = [prefix + name[3:] for prefix in (self._prefix, "MOD", "MYD") for name in VEGETATION]
            entries += self._composite(vegetation, day, area) + self._composite(["MCD43A3"], day, area)
        return entries

    def _composite(self, products: Sequence[str], day: date, area: Area) -> list[Entry]:
        """The first product that has a composite over the day; of several, the one dated nearest."""
        for product in products:
            about = MODIS[family(product)]
            for shift in sorted(range(about.days_before - about.days + 1, about.days_before + 1), key=abs):
                found = self._granules.on(product, day + timedelta(shift))
                if entries := [each.entry for each in found if each.grid is None or area.touches(each.grid)]:
                    return entries
        return []


def load(source: ModisSource, entries: list[Entry], day: Gathering) -> None:
    prefix = entries[0].product[:3] if entries else ""
    if prefix not in USUAL_OVERPASS_H:
        prefix = SATELLITE_PREFIXES[source.satellite or "terra"]
    daily = {"MOD11A1": TEMPERATURE_LAYERS, "MOD09GA": REFLECTANCE_LAYERS[source.products]}
    by_offset: dict[int, list[Piece]] = {}
    for product, layers in daily.items():
        own = [entry for entry in entries if family(entry.product) == product]
        pieces = []
        for entry in own:
            read = day.read(entry, layers, partial(_open, max_lst_error_k=source.max_lst_error_k))
            by_offset.setdefault(entry.utc_offset, []).extend(read)
            pieces += read
        _account(day, source, prefix + product[3:], layers, own, pieces)
    stacks = {offset: day.mosaic(pieces) for offset, pieces in by_offset.items()}
    day.take(on_local_day(stacks, day.longitude, USUAL_OVERPASS_H[prefix]))

    if source.products == "16day":
        for product, layers in {
            "MOD13": ("ndvi",),
            "MCD43A3": ("albedo_black_sky", "albedo_white_sky"),
        }.items():
            own = [entry for entry in entries if family(entry.product).startswith(product)]
            pieces = [piece for entry in own for piece in day.read(entry, layers)]
            _account(day, source, product, layers, own, pieces)
            day.take(day.mosaic(pieces))
    elif source.albedo_over_cos_zenith:
        _divide_albedo(day)


def _open(path: Path, max_lst_error_k: int | None) -> Granule:
    granule = open_granule(path)
    if max_lst_error_k is not None:
        granule.screens = (*granule.screens, lst_error_screen(max_lst_error_k))
    return granule


def _account(
    day: Gathering,
    source: ModisSource,
    product: str,
    layers: Sequence[str],
    own: list[Entry],
    pieces: list[Piece],
) -> None:
    day.note_coverage(pieces, f"the {product} granules")
    day.lack(layers, own, f"{source.origin} has no {product} granule of this day and region")
    if pieces:
        left_out = sorted(set(layers) - {piece.layer for piece in pieces})
        day.lack(left_out, [], f"{own[0].path}: is a subset without {', '.join(left_out)}")


def _divide_albedo(day: Gathering) -> None:
    layers = derive(day.stack.layers)
    if "albedo" in layers and "view_time_h" in layers:
        cos_zenith = np.maximum(day.sun.cos_zenith(layers["view_time_h"]), 0.01)
        day.stack.add("albedo", np.asarray(surface.albedo_calvo(liang_albedo=layers["albedo"], cos_zenith=cos_zenith)))
