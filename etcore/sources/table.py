"""The roles that sources have in a study, and the kinds of source that can fill each."""

from collections.abc import Sequence
from typing import Annotated, Self

from pydantic import Discriminator, Field, Tag, ValidationInfo, field_validator, model_validator

from etcore.layers.table import INPUTS
from etcore.schema import Settings
from etcore.sources.gridded.settings import AirGridSource, RadiationSource, SoilSource
from etcore.sources.landsat.settings import LandsatSource
from etcore.sources.measured.settings import MeasuredSource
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
from etcore.sources.viirs.settings import ViirsSource
from etcore.sources.worldcover.settings import WorldCoverSource

DAILY_WEATHER = ("precipitation_mm", "et0_mm", "etr_mm", *(name for name in INPUTS if "_daily_" in name))

Surface = Annotated[
    ModisSource | ViirsSource | LandsatSource | Sentinel2Source | RastersSource, Field(discriminator="kind")
]
Surfaces = Annotated[
    Annotated[Surface, Tag("one")] | Annotated[list[Surface], Field(min_length=1), Tag("several")],
    Discriminator(lambda given: "several" if isinstance(given, list) else "one"),
]


class Sources(Settings):
    """In the order in which they are read."""

    terrain: TerrainSource | None = None
    """Air is then brought to each pixel's height, and `metric` allows for slope and aspect."""
    surface: Surfaces | None = None
    """One source, or [a list](sources.md#several-satellites). Only `reference_et` and `mod16` do without one."""
    land_cover: WorldCoverSource | None = None
    """`metric` then takes its anchors from grass and crops, unless `anchors.land_cover` names other classes."""
    extra: RastersSource | None = None
    """More layers, such as `land_cover` or `field_capacity_pct`. They replace the surface source's."""
    measured: MeasuredSource | None = None
    """[Your own rain gauge](weather.md#your-own-gauge) or other instrument. `air` fills its gaps."""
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
            own = {each.sounder for each in _listed(known.data.get("surface"))} or {"terra"}
            return air.model_copy(update={"satellite": own.pop() if own in ({"terra"}, {"aqua"}) else None})
        return air

    @model_validator(mode="after")
    def _measured_has_weather(self) -> Self:
        if self.measured is None:
            return self
        if not isinstance(self.air, StationSource | AirGridSource | PowerSource):
            raise ValueError("'measured' replaces a part of the weather, so it needs an 'air' such as {kind: power}")
        if "bare_soil" not in self.measured.model_fields_set:
            object.__setattr__(self, "measured", self.measured.model_copy(update={"bare_soil": self.air.bare_soil}))
        return self

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        for surface in self.surfaces:
            if isinstance(surface, RastersSource):
                if surface.main_layer is None:
                    raise ValueError("surface.layers must include lst_k, ndvi, or red and nir")
                if isinstance(self.air, RastersSource) and (twice := surface.gives & self.air.gives):
                    raise ValueError(f"both surface and air give {', '.join(sorted(twice))}; keep one")
        if len({each.is_composite for each in self.surfaces}) > 1:
            raise ValueError("surface lists 8-day products beside daily ones; they need a study each")
        if self.make_composites and (self.cloud or isinstance(self.air, Mod07Source)):
            raise ValueError("8-day products have no overpass, so they go with neither 'mod07' nor cloud scans")
        if not self.by_role():
            raise ValueError("names no source; most studies need 'surface' and 'air'")
        return self

    @property
    def surfaces(self) -> list[Source]:
        return _listed(self.surface)

    @property
    def make_composites(self) -> bool:
        return any(each.is_composite for each in self.surfaces)

    @property
    def have_scenes(self) -> bool:
        """Whether some surface source sees a place only every so many days."""
        are_sparse = [isinstance(each, RastersSource) and not each.maps_every_day for each in self.surfaces]
        return any(each.has_scenes for each in self.surfaces) or (bool(are_sparse) and all(are_sparse))

    @property
    def weather_roles(self) -> tuple[str, ...]:
        """What is gathered for a day without a scene too."""
        has_daily = self.extra is not None and not self.extra.gives.isdisjoint(DAILY_WEATHER)
        return ("terrain", "measured", "air", "radiation", *["extra"] * has_daily)

    @property
    def mix_hours(self) -> bool:
        """Whether some surface sources pass in the morning and others in the afternoon."""
        return len({each.sounder for each in self.surfaces}) > 1

    @property
    def download(self) -> bool:
        return any(source.is_downloaded for source in self.by_role().values())

    @property
    def modules(self) -> list[str]:
        return sorted({source.module for source in self.by_role().values()})

    def with_night(self, night: bool) -> Self:
        """A copy in which this is the choice of every surface source that leaves `night` out."""
        chosen = [
            each.model_copy(update={"night": night}) if getattr(each, "night", False) is None else each
            for each in self.surfaces
        ]
        return self.model_copy(update={"surface": chosen if len(chosen) > 1 else next(iter(chosen), None)})

    def surface_roles(self) -> dict[str, Source]:
        """The first is `surface`, and any others `surface_2` and so on."""
        return {f"surface_{at}" if at > 1 else "surface": each for at, each in enumerate(self.surfaces, start=1)}

    def by_role(self) -> dict[str, Source]:
        roles: dict[str, Source] = {}
        for role, source in self:
            roles |= self.surface_roles() if role == "surface" else {role: source} if source else {}
        return roles


def _listed(surface: Source | Sequence[Source] | None) -> list[Source]:
    return [surface] if isinstance(surface, Source) else list(surface or ())
