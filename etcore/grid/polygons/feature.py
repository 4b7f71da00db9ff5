"""What every format of polygons is read into."""

from typing import NamedTuple

import shapely


class Feature(NamedTuple):
    layer: tuple[str, ...]
    """The layer's name, or the folders that lead to the feature."""
    shape: shapely.Geometry | None
    """As drawn, so perhaps not valid."""
    attributes: dict[str, str]
    crs: str = "EPSG:4326"
    lack: str = "an empty shape"
    """What stands in place of the shape, if there is none."""
    is_guessed: bool = False
    """Whether its file names no encoding and is not Unicode, so that its text was taken as Western."""
    label: str = ""
    """What it is called if it has no name, in place of its number."""


UNSTATED = "unstated"
"""The coordinate system of a table's shapes, which are taken as degrees if they can be."""
