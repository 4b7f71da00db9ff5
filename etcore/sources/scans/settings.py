"""The settings of the sources of cloud scans."""

from typing import Literal

from pydantic import Field

from etcore.sources.settings import Source


class CloudSource(Source):
    """Cloud through the day, from geostationary scans."""

    kind: Literal["goes", "mergir"]
    """Downloads of `goes` fall back on merged IR before 2018 and where GOES-East cannot see."""
    step_minutes: Literal[10, 20, 30, 60, 120, 180] = 30
    """Time between the daylight scans that are downloaded. Merged IR has one every 30 minutes."""
    keep: Literal["whole", "region"] = "whole"
    """What the cache keeps of a downloaded scan. The whole of it is transferred either way."""
    method: Literal["auto", "adaptive", "fixed"] = "auto"
    """`auto` takes the ABI cloud mask where there is one and the adaptive threshold elsewhere."""
    threshold_k: float = Field(280.15, ge=200, le=320)
    """With `fixed`, a pixel is cloudy at or below this brightness temperature."""
    margin_k: float = Field(6.0, gt=0, le=40)
    """With the adaptive threshold, a pixel is cloudy this far below its own clear-sky temperature."""
