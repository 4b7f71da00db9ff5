"""The `goes` and `mergir` cloud sources: a day of scans becomes `cloud_fraction` and `scan_coverage`."""

from datetime import date

import numpy as np

from etcore.flags import Flag
from etcore.grid.regrid import CellMap
from etcore.models import cloud_detection
from etcore.models.sinusoid import Sinusoid, cloud_fraction
from etcore.period import Period
from etcore.physics import Array, sun
from etcore.readers.products import ABI_DOWNLOADS, CLOUD_PRODUCTS, MERGED_IR
from etcore.sources.archives import Archives
from etcore.sources.folder import in_folder
from etcore.sources.gathering import Gathering
from etcore.sources.kinds import Kind
from etcore.sources.planning import Area, Planner
from etcore.sources.scans.search import find_scans
from etcore.sources.scans.settings import CloudSource
from etcore.store.manifest import Entry

SAME_SCAN_H = 20 / 3600
BLOCK_VALUES = 300_000
STEPS = {"longitude": 0.1, "latitude": 0.1, "overpass_h": 0.25, "overpass_k": 2, "under_cloud": 1}
"""Pixels under one cell of the scans are judged once if they round to the same steps."""
BRIGHTNESS, MASK = "brightness_temperature_k", "cloud_mask"


class ScansPlanner(Planner):
    def __init__(self, source: CloudSource, period: Period, archives: Archives) -> None:
        self._products = [name for name in CLOUD_PRODUCTS[source.kind] if source.method == "auto" or "ACM" not in name]
        if source.path is None:
            self._scans = find_scans(archives, source, period)
            self._products = [*ABI_DOWNLOADS, MERGED_IR]
        else:
            self._scans = in_folder(source.path, period, "netcdf", archives.folders)
        self.notes = self._scans.notes
        self._scans.require(self._products, f"cloud scan ({', '.join(self._products)})")

    def plan(self, span: Period, area: Area) -> list[Entry]:
        day = span.start
        sun_today = sun.solar_day(np.datetime64(day), latitude=area.latitude, longitude=area.longitude)
        return self._scans.between(self._products, *area.utc_span(day, sun_today.sunrise_h, sun_today.sunset_h))


def load(source: CloudSource, entries: list[Entry], day: Gathering) -> None:
    times, scans, maps = [], [], dict[CellMap, None]()
    for group in _by_moment(entries, day):
        if pieces := [piece for entry in group for piece in day.read(entry, (MASK, BRIGHTNESS))]:
            times.append(day.hours_to(group[0]))
            scans.append([piece._replace(flag=np.zeros(1, np.int32)) for piece in pieces])  # a map takes none of these
            maps |= dict.fromkeys(piece.cells for piece in pieces)
    if not scans:
        why = f"{source.origin} has no usable daylight scan of this day and region, so ET is for a clear sky"
        day.account.lack(["cloud_fraction"], [], why)
        return

    places = _places(day)
    first, same_as = _alike([*(cells.nearest for cells in maps), *places.values()])
    places = {name: values.ravel()[first] * STEPS[name] for name, values in places.items()}
    unknown, seen = np.full(first.size, np.nan, np.float32), {MASK: list[Array](), BRIGHTNESS: list[Array]()}
    for layers in day.at(scans, first):
        for name, rows in seen.items():
            rows.append(layers.get(name, unknown))
    shares, step = np.empty((2, first.size), np.float32), max(BLOCK_VALUES // len(times), 1)
    for block in (slice(start, start + step) for start in range(0, first.size, step)):
        mask, brightness = (
            None if all(row is unknown for row in rows) else np.array([row[block] for row in rows])
            for rows in seen.values()
        )
        shares[:, block] = _judged(
            source, day.date, times, mask, brightness, {name: each[block] for name, each in places.items()}
        )
    day.stack.layers |= {
        name: each[same_as].reshape(day.grid.shape)
        for name, each in zip(("cloud_fraction", "scan_coverage"), shares, strict=True)
    }


def _places(day: Gathering) -> dict[str, Array]:
    """What a pixel's verdict depends on besides the scans, in whole steps."""
    hour, ground_k, air_k, daily_k = (
        day.unknown() if values is None else values
        for values in map(day.known, ("view_time_h", "lst_k", "air_temperature_k", "air_temperature_daily_k"))
    )
    under_cloud = np.isnan(ground_k) & (day.stack.flag & Flag.CLOUD_AT_OVERPASS > 0)
    found = {"longitude": day.longitude, "latitude": day.latitude, "overpass_h": hour, "under_cloud": under_cloud}
    found["overpass_k"] = np.fmin(np.fmin(ground_k, air_k), daily_k + np.where(under_cloud, np.float32(0), np.nan))
    return {name: np.round(values / np.float32(STEPS[name])) for name, values in found.items()}


def _alike(columns: list[Array]) -> tuple[Array, Array]:
    """One pixel of each set that has the same whole numbers in every column, and for each pixel its set."""
    key, span = np.zeros(columns[0].size, np.int64), 1
    for column in columns:
        numbers = np.fmax(column.ravel() - (np.fmin.reduce(column, None, initial=2**30) - 1), 0).astype(np.int64)
        if span * (count := int(numbers.max()) + 1) >= 2**62:
            key, span = np.unique(key, return_inverse=True)[1], key.size
        key *= count
        key += numbers
        span *= count
    order = key.argsort(kind="stable")  # as np.unique would, in half the memory
    key = key[order]
    is_new, same_as = np.append(True, key[1:] != key[:-1]), np.empty(key.size, np.int32)
    same_as[order] = np.cumsum(is_new, dtype=np.int32) - 1
    return order[is_new], same_as


def _judged(
    source: CloudSource,
    day: date,
    utc_h: list[float],
    mask: Array | None,
    brightness: Array | None,
    places: dict[str, Array],
) -> tuple[Array, Array]:
    """The cloud fraction and the scans' coverage at some places. A mask's values overrule the threshold."""
    today = sun.solar_day(np.datetime64(day), latitude=places["latitude"], longitude=places["longitude"])
    hours = np.asarray(sun.solar_hour(utc_h=np.array(utc_h, np.float32)[:, None], longitude=places["longitude"]))
    cloudy = None if mask is None else cloud_detection.in_daylight(mask, hours, today)
    if brightness is not None:
        cold = _cold(source, cloud_detection.in_daylight(brightness, hours, today), hours, today, places)
        cloudy = cold if cloudy is None else np.where(np.isnan(cloudy), cold, cloudy)
    assert cloudy is not None
    # Neighbours often have the same hours and verdicts, and then the same shares.
    decisive = np.vstack([places["longitude"], places["latitude"], cloudy], dtype=np.float32).view(np.int32)
    is_new = np.append(True, (decisive[:, 1:] != decisive[:, :-1]).any(axis=0))
    new, wave = np.flatnonzero(is_new), Sinusoid.of(today)
    scans = zip(hours.take(new, axis=1), cloudy.take(new, axis=1), strict=True)
    fraction, coverage = cloud_fraction(Sinusoid(wave.start_h[new], wave.end_h[new]), scans)
    same_as = np.cumsum(is_new) - 1
    return fraction[same_as], coverage[same_as]


def _cold(source: CloudSource, brightness: Array, hours: Array, today: sun.SolarDay, places: dict[str, Array]) -> Array:
    """1 where a scan is cold enough to be cloud, 0 where it is not, and NaN where it has no value."""
    if source.method == "fixed":
        return cloud_detection.cloudy_below(brightness, np.float32(source.threshold_k).item())
    overpass_h, overpass_k = cloud_detection.with_cloudy_overpasses(
        places["under_cloud"] > 0, today, overpass_h=places["overpass_h"], overpass_k=places["overpass_k"]
    )
    clear = cloud_detection.clear_sky_temperature(
        brightness, hours, today, overpass_h=overpass_h, overpass_k=overpass_k
    )
    return cloud_detection.cloudy_below(brightness, clear - source.margin_k)


def _by_moment(entries: list[Entry], day: Gathering) -> list[list[Entry]]:
    """In order of time. The products of one scan stay in their order of preference."""
    groups: list[list[Entry]] = []
    for entry in sorted(entries, key=day.hours_to):
        if not groups or day.hours_to(entry) - day.hours_to(groups[-1][0]) > SAME_SCAN_H:
            groups.append([])
        groups[-1].append(entry)
    return [sorted(group, key=entries.index) for group in groups]


KIND = Kind(ScansPlanner, load)
