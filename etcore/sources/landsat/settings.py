"""The settings of the `landsat` source."""

from datetime import date
from pathlib import Path
from typing import Literal

from pydantic import Field

from etcore.readers.landsat.settings import Preparation
from etcore.sources.listing import scene_files_under
from etcore.sources.settings import SceneSource


class LandsatSource(SceneSource, Preparation):
    """Surface layers from Landsat 5, 7, 8 and 9. Only days with a scene get a daily map."""

    kind: Literal["landsat"]
    satellites: list[Literal[4, 5, 7, 8, 9]] = Field(default=[])
    """Left out: all."""
    dates: list[date] = Field(default=[])
    """The local dates of the only scenes to use. Left out: all."""
    leave_out: list[Literal["tier_2", "drifted", "no_temperature"]] | None = None
    """[Kinds of scene](sources.md#landsat) that are not used. Left out: `no_temperature`, and none with a `path`."""

    def local_files(self) -> list[Path]:
        return scene_files_under(self.path) if self.path else []
