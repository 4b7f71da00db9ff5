"""What the settings of all sources share."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from etcore.layers.units import layer_named
from etcore.schema import Settings, as_value_error
from etcore.sources.listing import files_under
from etcore.values import Location


def distinct_layers(names: Iterable[str]) -> None:
    """Raise unless each name offers a layer of its own."""
    seen: dict[str, str] = {}
    for name in names:
        with as_value_error():
            layer = layer_named(name).layer
        if layer in seen:
            raise ValueError(f"'{seen[layer]}' and '{name}' both give {layer}; keep one")
        seen[layer] = name


class Source(Settings):
    has_scenes: ClassVar[bool] = False
    """Whether it sees a place only every so many days, each time on cells of that scene's own."""
    has_windows: ClassVar[bool] = False
    """Whether it is downloaded from a STAC catalog alone, which can be searched beside the other sources'."""

    path: Location | None = None
    """A folder of files, with any subfolders, or one file. Left out: the files are downloaded."""

    @property
    def is_downloaded(self) -> bool:
        return self.path is None

    @property
    def is_composite(self) -> bool:
        """Whether, as the surface source, it makes a map every 8 days."""
        return False

    @property
    def sounder(self) -> str:
        """As the surface source, the satellite whose MODIS soundings are nearest to its overpass, or `both`."""
        return "terra"

    @property
    def module(self) -> str:
        """The name of the module that plans and loads this kind of source."""
        return f"{type(self).__module__.removesuffix('.settings')}.source"

    @property
    def comes_in_parts(self) -> bool:
        """Whether its newest days have some of their values before others."""
        return False

    @property
    def credited(self) -> str:
        """Its row among the works that a report cites."""
        return str(getattr(self, "kind", ""))

    @property
    def origin(self) -> str:
        return str(self.path or "the archive")

    def local_files(self) -> list[Path]:
        """The files on disk that these settings point at. The Snakefile asks, so none of them is opened."""
        return files_under(self.path) if self.path else []


class SceneSource(Source):
    """A satellite whose scenes are downloaded as windows."""

    has_scenes = has_windows = True
    download: Literal["all", "needed"] = "all"
    """`needed` reads masks first, and fetches [only what the study needs](downloads.md#only-what-is-needed)."""
    max_cloud_pct: float = Field(80, ge=0, le=100)
    """Scenes with more cloud are not downloaded: in all the scene, or with `download: needed` over the region."""


ProviderName = Literal["planetary_computer", "earth_search"]


class ProvidedSource(Source):
    """A source that more than one archive offers."""

    has_windows = True
    provider: ProviderName | Annotated[list[ProviderName], Field(min_length=1)] = "planetary_computer"
    """Where it is downloaded from. In a list, the next [stands in](downloads.md#outages) when one fails."""

    @property
    def providers(self) -> list[str]:
        return [self.provider] if isinstance(self.provider, str) else list(dict.fromkeys(self.provider))


class TiledSource(Source):
    keep: Literal["whole", "region"] = "whole"
    """What the cache keeps of a tile from NASA. The whole of it is transferred either way."""


class BareSoil(Settings):
    """How the soil's top layer dries after rain (FAO-56, table 19). The defaults are a loam's."""

    total_mm: float = Field(20, gt=0, le=60)
    """The most that it can lose."""
    readily_mm: float = Field(9, ge=0, le=30)
    """What it loses at the full rate."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.total_mm <= self.readily_mm:
            raise ValueError("total_mm must be above readily_mm")
        return self
