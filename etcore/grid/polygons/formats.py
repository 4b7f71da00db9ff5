"""Every feature of a file, whatever its format, its layers and its packing."""

import codecs
import json
import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import shapely

from etcore import zipped
from etcore.errors import InputError, NothingThereError
from etcore.files import read_bytes
from etcore.grid.polygons.feature import UNSTATED, Feature
from etcore.grid.polygons.kml import read_kml, text_of
from etcore.grid.polygons.wkt_table import HAS_SHAPES, read_wkt_table

SUFFIXES = (".geojson", ".json", ".kml", ".kmz", ".gpkg", ".shp", ".zip", ".gdb", ".fgb", ".gml", ".gpx", ".tab")
"""What is looked for within a zip or a folder."""
TABLES = (".csv", ".tsv", ".txt", ".wkt")
_QUOTED_NUMBER = re.compile(r'\[\s*"\s*[-+]?\d|\d\s*"\s*\]')
_FORMATS = "GeoJSON, shapefile, GeoPackage, KML or KMZ file"
_Table = tuple[dict[str, Any], Any, dict[str, list[str]]]


def read_features(path: Path, origin: str = "") -> list[Feature]:
    """The features of one file, or of all those in a zip or a folder. Messages call it `origin`, if that is given."""
    origin = origin or str(path)
    if not path.exists():
        raise InputError(f"{origin}: the file of polygons does not exist")
    if path.is_dir():
        return list(_from_gdal(path, origin) if path.suffix.lower() == ".gdb" else _from_folder(path, origin))
    head = read_bytes(path, 4096).replace(b"\0", b"").lstrip(codecs.BOM_UTF8 + codecs.BOM_UTF16 + b" \t\r\n")
    if not head:
        raise NothingThereError(f"{origin}: is empty")
    if head.startswith(b"PAR1"):
        raise InputError(f"{origin}: is GeoParquet, which is not read; save it as a GeoPackage, with QGIS or ogr2ogr")
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _from_zip(path, origin)
    if head.startswith(b"<") and (b"kml" in head or path.suffix.lower() == ".kml"):
        return read_kml(read_bytes(path), origin)
    if head.startswith(b"{"):
        text, is_guessed = text_of(read_bytes(path), origin)
        return [each._replace(is_guessed=is_guessed) for each in _from_gdal(_geojson(text, origin), origin)]
    if path.suffix.lower() in TABLES:
        return _from_table(path, origin)
    if path.suffix.lower() == ".shp" and not _has_beside(path, ".shx"):
        raise InputError(f"{origin}: a shapefile needs its .shx, .dbf and .prj files beside it, and the .shx is not")
    return list(_from_gdal(path, origin))


def _from_table(path: Path, origin: str) -> list[Feature]:
    text, is_guessed = text_of(read_bytes(path), origin)
    if not HAS_SHAPES.search(text):
        raise NothingThereError(f"{origin}: has no column of shapes as well-known text, such as POLYGON((…))")
    beside = path.with_suffix(".prj")
    crs = text_of(read_bytes(beside), str(beside))[0].strip() if beside.exists() else UNSTATED
    return [each._replace(is_guessed=is_guessed) for each in read_wkt_table(text, origin, crs)]


def _geojson(text: str, origin: str) -> bytes:
    """The text in UTF-8, with each feature called one: GDAL passes over the others in silence."""
    features, are_quoted = [], _QUOTED_NUMBER.search(text)
    try:
        features = (content := json.loads(text, object_hook=_unquoted if are_quoted else None)).get("features")
        text = json.dumps(content) if are_quoted else text
    except RecursionError:
        raise InputError(f"{origin}: is JSON that is nested too deep to be read") from None
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":  # which is one feature on each line
            raise InputError(f"{origin}, line {error.lineno}: is truncated or damaged JSON ({error.msg})") from None
    if isinstance(features, list) and any(
        isinstance(each, dict) and each.get("type") != "Feature" for each in features
    ):
        content["features"] = [_as_feature(each) for each in features if isinstance(each, dict)]
        text = json.dumps(content) if content.get("type") == "FeatureCollection" else text  # Esri's JSON is otherwise
    return text.encode()


def _unquoted(entry: dict[str, Any]) -> dict[str, Any]:
    """A geometry with numbers for the coordinates that are written as text, which GDAL would take for no shape."""

    def numbers(nested: Any) -> Any:
        if isinstance(nested, list):
            return list(map(numbers, nested))
        with suppress(ValueError):
            return float(nested.replace(",", ".")) if isinstance(nested, str) else nested
        return math.nan

    return entry | {"coordinates": numbers(entry["coordinates"])} if "coordinates" in entry else entry


def _as_feature(entry: dict[str, Any]) -> dict[str, Any]:
    return ({"geometry": entry} if "coordinates" in entry else entry) | {"type": "Feature"}


def _from_zip(path: Path, origin: str) -> list[Feature]:
    with TemporaryDirectory() as folder:
        try:
            with zipfile.ZipFile(path) as archive:
                archive.extractall(folder)
        except zipped.DAMAGE as error:
            raise InputError(f"{origin}: cannot be unzipped ({error})") from None
        return list(_from_folder(Path(folder), origin))


def _from_folder(folder: Path, origin: str) -> Iterator[Feature]:
    """Among several files, each one's path opens the names of its layers. macOS's hidden twins are passed over."""
    seen = [each for each in sorted(folder.rglob("*")) if each.name[0] != "."]
    found = [each for each in seen if each.suffix.lower() in SUFFIXES]
    found = [each for each in found if each.suffix.lower() != ".json"] or found  # machinery puts its metadata in JSON
    if not (found := found or [each for each in seen if each.suffix.lower() == ".csv"]):
        raise NothingThereError(f"{origin}: holds no {_FORMATS}")
    for path in found:
        within = path.relative_to(folder)
        lead = within.with_suffix("").parts if len(found) > 1 else ()
        try:
            features = read_features(path, f"{origin}, {within.as_posix()}")
        except NothingThereError:
            if len(found) == 1:
                raise
            features = [Feature((), None, {}, lack="a file without shapes", label=within.as_posix())]
        for feature in features:
            yield feature._replace(layer=lead if lead and feature.layer == (path.stem,) else (*lead, *feature.layer))


def _from_gdal(source: Path | bytes, origin: str) -> list[Feature]:
    """Its warnings are dropped: what they are about is found, and named, in the shapes themselves."""
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    pyogrio.set_gdal_config_options({"OGR_GEOJSON_MAX_OBJ_SIZE": "0"})  # or a feature of over 200 MB is refused
    features = []
    with warnings.catch_warnings(action="ignore"):
        try:
            for index, (layer, kind) in enumerate(pyogrio.list_layers(source)):
                if not kind:  # a table without shapes, such as QGIS's styles
                    continue
                (about, shapes, columns), is_guessed = _table(source, index)
                crs = about["crs"] or ""
                named = () if isinstance(source, bytes) else (str(layer),)
                for row, shape in enumerate(shapely.from_wkb(shapes, on_invalid="fix")):
                    attributes = {name: own[row] for name, own in columns.items()}
                    features.append(Feature(named, shape, attributes, crs, is_guessed=is_guessed))
        except (DataSourceError, DataLayerError, shapely.errors.GEOSException, TypeError, UnicodeError):
            raise InputError(f"{origin}: is not a readable {_FORMATS}") from None
    return features


def _table(source: Path | bytes, layer: int) -> tuple[_Table, bool]:
    """A layer's description, shapes and columns as text, and whether their encoding is a guess.

    A shapefile's text is UTF-8 if it can be, whatever the file claims; else what it claims, or else Windows-1252.
    """
    import pyogrio.raw

    def read(encoding: str | None) -> _Table:
        about, _, shapes, columns = pyogrio.raw.read(source, layer=layer, force_2d=True, encoding=encoding)
        return about, shapes, {name: list(map(_text, own)) for name, own in zip(about["fields"], columns, strict=True)}

    if isinstance(source, bytes) or source.suffix.lower() != ".shp":
        return read(None), False
    about, shapes, columns = read("ISO-8859-1")
    with suppress(UnicodeError):
        recoded = {_as_utf8(name): list(map(_as_utf8, own)) for name, own in columns.items()}
        texts = [*recoded, *(text for own in recoded.values() for text in own)]
        if recoded == columns or not all(map(str.isascii, texts)):
            return (about, shapes, recoded), False
    with suppress(UnicodeError):
        claimed = read(None)
        return claimed, claimed[2] == columns and not _has_beside(source, ".cpg")
    return read("CP1252"), True


def _has_beside(path: Path, suffix: str) -> bool:
    return any(path.with_suffix(each).exists() for each in (suffix, suffix.upper()))


def _as_utf8(latin: str) -> str:
    """Text that was read as Latin-1. A column's width may have cut its last character in two."""
    return codecs.getincrementaldecoder("utf-8")().decode(latin.encode("latin-1"))


def _text(value: Any) -> str:
    """A value as a person would write it: whole numbers come as floats from a column that has a gap."""
    text = "" if value is None else str(value)
    is_float = getattr(value, "dtype", None) is not None and value.dtype.kind == "f"
    return ("" if text == "nan" else text.removesuffix(".0")) if is_float else text
