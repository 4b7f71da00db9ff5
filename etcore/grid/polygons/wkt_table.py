"""The features of a delimited table that has a column of shapes, as well-known text or as Earth Engine's GeoJSON."""

import csv
import io
import re
from contextlib import suppress

import shapely

from etcore.errors import InputError
from etcore.grid.polygons.feature import Feature

HAS_SHAPES = re.compile(r"(?i)(POLYGON|LINESTRING)\s*(Z|M|ZM)?\s*\(|\"coordinates\"+\s*:")
_SHAPE = re.compile(r"(?is)\s*(?:SRID=(\d+);)?\s*([A-Z ]+\(.*\)|\{.*\})\s*")


def read_wkt_table(text: str, origin: str, crs: str) -> list[Feature]:
    """Each row's shape, with its other cells as attributes. `crs` is for the shapes that name no SRID.

    The delimiter and the column are those that give the most shapes. The header is the last row above the first shape
    that has a cell in its column.
    """
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    tables = (list(csv.reader(io.StringIO(text, newline=None), delimiter=each)) for each in ",;\t|")
    rows = max(tables, key=lambda rows: (len(found := _shape_columns(rows)), sum(found.values())))
    if not (found := _shape_columns(rows)):
        raise InputError(f"{origin}: has no cell with a whole shape; put each POLYGON(…) within double quotes")
    columns = list(found.values())
    column = max(set(columns), key=columns.count)
    top = next((row for row in reversed(range(min(found))) if "".join(rows[row][column:][:1]).strip()), -1)
    header = [name.strip() for name in rows[top]] if top >= 0 else []
    features = []
    for cells in (row for row in rows[top + 1 :] if "".join(row).strip()):
        named = enumerate(zip(header, cells, strict=False))
        attributes = {name: cell for at, (name, cell) in named if name and at != column}
        features.append(_feature("".join(cells[column:][:1]), attributes, crs))
    return features


def _shape_columns(rows: list[list[str]]) -> dict[int, int]:
    """For each row that has one, the first column whose cell is written as a shape."""
    found: dict[int, int] = {}
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if HAS_SHAPES.search(cell[:200]) and _SHAPE.fullmatch(cell) and cell.count("(") == cell.count(")"):
                found.setdefault(row, column)
    return found


def _feature(cell: str, attributes: dict[str, str], crs: str) -> Feature:
    if written := _SHAPE.fullmatch(cell):
        with suppress(shapely.errors.GEOSException, NotImplementedError):
            parse = shapely.from_geojson if written[2].startswith("{") else shapely.from_wkt
            shape = shapely.force_2d(parse(written[2], on_invalid="fix" if parse is shapely.from_wkt else "raise"))
            if shape is not None:
                return Feature((), shape, attributes, f"EPSG:{written[1]}" if written[1] else crs)
    return Feature((), None, attributes, lack="coordinates that cannot be read" if cell.strip() else "an empty shape")
