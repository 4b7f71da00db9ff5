"""The settings of the `mod16` source."""

from typing import Literal

from etcore.sources.settings import TiledSource


class Mod16Source(TiledSource):
    """NASA's own 8-day ET, for the model `mod16` to set beside the others."""

    kind: Literal["mod16"]
    product: Literal["MOD16A2GF", "MOD16A2", "MYD16A2GF", "MYD16A2"] | None = None
    """Left out: any on disk, or a download of MOD16A2GF, which is gap-filled and made once a year has ended."""
