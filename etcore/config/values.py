"""What several groups of settings share."""

from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from etcore.layers.units import layer_named
from etcore.readers.tables import cells
from etcore.schema import Settings, as_value_error


def distinct_layers(names: Iterable[str]) -> None:
    """Raise unless each name offers a layer of its own."""
    seen: dict[str, str] = {}
    for name in names:
        with as_value_error():
            layer = layer_named(name).layer
        if layer in seen:
            raise ValueError(f"'{seen[layer]}' and '{name}' both give {layer}; keep one")
        seen[layer] = name


def _day(given: Any) -> Any:
    return given if isinstance(given, date) else cells.dates([str(given).strip()])[0]


def _crs(given: Any) -> str:
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    text = f"EPSG:{given}" if str(given).isdigit() else str(given)
    try:
        crs = CRS.from_user_input(text)
    except CRSError:
        raise ValueError(f"'{given}' is not a known coordinate system; write it like EPSG:32720") from None
    if not (crs.is_projected or crs.is_geographic):
        raise ValueError(f"'{given}' ({crs.name}) is not a system for maps")
    return text


Day = Annotated[date, BeforeValidator(_day)]
Crs = Annotated[str, BeforeValidator(_crs)]
Location = Annotated[Path, AfterValidator(Path.expanduser)]
Elevation = Annotated[float, Field(ge=-450, le=8900)]


class Source(Settings):
    path: Location | None = None
    """A folder of files, with any subfolders, or one file. Left out: the files are downloaded."""

    @property
    def is_downloaded(self) -> bool:
        return self.path is None

    @property
    def origin(self) -> str:
        return str(self.path or "the archive")
