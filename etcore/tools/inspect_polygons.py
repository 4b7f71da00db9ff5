"""What etcore sees in a file of polygons."""

import zipfile
from pathlib import Path
from typing import Any

from etcore.files import read_bytes
from etcore.grid.polygons.formats import SUFFIXES, TABLES
from etcore.grid.polygons.outlines import read_outlines
from etcore.grid.polygons.wkt_table import HAS_SHAPES
from etcore.grid.zones import geodesic_areas_m2
from etcore.readers.names import is_scene
from etcore.readers.sentinel2.files import is_product


def is_polygons(path: Path) -> bool:
    """Whether the name, a zip's members or a table's first rows are those of a file of polygons."""
    if path.suffix.lower() == ".zip" and zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            return any(name.lower().endswith(SUFFIXES) for name in archive.namelist()) and not is_product(path)
    if path.suffix.lower() in TABLES and path.is_file():
        return bool(HAS_SHAPES.search(read_bytes(path, 4096).replace(b"\0", b"").decode("latin-1")))
    return path.suffix.lower() in SUFFIXES and not is_scene(path)


def describe(path: Path) -> dict[str, Any]:
    """Each polygon's name, layer and area, and all that was mended or left out."""
    found = read_outlines(path, key="'layer'", most_named=None)
    rows = zip(found.names, found.layers, geodesic_areas_m2(found.shapes) / 1e4, strict=True)
    polygons = [{"name": name, "layer": layer, "area_ha": round(float(area), 2)} for name, layer, area in rows]
    return {"file": path.name, "polygons": polygons, "notes": found.notes + found.naming}
