"""Trying each archive that a study uses on one small window, from the search to the values.

Nothing is kept, and nothing that is said holds a credential or a link, so it can go into a bug report.
"""

import platform
import time
from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from multiprocessing.pool import ThreadPool
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import rasterio

from etcore import __version__
from etcore.archive.catalog import Catalog
from etcore.archive.download import Downloader
from etcore.archive.providers import PROVIDERS
from etcore.config.days import PeriodSettings
from etcore.config.study import GridSettings, Study
from etcore.errors import InputError, counted
from etcore.flags import Flag
from etcore.grid.geometry import wrapped
from etcore.grid.region import Region
from etcore.layers.stack import Stack
from etcore.planning import plan
from etcore.sources.archives import within_180
from etcore.sources.gatherer import Gatherer
from etcore.sources.region import RegionSettings, region_of
from etcore.sources.settings import ProvidedSource, SceneSource, Source
from etcore.sources.sites import read_sites
from etcore.sources.table import Sources
from etcore.store.manifest import Manifest

SIDE_KM, CELL_DEGREES = 1, 0.0005
SCENE_DAYS, OTHER_DAYS, LAG_DAYS, MOST_DAYS_READ = 40, 4, 10, 3
"""So many days are searched, up to the period's end or that long before today. A cloudy day gives way to the next."""
IMPATIENT = {"retries": 1, "backoff_s": 1, "timeout_s": 12}
"""The most of each of these settings, so that a silent archive costs about a minute."""
SENSE = {
    "red": (0.001, 0.95),
    "nir": (0.001, 0.95),
    "ndvi": (-0.8, 0.98),
    "lst_k": (220, 345),
    "elevation_m": (-430, 7000),
    "land_cover": (10, 100),
    "air_temperature_daily_k": (220, 320),
    "shortwave_daily_wm2": (0, 450),
    "precipitation_mm": (0, 500),
}
"""Where the median of a window of real ground lies."""
MOST_SET_ASIDE = 0.1
"""The share of a window's cells that may be outside their layer's range."""


class _Trial(NamedTuple):
    name: str
    role: str
    source: Source


def probe_study(study: Study) -> Iterator[tuple[str, str]]:
    """Topics and findings, one for each archive. Raises at the end if any failed."""
    versions = f"Python {platform.python_version()}, GDAL {rasterio.__gdal_version__}, {platform.system()}"
    yield "probe", f"etcore {__version__}, {versions}, on {plan.today()}"
    if not (trials := list(_trials(study.sources))):
        yield "ok", "this study downloads nothing"
        return
    longitude, latitude = place = _place_of(study)
    yield "place", f"{SIDE_KM} km near latitude {latitude:.1f}, longitude {longitude:.1f}"
    failed = []
    with TemporaryDirectory(prefix="etcore-") as cache, ThreadPool(len(trials)) as pool:
        outcomes = pool.imap(partial(_timed, study, place, Path(cache)), trials)
        for trial, (is_sound, finding) in zip(trials, outcomes, strict=True):
            failed += [] if is_sound else [trial.name]
            yield "ok" if is_sound else "FAILED", f"{trial.name}: {finding.replace(cache, 'cache')}"
    if failed:
        raise InputError(f"{len(failed)} of {counted(len(trials), 'archive')} failed the probe: {'; '.join(failed)}")


def _trials(sources: Sources) -> Iterator[_Trial]:
    """One for each provider of each source that is downloaded. A satellite's takes scenes whatever their cloud."""
    for numbered, source in sources.by_role().items():
        role = "surface" if numbered in sources.surface_roles() else numbered
        any_scene = {"download": "all", "max_cloud_pct": 100, "dates": []} if isinstance(source, SceneSource) else {}
        own = source.model_copy(update={key: each for key, each in any_scene.items() if hasattr(source, key)})
        kind = str(getattr(source, "kind", role))
        if isinstance(own, ProvidedSource) and own.is_downloaded:
            for name in own.providers:
                yield _Trial(f"{kind} from {PROVIDERS[name].title}", role, own.model_copy(update={"provider": name}))
        elif own.is_downloaded:
            yield _Trial(kind, role, own)


def _place_of(study: Study) -> tuple[float, float]:
    """The longitude and latitude of a point within the region, or of the first of scattered sites."""
    if region := region_of(study.region):
        point = region.outline.point_on_surface()
        return float(wrapped(np.array(point.x))), point.y
    sites = read_sites(study.sites) or (study.validation.sites if study.validation else [])
    return sites[0].longitude, sites[0].latitude


def _timed(study: Study, place: tuple[float, float], cache: Path, trial: _Trial) -> tuple[bool, str]:
    started = time.monotonic()
    try:
        is_sound, finding = True, _tried(_small_study(study, place, cache, trial), trial.role)
    except InputError as error:
        is_sound, finding = False, str(error).partition("; run again later")[0]
    return is_sound, f"{finding} ({time.monotonic() - started:.0f} s)"


def _small_study(study: Study, place: tuple[float, float], cache: Path, trial: _Trial) -> Study:
    """The study with this source alone, on a small window and a few days, and with an empty cache."""
    latest = plan.today() - timedelta(LAG_DAYS)
    end = min(study.period.end or latest, latest)
    network = {key: min(most, getattr(study.archive, key)) for key, most in IMPATIENT.items()}
    own = {
        "period": PeriodSettings(start=end - timedelta(SCENE_DAYS if trial.source.has_scenes else OTHER_DAYS), end=end),
        "region": RegionSettings(bbox=within_180(Region.around(*place, km=SIDE_KM).box())),
        "grid": GridSettings(crs="EPSG:4326", resolution=CELL_DEGREES),
        "sources": Sources.model_construct().model_copy(update={trial.role: trial.source}),
        "archive": study.archive.model_copy(update=network | {"cache": cache, "skip_unreachable": False}),
    }
    return study.model_copy(update=own | {"totals": None})


def _tried(study: Study, role: str) -> str:
    """What the source's clearest day holds. Raises if it cannot be had or read, or makes no sense."""
    catalog, downloader = Catalog(), Downloader(study.archive)
    manifests = [each for each in plan.plan_study(study, catalog).manifests if each.files.get(role)]
    if not manifests:
        raise InputError(f"has no file for {study.period.start} to {study.period.end}")
    known = catalog.by_key()
    manifests.sort(key=lambda each: max((known[entry.download].cloud_pct for entry in each.downloads()), default=0))
    for manifest in manifests[:MOST_DAYS_READ]:
        records = [known[entry.download] for entry in manifest.downloads()]
        if whole := {record.product: record for record in records if not record.bands}:
            for record in whole.values():
                downloader.probe(record)
            return f"{', '.join(whole)} of {manifest.date} can be had; such files come whole, so none was read"
        for record, entry in zip(records, manifest.downloads(), strict=True):
            downloader.fetch(record, entry.cut)
        if medians := _medians(study, manifest):
            day = f"{manifest.date}: " * (role not in ("terrain", "land_cover"))
            return day + ", ".join(f"{layer} {value:.4g}" for layer, value in medians.items())
    return f"{counted(len(manifests[:MOST_DAYS_READ]), 'day')} read, all under cloud or empty, so none was judged"


def _medians(study: Study, manifest: Manifest) -> dict[str, float]:
    """Of those layers in `SENSE` that have values. Raises if none was read, or if one is out of its range."""
    gatherer = Gatherer(manifest, study.sources, {}, None)
    stack = Stack.joined(gatherer.whole_strips())
    if not (layers := [layer for layer in SENSE if layer in stack.layers]):
        raise InputError(f"{manifest.date}: {'; '.join(gatherer.account.all_problems({})) or 'no layer was read'}")
    if (share := np.mean(stack.flag & Flag.IMPLAUSIBLE_INPUT > 0)) > MOST_SET_ASIDE:
        raise InputError(f"{manifest.date}: {share:.0%} of the cells have impossible values")
    medians = {
        name: float(np.nanmedian(stack.layers[name])) for name in layers if np.isfinite(stack.layers[name]).any()
    }
    for layer, median in medians.items():
        least, most = SENSE[layer]
        if not least <= median <= most:
            raise InputError(f"{manifest.date}: {layer} is {median:.4g}, where {least:g} to {most:g} is expected")
    return medians
