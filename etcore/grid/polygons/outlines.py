"""Features as valid areas in longitude and latitude, with a note of each one that was mended or left out."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from pyproj.exceptions import CRSError

from etcore.errors import InputError, counted, suggestion
from etcore.grid.geometry import crosses_date_line
from etcore.grid.polygons.feature import UNSTATED, Feature
from etcore.grid.polygons.formats import read_features
from etcore.grid.regular import crs_of, unproject
from etcore.physics import Array

NAME_COLUMNS = ("name", "nombre", "id", "nome", "nom")
STEPS_ALONG_A_SIDE = 200
WIDEST_GAP = 0.01
"""A line counts as closed if its ends lie within this share of its length, as those of a walk around a field do."""
MOST_NAMED = 40
POLYGON_TYPES = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)
SMALLEST_M2 = 100
"""Shapes in metres that together cover less, near the system's origin, are degrees."""


class Outlines(NamedTuple):
    names: list[str]
    """No two are alike."""
    shapes: Array
    layers: list[str]
    notes: list[str]
    """On the layers and the shapes."""
    naming: list[str]
    """On the names."""


def read_outlines(
    path: Path,
    *,
    name_column: str | None = None,
    layer: str | None = None,
    crs: str | None = None,
    key: str,
    most_named: int | None = MOST_NAMED,
) -> Outlines:
    """The areas of every layer and folder, or of the one named. `crs` overrules the file's own system.

    `key` is the setting that names the layer. That of the system is spelt likewise, with `crs` for `layer`.
    """
    everything = read_features(path)
    layers = _layer_names(everything)
    chosen = [row for row, each in enumerate(everything) if layer is None or _lies_in(each, layer)]
    if layer is not None and not chosen:
        known = sorted({name for each in everything for name in each.layer})
        hint = suggestion(layer, known, listing="it has") if known else "it has none, so leave the key out"
        raise InputError(f"{path}: has no layer or folder '{layer}' for {key}; {hint}")
    features = [everything[row] for row in chosen]
    names, naming = _names(path, features, name_column)
    areas, remarks = [], defaultdict[str, list[str]](list)
    for name, feature, is_plain in zip(names, features, _are_plain(features), strict=True):
        area, remark = (feature.shape, "") if is_plain else _area_of(feature)
        areas.append(area)
        remarks[remark].append(name)
    said = [f"{remark}: {_listed(own, most_named)}" for remark, own in remarks.items() if remark]
    if not (kept := np.flatnonzero(~shapely.is_empty(areas)).tolist()):
        where = "" if layer is None else f" in '{layer}'"
        raise InputError("; ".join([f"{path}: holds no polygon{where}", *said]))
    held = [layers[chosen[row]] for row in kept]
    if layer is None and len(counts := Counter(held)) > 1:
        each = _listed([f"{name} ({count})" for name, count in counts.items()])
        said.insert(0, f"polygons are taken from {len(counts)} layers or folders, {each}; {key} chooses one")
    systems, crs_key = [crs or features[row].crs for row in kept], key.replace("layer", "crs")
    shapes = _on_earth(path, np.array([areas[row] for row in kept], object), systems, key=crs_key)
    if UNSTATED in systems:
        said.append(f"its numbers are taken as longitude and latitude; {crs_key} names another system")
    notes, naming = ([f"{path}: {note}" for note in own] for own in (said, naming))
    return Outlines([names[row] for row in kept], shapes, held, notes, naming)


def densified(shapes: Array | shapely.Geometry) -> Array:
    """The shapes with points along their sides, which bend in another projection."""
    left, bottom, right, top = shapely.total_bounds(shapes)
    return shapely.segmentize(shapes, max(right - left, top - bottom) / STEPS_ALONG_A_SIDE)


def _layer_names(features: Sequence[Feature]) -> list[str]:
    """Each feature's folders as a path, without those that hold the whole file."""
    paths = {each.layer for each in features}
    shared = next((depth for depth, names in enumerate(zip(*paths, strict=False)) if len(set(names)) > 1), None)
    skipped = max(min(map(len, paths), default=0) - 1, 0) if shared is None else shared
    return ["/".join(each.layer[skipped:]) or "the top level" for each in features]


def _lies_in(feature: Feature, layer: str) -> bool:
    return f"/{layer.strip('/')}/".casefold() in f"/{'/'.join(feature.layer)}/".casefold()


def _names(path: Path, features: Sequence[Feature], name_column: str | None) -> tuple[list[str], list[str]]:
    """Each feature's name, or else its number; a name that several share gets the number too. Then any notes."""
    columns = list(dict.fromkeys(column for each in features for column in each.attributes))
    wanted = [name_column] if name_column else NAME_COLUMNS
    found = [column for name in wanted for column in columns if column.casefold() == name.casefold()]
    if name_column and features and not found:
        raise InputError(
            f"{path}: has no attribute '{name_column}'; {suggestion(name_column, columns, listing='it has')}"
        )
    found.sort(key=lambda column: column != name_column)
    given = [next(filter(None, (each.attributes.get(column, "").strip() for column in found)), "") for each in features]
    names = [name or each.label or str(row + 1) for row, (name, each) in enumerate(zip(given, features, strict=True))]
    numbers = defaultdict[str, list[int]](list)
    counts = Counter(names)
    for row, (name, each) in enumerate(zip(names, features, strict=True)):
        # A field's label is often a point of its name.
        if counts[name] > 1 and (_parts(each.shape, shapely.Polygon) or _rings(each.shape)):
            numbers[name].append(row)
    layers, shared = _layer_names(features), [row for rows in numbers.values() if len(rows) > 1 for row in rows]
    for row in shared:
        names[row] += f" ({row + 1})"
    are_apart = len({layers[row] for row in shared}) > 1
    placed = [names[row] + f" in {layers[row]}" * are_apart for row in shared]
    notes = [f"names that repeat get the feature's number: {_listed(placed)}"] * bool(shared)
    if guessed := [name for name, each in zip(names, features, strict=True) if each.is_guessed and not name.isascii()]:
        notes.append(
            f"warning: names that are not in UTF-8 are read as Western European: {_listed(guessed, 3)}; "
            "if they look wrong, save the file as UTF-8"
        )
    if not any(given) and (filled := [name for name in columns if any(each.attributes.get(name) for each in features)]):
        notes.append(f"polygons go by their number; totals.name_column may name them by {_listed(filled)}")
    return names, notes


def _are_plain(features: Sequence[Feature]) -> Array:
    """Whether each is a valid polygon as it stands. Judged at once, 200,000 take a second and not a minute."""
    shapes = np.array([each.shape for each in features], object)
    return np.isin(shapely.get_type_id(shapes), POLYGON_TYPES) & shapely.is_valid(shapes) & ~shapely.is_empty(shapes)


def _area_of(feature: Feature) -> tuple[shapely.Geometry, str]:
    """All the ground that the feature encloses, counted once, and what had to be done to it."""
    if not np.isfinite(shapely.get_coordinates(feature.shape)).all():
        return shapely.MultiPolygon(), "left out, as coordinates that cannot be read"
    polygons, remark = _parts(feature.shape, shapely.Polygon), ""
    drawn = [shapely.Polygon(each.exterior) for each in polygons]
    enclosed = _parts(shapely.build_area(shapely.union_all(_rings(feature.shape))), shapely.Polygon)
    # A closed line within a polygon's outline is its border, or that of a hole in it.
    if beside := [each for each in enclosed if not shapely.intersects(drawn, each.point_on_surface()).any()]:
        polygons, remark = polygons + beside, "closed lines count as polygons"
    elif polygons and _parts(feature.shape, shapely.LineString):
        remark = "lines that come with a polygon are left out"
    area = shapely.MultiPolygon(polygons)
    if not area.is_valid:
        mended = shapely.union_all(shapely.make_valid(polygons, method="structure", keep_collapsed=False))
        if not all(each.is_valid for each in polygons):
            remark = "outlines that cross themselves count with all that they enclose"
        elif mended.area < area.area * (1 - 1e-9):
            remark = "parts that overlap count once"
        area = shapely.MultiPolygon(_parts(mended, shapely.Polygon))
    if not area.is_empty:
        return area, remark
    kinds = {shapely.Polygon: "a polygon without area", shapely.LineString: "an open line", shapely.Point: "a point"}
    return area, "left out, as " + next(
        (what for kind, what in kinds.items() if _parts(feature.shape, kind)), feature.lack
    )


def _parts(shape: shapely.Geometry | None, kind: type) -> list[shapely.Geometry]:
    if hasattr(shape, "geoms"):
        return [part for each in shapely.get_parts(shape) for part in _parts(each, kind)]
    return [shape] if shape and isinstance(shape, kind) else []


def _rings(shape: shapely.Geometry | None) -> list[shapely.LinearRing]:
    """The feature's lines, joined end to end, if every one of them then closes."""
    lines = _parts(shapely.line_merge(shapely.MultiLineString(_parts(shape, shapely.LineString))), shapely.LineString)
    points = [shapely.get_coordinates(line) for line in lines]
    closes = (
        len(own) > 3 and np.hypot(*own[0] - own[-1]) <= WIDEST_GAP * line.length
        for own, line in zip(points, lines, strict=True)
    )
    return [shapely.LinearRing(own) for own in points] if all(closes) else []


def _on_earth(path: Path, areas: Array, systems: list[str], *, key: str) -> Array:
    """The areas in longitude and latitude. Across the date line, longitudes run on past 180."""
    for stated in dict.fromkeys(systems):
        own = np.array([each == stated for each in systems])
        crs, x = _believable(path, stated, areas[own], key), shapely.get_coordinates(areas[own])[:, 0]
        if crs_of(crs).is_geographic and np.abs(x).max() < 180 and crosses_date_line(x):
            areas[own] = _eastward(areas[own])
        areas[own] = shapely.transform(
            densified(areas[own]), lambda xy, crs=crs: np.column_stack(unproject(crs, *xy.T))
        )
        if not (np.abs(shapely.get_coordinates(areas[own])[:, 1]) <= 90).all():
            raise InputError(
                f"{path}: has points off the Earth in its coordinate system, {crs_of(crs).name}; "
                f"check that longitude comes before latitude, or name the true system with {key}"
            )
    if crosses_date_line(shapely.get_coordinates(areas)[:, 0]):
        areas = _eastward(areas)
    for row in np.flatnonzero(~shapely.is_valid(areas)):
        valid = shapely.make_valid(areas[row], method="structure", keep_collapsed=False)
        areas[row] = shapely.MultiPolygon(_parts(valid, shapely.Polygon))
    parts, owners = shapely.get_parts(areas, return_index=True)
    return shapely.multipolygons(parts, indices=owners, out=areas)


def _believable(path: Path, crs: str, areas: Array, key: str) -> str:
    """The system of some areas. Raises if there is none, or if their numbers cannot be in it."""
    left, bottom, right, top = shapely.total_bounds(areas)
    may_be_degrees = max(-left, right) <= 360 and max(-bottom, top) <= 90
    if crs == UNSTATED and may_be_degrees:
        return "EPSG:4326"
    if crs in ("", UNSTATED):
        beside = "a shapefile needs its .prj file beside it, or " * (not crs and path.suffix.lower() != ".dxf")
        raise InputError(f"{path}: names no coordinate system; {beside}name it with {key}, such as EPSG:32720")
    try:
        system = crs_of(crs)
    except CRSError:
        raise InputError(f"{path}: names a coordinate system that is not known; name its own with {key}") from None
    if not (system.is_geographic or system.is_projected):
        raise InputError(f"{path}: is in '{system.name}', which is tied to no place on Earth; name its own with {key}")
    if system.is_projected and may_be_degrees and shapely.area(areas).sum() < SMALLEST_M2:
        raise InputError(
            f"{path}: claims to be in {system.name}, but its numbers, such as {left:g} and {bottom:g}, are degrees; "
            f"set {key} to EPSG:4326"
        )
    return crs


def _eastward(areas: Array) -> Array:
    return shapely.transform(areas, lambda points: np.column_stack([points[:, 0] % 360, points[:, 1]]))


def _listed(names: Sequence[str], most: int | None = MOST_NAMED) -> str:
    more = len(names[most:]) if most else 0
    return ", ".join(names[:most]) + f" and {counted(more, 'other')}" * bool(more)
