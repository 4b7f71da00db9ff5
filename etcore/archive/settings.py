"""How sources without a `path` are found and downloaded."""

from pathlib import Path
from typing import Annotated

from pydantic import Field, field_validator

from etcore.errors import suggestion
from etcore.readers.products import CATALOG_VERSIONS, family
from etcore.schema import Settings
from etcore.values import Location

Url = Annotated[str, Field(pattern=r"^https?://[^\s@]+$")]


class ArchiveSettings(Settings):
    """For sources without a `path`. Credentials never go in the config."""

    cache: Location = Path("data")
    """Where downloads are kept. Several studies and users can share it."""
    connections: int = Field(4, ge=1, le=32)
    """The most requests for files at once, counted over all jobs that use the cache."""
    timeout_s: float = Field(60, gt=0)
    """How long a server may stay silent."""
    retries: int = Field(5, ge=0, le=20)
    """Further tries of a request that fails for a passing reason. A page of a STAC search gets four times as many."""
    backoff_s: float = Field(2, ge=0)
    """The first wait between tries. It doubles each time, unless the server asks for longer."""
    skip_unreachable: bool = False
    """Whether a run goes on without scenes, heights or land cover that [cannot be reached](downloads.md#outages)."""
    on_login_node: bool = True
    """On a cluster, search and download where Snakemake itself runs, not in cluster jobs."""
    versions: dict[str, str] = Field(default={})
    """A product's collection, in quotes and as NASA's catalog spells it: `{MOD11A1: "061", MOD07_L2: "6.1"}`."""
    cmr_url: Url = "https://cmr.earthdata.nasa.gov/search/"
    """NASA's catalog."""
    login_host: str = Field("urs.earthdata.nasa.gov", pattern=r"^[\w.:-]+$")
    """The only host that is sent your password."""
    token_domains: tuple[str, ...] = ("nasa.gov", "usgs.gov")
    """Only archives in these domains, by default NASA's and the USGS's, are sent your token."""
    goes16_url: Url = "https://noaa-goes16.s3.amazonaws.com/"
    """NOAA's bucket for GOES-16."""
    goes19_url: Url = "https://noaa-goes19.s3.amazonaws.com/"
    """NOAA's bucket for GOES-19."""
    stac_url: Url = "https://planetarycomputer.microsoft.com/api/stac/v1"
    """The Planetary Computer's catalog."""
    signing_url: Url = "https://planetarycomputer.microsoft.com/api/sas/v1/token/landsateuwest/landsat-c2"
    """Hands out the tokens that Landsat's files are read with. For other files, their own last two parts are put in."""
    earth_search_url: Url = "https://earth-search.aws.element84.com/v1"
    """Earth Search's catalog."""
    power_url: Url = "https://power.larc.nasa.gov/api/temporal/daily/point"
    """NASA POWER's daily service. The hourly one has `hourly` in place of `daily`."""
    power_pause_s: float = Field(1, ge=0)
    """The wait between two requests to it."""

    @field_validator("versions")
    @classmethod
    def _known_products(cls, versions: dict[str, str]) -> dict[str, str]:
        for product, version in versions.items():
            if family(product) not in CATALOG_VERSIONS:
                raise ValueError(f"unknown product '{product}'; {suggestion(product, CATALOG_VERSIONS)}")
            if not version.strip():
                raise ValueError(f"{product} needs a version, or a search would mix collections")
        return versions

    def version_of(self, product: str) -> str:
        return self.versions.get(product) or self.versions.get(family(product)) or CATALOG_VERSIONS[family(product)]
