"""Files of made-up fields."""

import json
from pathlib import Path

import numpy as np
import shapely
from pyogrio.raw import write as write_shapes


def square(column, side=0.02):
    west = -60 + 0.03 * column
    return [(west, -37.1), (west + side, -37.1), (west + side, -37.1 + side), (west, -37.1 + side), (west, -37.1)]


def coordinates(ring, comma=","):
    return f"<coordinates>{' '.join(f'{x}{comma}{y}{comma}0' for x, y in ring)}</coordinates>"


def placemark(name, ring, comma=","):
    outline = f"<outerBoundaryIs><LinearRing>{coordinates(ring, comma)}</LinearRing></outerBoundaryIs>"
    return f"<Placemark><name>{name}</name><Polygon>{outline}</Polygon></Placemark>"


def write_kml(body, name="fields.kml", encoding="utf-8"):
    head = '<?xml version="1.0" encoding="UTF-8"?><kml xmlns="http://www.opengis.net/kml/2.2">'
    Path(name).write_text(f"{head}<Document><name>farm</name>{body}</Document></kml>", encoding)
    return name


def write_layer(path, names, columns, **options):
    shapes = shapely.to_wkb([shapely.Polygon(square(column)) for column in columns])
    write_shapes(
        path, shapes, [np.array(names, object)], ["nombre"], crs="EPSG:4326", geometry_type="Polygon", **options
    )


def write_geojson(rings, column="name"):
    """fields.geojson, from pairs of a name and a ring of longitudes and latitudes."""
    features = [
        {"type": "Feature", "properties": {column: name}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
        for name, ring in rings
    ]
    Path("fields.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
