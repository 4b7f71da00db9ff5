"""What several groups of settings share."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field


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


def _from_home(path: Path) -> Path:
    """The path with a leading `~` as the home folder. A name that only starts like one is kept."""
    try:
        return path.expanduser()
    except RuntimeError:
        return path


Crs = Annotated[str, BeforeValidator(_crs)]
Location = Annotated[Path, AfterValidator(_from_home)]
Elevation = Annotated[float, Field(ge=-450, le=8900)]
