"""Find each day's files and the study's grid, and write the manifests."""

import hashlib
import json
from pathlib import Path

from etcore import FORMAT_VERSION
from etcore.config.sources import Sources
from etcore.config.study import GridSettings, Period, RegionSettings
from etcore.files import write_text
from etcore.grid.study_grid import study_grid, touching
from etcore.stages.listing import stamp
from etcore.stages.manifest import Entry, Manifest
from etcore.stages.region import region_of
from etcore.stages.sources import planner_for
from etcore.stages.sources.planning import Area


def list_inputs(
    *, period: Period, region: RegionSettings | None, grid: GridSettings | None, sources: Sources, index: Path
) -> None:
    """Manifests go beside `index`, and one whose content stays the same is left untouched."""
    outline = region_of(region)
    planners = {role: planner_for(source, period) for role, source in sources.by_role().items()}
    native = planners["surface"].grids
    if outline is not None:
        native = touching(native, outline, files=f"the surface files in {sources.surface.path}")
    chosen = study_grid(native, outline, (grid.crs, grid.resolution) if grid else None)

    area, digests = Area.of(chosen, outline), Digests(index.with_name("digests.json"))
    for day in period.days:
        files = {
            role: [digests.added(entry) for entry in planner.plan(day, area)] for role, planner in planners.items()
        }
        Manifest(date=day, grid=chosen, files=files).write(index.with_name(f"{day}.json"))
    digests.save()
    ignored = sorted({message for planner in planners.values() for message in planner.ignored})
    write_text(index, json.dumps({"format_version": FORMAT_VERSION, "ignored": ignored}, indent=1) + "\n")


class Digests:
    """A file is known by its content, so that touching it reruns nothing. It is hashed again only if touched."""

    def __init__(self, path: Path) -> None:
        self._path = path
        try:
            self._known: dict[str, list[str]] = json.loads(path.read_bytes())["files"]
        except (OSError, KeyError, ValueError):
            self._known = {}

    def added(self, entry: Entry) -> Entry:
        if entry.error:
            return entry
        name, now = str(entry.path), stamp(entry.path)
        if name not in self._known or self._known[name][0] != now:
            with entry.path.open("rb") as file:
                self._known[name] = [now, hashlib.file_digest(file, "sha256").hexdigest()]
        return entry.model_copy(update={"sha256": self._known[name][1]})

    def save(self) -> None:
        write_text(self._path, json.dumps({"format_version": FORMAT_VERSION, "files": self._known}))
