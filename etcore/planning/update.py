"""Ask the archives what is new or republished."""

from dataclasses import dataclass
from datetime import date, timedelta

from etcore.config.study import Study
from etcore.planning import plan
from etcore.planning.input_state import current_marker
from etcore.planning.manifests import write_manifests
from etcore.planning.workflow import results_folder
from etcore.sources.fetching import failures_in
from etcore.store.manifest import digest_of
from etcore.store.map_file import read_about


@dataclass(frozen=True)
class Update:
    last_day: date
    pending: dict[str, list[date]]
    """The days that the next run will make, by the reason."""
    notes: list[str]
    """What the archives still lack."""


def update_study(study: Study, recent_days: int | None = None) -> Update:
    """Search again, and rewrite the manifests that change. If a search fails, nothing is changed at all."""
    results = results_folder(study)
    again_from = date.min if recent_days is None else plan.today() - timedelta(recent_days)
    listed = write_manifests(study=study, marker=current_marker(study, results / "manifests"), again_from=again_from)
    pending: dict[str, list[date]] = {}
    for day in (manifest.date for manifest in listed.with_lead_in if manifest.is_mapped):
        manifest, receipt = results / f"manifests/{day}.json", results / f"fetched/{day}.json"
        layers = results / f"layers/{day}.nc"
        if receipt.exists() and failures_in(receipt):
            receipt.unlink()
        if not layers.exists():
            pending.setdefault("new", []).append(day)
        elif read_about(layers).manifest_sha256 != digest_of(manifest):
            pending.setdefault("with changed input", []).append(day)
        elif study.sources.download and not receipt.exists():
            pending.setdefault("with downloads to try again", []).append(day)
    return Update(listed.period.end, pending, [note for note in listed.notes if "'etcore update'" in note])
