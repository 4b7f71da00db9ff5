"""The `goes` and `mergir` cloud sources: a day of scans becomes `cloud_fraction` and `scan_coverage`."""

import numpy as np

from etcore.config.sources import CloudSource
from etcore.models import cloud_detection
from etcore.models.sinusoid import Sinusoid, cloud_fraction
from etcore.period import Period
from etcore.physics import Array, sun
from etcore.readers.products import ABI_DOWNLOADS, CLOUD_PRODUCTS, MERGED_IR
from etcore.stages.manifest import Entry
from etcore.stages.sources.archives import Archives
from etcore.stages.sources.folder import in_folder
from etcore.stages.sources.gathering import Gathering
from etcore.stages.sources.planning import Area, Planner

SAME_SCAN_H = 20 / 3600
BLOCK_VALUES = 500_000
BRIGHTNESS, MASK = "brightness_temperature_k", "cloud_mask"


class ScansPlanner(Planner):
    def __init__(self, source: CloudSource, period: Period, archives: Archives) -> None:
        self._products = [name for name in CLOUD_PRODUCTS[source.kind] if source.method == "auto" or "ACM" not in name]
        if source.path is None:
            self._scans = archives.scans(source, period)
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
    times, scans = [], []
    for group in _by_moment(entries, day):
        layers = day.mosaic(piece for entry in group for piece in day.read(entry, (MASK, BRIGHTNESS))).layers
        if layers:
            times.append(day.hours_to(group[0]))
            scans.append(layers)
    if not scans:
        why = f"{source.origin} has no usable daylight scan of this day and region, so ET is for a clear sky"
        day.account.lack(["cloud_fraction"], [], why)
        return

    unknown = day.unknown()
    overpass_h, ground_k, air_k = (
        unknown if values is None else values
        for values in map(day.known, ("view_time_h", "lst_k", "air_temperature_k"))
    )
    overpass_k = np.fmin(ground_k, air_k)
    fraction, coverage = unknown.copy(), unknown.copy()
    step = max(BLOCK_VALUES // (len(scans) * day.grid.width), 1)
    for rows in (slice(top, top + step) for top in range(0, day.grid.height, step)):
        sun_here = sun.solar_day(np.datetime64(day.date), latitude=day.latitude[rows], longitude=day.longitude[rows])
        hours = np.asarray(sun.solar_hour(utc_h=np.reshape(times, (-1, 1, 1)), longitude=day.longitude[rows]))
        brightness, mask = (
            cloud_detection.in_daylight(np.stack([scan.get(name, unknown)[rows] for scan in scans]), hours, sun_here)
            for name in (BRIGHTNESS, MASK)
        )
        threshold: Array | float = np.float32(source.threshold_k).item()
        if source.method != "fixed":
            clear = cloud_detection.clear_sky_temperature(
                brightness, hours, sun_here, overpass_h=overpass_h[rows], overpass_k=overpass_k[rows]
            )
            threshold = clear - source.margin_k
        cloudy = np.where(np.isnan(mask), cloud_detection.cloudy_below(brightness, threshold), mask)
        fraction[rows], coverage[rows] = cloud_fraction(Sinusoid.of(sun_here), zip(hours, cloudy, strict=True))
    day.stack.layers |= {"cloud_fraction": fraction, "scan_coverage": coverage}


def _by_moment(entries: list[Entry], day: Gathering) -> list[list[Entry]]:
    """In order of time. The products of one scan stay in their order of preference."""
    groups: list[list[Entry]] = []
    for entry in sorted(entries, key=day.hours_to):
        if not groups or day.hours_to(entry) - day.hours_to(groups[-1][0]) > SAME_SCAN_H:
            groups.append([])
        groups[-1].append(entry)
    return [sorted(group, key=entries.index) for group in groups]
