"""Write each day's manifest."""

import json
import math
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from pathlib import Path

from etcore import FORMAT_VERSION
from etcore.archive.catalog import Catalog
from etcore.config.study import Study
from etcore.files import write_if_changed
from etcore.grid.pieces import pieces_of
from etcore.planning.input_state import MARKER, NOTES, InputState
from etcore.planning.plan import Plan, plan_study, weather_factor
from etcore.store.manifest import Entry, catalog_beside

HASHING_THREADS = 2
"""No other job can run until the manifests are written."""


def write_manifests(*, study: Study, marker: Path, again_from: date = date.max) -> Plan:
    """Manifests go beside the marker, and one whose content stays the same is left untouched.

    No marker exists while they are being written, so a run that is killed meanwhile starts this again.
    """
    folder, state = marker.parent, InputState.look(study, marker.parent)
    catalog = Catalog.read(catalog_beside(marker))
    if again_from == date.max:  # an update that fails changes nothing
        catalog.keep_in(catalog_beside(marker))
    plan = plan_study(study, catalog, again_from)
    for old in folder.glob(MARKER.format(state="*")):
        old.unlink()
    if study.sources.download:
        catalog.write(catalog_beside(marker))

    entries = (entry for each in plan.with_lead_in for own in each.files.values() for entry in own)
    with ThreadPoolExecutor(HASHING_THREADS) as pool:
        list(pool.map(state.digest, dict.fromkeys(entry.path for entry in entries if _is_local(entry))))

    def with_digest(entry: Entry) -> Entry:
        return entry.model_copy(update={"sha256": state.digest(entry.path)}) if _is_local(entry) else entry

    for manifest in plan.with_lead_in:
        manifest.files = {role: list(map(with_digest, entries)) for role, entries in manifest.files.items()}
        manifest.write(folder / f"{manifest.date}.json")
    write_if_changed(folder / NOTES, json.dumps({"format_version": FORMAT_VERSION, "notes": plan.notes}) + "\n")
    state.days = [manifest.date for manifest in plan.manifests if manifest.is_mapped]
    state.unmapped = [manifest.date for manifest in plan.with_lead_in if not manifest.is_mapped]
    state.lead_in = [manifest.date for manifest in plan.lead_in if manifest.is_mapped]
    state.weather_factor, state.has_rain = weather_factor(plan.grid), plan.has_rain
    state.map_days = max(manifest.days for manifest in plan.manifests)
    state.period, state.cells = plan.period, math.prod(plan.grid.shape)
    state.pieces = len(pieces_of(plan.grid))
    state.most_scans = max(len(manifest.files.get("cloud", ())) for manifest in plan.manifests)
    state.write(marker)
    return plan


def _is_local(entry: Entry) -> bool:
    """Whether its file is known by its content, and not by a catalog's key or its readings."""
    return not (entry.error or entry.download or entry.readings)
