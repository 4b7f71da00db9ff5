"""A METRIC scene's calibration, as JSON and as a picture."""

import json
from pathlib import Path
from typing import Any

from etcore import FORMAT_VERSION
from etcore.files import write_text
from etcore.report.anchors import draw_anchors
from etcore.store.map_file import MapFile, read_about
from etcore.store.picture_file import write_picture

MOST_PIXELS = 700


def record_anchors(*, netcdf: Path, layers: Path, record: Path, picture: Path) -> None:
    about = read_about(netcdf)
    found: dict[str, Any] = {"date": str(about.date), "status": about.status, "reason": about.reason}
    found |= {"synthetic": about.synthetic} if about.synthetic else {}
    found |= about.calibration or {"counts": {}, "anchors": []}
    write_text(record, json.dumps({"format_version": FORMAT_VERSION} | found, indent=1, ensure_ascii=False) + "\n")
    with MapFile(layers) as given:
        grid, stack = given.thinned_grid(MOST_PIXELS), given.thinned(["lst_k", "ndvi"], MOST_PIXELS)
    write_picture(picture, draw_anchors(grid, stack.layers, found, synthetic=bool(about.synthetic)))
