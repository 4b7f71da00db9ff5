"""The placemarks of a KML document, in its own order.

GDAL flattens the folders, reorders their placemarks and drops what it cannot parse, so the XML is walked here.
"""

import html
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np
import shapely

from etcore.errors import InputError
from etcore.files import decode
from etcore.grid.polygons.feature import Feature
from etcore.physics import Array

_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)")
_LITERAL = re.compile(r"(<!\[CDATA\[.*?\]\]>)", re.DOTALL)
_SHAPES = ("Polygon", "LineString", "LinearRing", "Point", "Track")
_NOT_DRAWN = {"NetworkLink": "a link to another file", "GroundOverlay": "a picture"}


def read_kml(content: bytes, origin: str) -> list[Feature]:
    """Every placemark, link and overlay, with the names of the folders around it."""
    text, is_guessed = text_of(content, origin)
    try:
        return [each._replace(is_guessed=is_guessed) for each in _walk(_parsed(text, origin), ())]
    except RecursionError:
        raise InputError(f"{origin}: has folders or shapes within each other, too deep to be read") from None


def text_of(content: bytes, origin: str) -> tuple[str, bool]:
    """The text as UTF-8 if it can be, else as it declares, else as people usually save it; and whether by a guess."""
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", content)
    for encoding in ("utf-8-sig", declared[1].decode()) if declared else ():
        with suppress(LookupError, UnicodeError):
            return content.decode(encoding), False
    return decode(content, Path(origin)), b"\0" not in content and content.decode(errors="ignore").encode() != content


def _parsed(text: str, origin: str) -> Element:
    """The tree, without namespaces: exports use prefixes that they never declare, and leave `&` bare in names."""
    tree, parser = TreeBuilder(), expat.ParserCreate()
    parser.StartElementHandler = lambda tag, attributes: tree.start(tag.rpartition(":")[2], attributes)
    parser.EndElementHandler = lambda tag: tree.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = tree.data
    parts = _LITERAL.split(text.strip())
    parts[::2] = (_BARE_AMPERSAND.sub("&amp;", part) for part in parts[::2])
    try:
        parser.Parse("".join(parts), True)
    except expat.ExpatError as error:
        raise InputError(f"{origin}: is a truncated or damaged KML file ({error})") from None
    return tree.close()


def _walk(parent: Element, folders: tuple[str, ...]) -> Iterator[Feature]:
    for element in parent:
        name = " ".join(html.unescape(element.findtext("name", "")).split())
        if element.tag in ("Document", "Folder"):
            yield from _walk(element, (*folders, name) if name else folders)
        elif element.tag in _NOT_DRAWN:
            yield Feature(folders, None, {"Name": name}, lack=_NOT_DRAWN[element.tag])
        elif element.tag == "Placemark":
            about = {"Name": name, "description": element.findtext("description", ""), "id": element.get("id", "")}
            stated = {each.get("name", ""): each.text or "" for each in element.iter("SimpleData")}
            stated |= {each.get("name", ""): each.findtext("value", "") for each in element.iter("Data")}
            about |= {key: value for key, value in stated.items() if not about.get(key)}
            try:
                yield Feature(folders, shapely.GeometryCollection(list(_shapes(element))), about)
            except (IndexError, ValueError, shapely.errors.GEOSException):
                yield Feature(folders, None, about, lack="coordinates that cannot be read")


def _shapes(parent: Element) -> Iterator[shapely.Geometry]:
    for element in parent:
        if element.tag not in _SHAPES:
            yield from _shapes(element) if element.tag in ("MultiGeometry", "MultiTrack") else ()
        elif element.tag == "Polygon":
            outer, inner = (
                [_points(ring.text) for ring in element.iterfind(f"{side}BoundaryIs//coordinates")]
                for side in ("outer", "inner")
            )
            yield shapely.Polygon(outer[0], [ring for ring in inner if len(ring) > 2])
            yield from map(shapely.Polygon, outer[1:])  # against the standard, but Google Earth draws them
        else:
            track = " ".join(",".join((each.text or "").split()) for each in element.iter("coord"))
            points = _points(track or element.findtext("coordinates"))
            yield shapely.LineString(points) if len(points) > 1 else shapely.Point(points[0])


def _points(text: str | None) -> Array:
    """Longitudes and latitudes, from tuples that may have a height and spaces after their commas."""
    tuples = [each.split(",") for each in re.sub(r"[ \t]*,[ \t]*", ",", text or "").split()]
    if any(len(list(filter(None, each))) > 3 for each in tuples):
        raise ValueError("decimal commas")
    return np.array([(float(each[0]), float(each[1])) for each in tuples])
