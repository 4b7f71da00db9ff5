"""The services whose STAC catalogs are searched, and whose files need no login."""

from typing import NamedTuple

from etcore.archive.settings import ArchiveSettings


class Provider(NamedTuple):
    title: str
    url_key: str
    """The setting that holds its catalog's address."""
    page: int
    """The most items that it gives at once."""
    needs_token: bool

    def url(self, settings: ArchiveSettings) -> str:
        return str(getattr(settings, self.url_key))


PLANETARY_COMPUTER = Provider("the Planetary Computer", "stac_url", 1000, needs_token=True)
EARTH_SEARCH = Provider("Earth Search", "earth_search_url", 200, needs_token=False)
"""It answers 500 to a page of over 6 MB, which about 270 of Sentinel-2's items make."""
PROVIDERS = {"planetary_computer": PLANETARY_COMPUTER, "earth_search": EARTH_SEARCH}
"""By their names in a config."""
