"""A file that an archive offers."""

import hashlib
import re
from collections.abc import Iterable
from datetime import datetime
from pathlib import PurePosixPath
from typing import Annotated
from urllib.parse import unquote, urlsplit

from pydantic import BaseModel, Field

from etcore.grid.regular import Grid

SAFE_NAME = r"^[A-Za-z0-9][A-Za-z0-9_.+-]{0,199}$"
"""A name comes from a server and goes into a path, so it holds no separator and is never `..`."""


class Record(BaseModel, frozen=True):
    product: Annotated[str, Field(pattern=SAFE_NAME)]
    time: datetime
    name: Annotated[str, Field(pattern=SAFE_NAME)]
    url: str
    needs_login: bool
    needs_token: bool = True
    """For a window: whether its files are read with a token of the Planetary Computer's."""
    size: int = 0
    """Bytes; 0 if the catalog does not say."""
    size_is_exact: bool = False
    checksum: tuple[str, str] | None = None
    """The algorithm's name and the value."""
    bands: tuple[str, ...] = ()
    """The links of GeoTIFFs of which a window is fetched. `url` is then the first of them, or their metadata's."""
    names: dict[str, str] | None = None
    """By link, the name that a file gets in the window's bundle, where that is not its own."""
    tags: dict[str, str] | None = None
    """What the catalog says of the bands and they do not say themselves. Their windows get these tags."""
    grid: Grid | None = None
    cloud_pct: float = 0
    older: "Record | None" = None
    """The production before this one, which serves if this one's files are missing or broken."""

    @property
    def mask(self) -> str:
        """The link of a scene's cloud mask."""
        return next(url for url in self.bands if re.search("QA_PIXEL|SCL", str(file_name(url))))

    def band(self, url: str) -> "Record":
        """One of its GeoTIFFs alone, whose window is kept beside the bundle's."""
        name = f"{PurePosixPath(self.name).stem}.{self.bands.index(url)}.tif"
        return self.model_copy(update={"name": name, "url": url, "bands": (url,), "older": None})

    @property
    def productions(self) -> list["Record"]:
        """This one and the older ones, newest first."""
        return [self, *(self.older.productions if self.older else ())]

    def among(self, others: Iterable["Record"]) -> "Record":
        """The newest of these productions of one granule, which leads on to the others."""
        newest, *older = sorted({each.name: each for each in (*others, self)}.values(), key=lambda each: each.name)[
            ::-1
        ]
        return newest.model_copy(update={"older": older[0].among(older) if older else None})

    @property
    def key(self) -> PurePosixPath:
        """The file's place in the cache. It changes with the content, even under the same name, but not the URL."""
        content = hashlib.sha256((self.checksum[1].lower() if self.checksum else str(self.size)).encode())
        return PurePosixPath(self.product, str(self.time.date()), content.hexdigest()[:8], self.name)


def file_name(url: str) -> str | None:
    """The last part of a URL, if it is fit to name a file."""
    name = unquote(urlsplit(url).path.rpartition("/")[2])
    return name if re.fullmatch(SAFE_NAME, name) else None
