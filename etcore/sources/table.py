"""The roles that sources have in a study, and the kinds of source that can fill each."""

from typing import Annotated, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from etcore.schema import Settings
from etcore.sources.gridded.settings import AirGridSource, RadiationSource, SoilSource
from etcore.sources.landsat.settings import LandsatSource
from etcore.sources.mod07.settings import Mod07Source
from etcore.sources.mod16.settings import Mod16Source
from etcore.sources.modis.settings import ModisSource
from etcore.sources.power.settings import PowerSource
from etcore.sources.rasters.settings import RastersSource
from etcore.sources.scans.settings import CloudSource
from etcore.sources.sentinel2.settings import Sentinel2Source
from etcore.sources.settings import Source
from etcore.sources.station.settings import StationSource
from etcore.sources.terrain.settings import TerrainSource
from etcore.sources.worldcover.settings import WorldCoverSource


class Sources(Settings):
    """In the order in which they are read."""

    terrain: TerrainSource | None = None
    """Air is then brought to each pixel's height, and `metric` allows for slope and aspect."""
    surface: (
        Annotated[ModisSource | LandsatSource | Sentinel2Source | RastersSource, Field(discriminator="kind")] | None
    ) = None
    """Only `reference_et` and `mod16` do without one."""
    land_cover: WorldCoverSource | None = None
    """`metric` then takes its anchors from grass and crops, unless `anchors.land_cover` names other classes."""
    extra: RastersSource | None = None
    """More layers, such as `land_cover` or `field_capacity_pct`. They replace the surface source's."""
    air: (
        Annotated[
            Mod07Source | StationSource | AirGridSource | PowerSource | RastersSource, Field(discriminator="kind")
        ]
        | None
    ) = None
    """Left out: `constants` must give the air."""
    radiation: RadiationSource | None = None
    soil: SoilSource | None = None
    cloud: CloudSource | None = None
    """Left out: without a measured daily shortwave, ET is clear-sky ET, and flagged as such."""
    comparison: Mod16Source | None = None

    @field_validator("air")
    @classmethod
    def _download_one_satellite(cls, air: Source | None, known: ValidationInfo) -> Source | None:
        if isinstance(air, Mod07Source) and air.path is None and air.satellite is None:
            satellite = getattr(known.data.get("surface"), "satellite", None) or "terra"
            return air.model_copy(update={"satellite": None if satellite == "both" else satellite})
        return air

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        if isinstance(self.surface, RastersSource):
            if "lst_k" not in self.surface.gives:
                raise ValueError("surface.layers must include lst_k, the land surface temperature")
            if isinstance(self.air, RastersSource) and (twice := self.surface.gives & self.air.gives):
                raise ValueError(f"both surface and air give {', '.join(sorted(twice))}; keep one")
        if self.make_composites and (self.cloud or isinstance(self.air, Mod07Source)):
            raise ValueError("8-day products have no overpass, so they go with neither 'mod07' nor cloud scans")
        if not self.by_role():
            raise ValueError("names no source; most studies need 'surface' and 'air'")
        return self

    @property
    def make_composites(self) -> bool:
        return isinstance(self.surface, ModisSource) and self.surface.is_composite

    @property
    def download(self) -> bool:
        return any(source.is_downloaded for source in self.by_role().values())

    @property
    def modules(self) -> list[str]:
        return sorted({source.module for source in self.by_role().values()})

    def by_role(self) -> dict[str, Source]:
        return {role: source for role, source in self if source is not None}
