"""A model whose maps are layers that a source gave."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from etcore.layers.stack import Stack
from etcore.models.result import About, Result, explain, input_flags
from etcore.models.scene import Scene, Survey
from etcore.physics.sun import SolarDay
from etcore.schema import Settings


@dataclass
class PassedOn:
    ABOUT: About
    sources: Mapping[str, str]
    """For each layer of its maps, the one that it is. The first is needed."""

    def gives(self, settings: Settings) -> tuple[str, ...]:
        return tuple(self.sources)

    def needs(self, settings: Settings, available: Collection[str], daily_mean: bool) -> list[str]:
        return [self.sources["et_mm"]]

    def survey(self, scene: Scene, settings: Settings) -> Survey:
        return Survey()

    def run(self, stack: Stack, settings: Settings, sun: SolarDay | None, survey: Survey | None = None) -> Result:
        maps = {name: stack.layers[source] for name, source in self.sources.items() if source in stack.layers}
        maps["et_mm"] = np.maximum(maps["et_mm"], 0)
        return Result(maps, explain(maps["et_mm"], input_flags(stack, self.needs(settings, (), False))))


PASSED_ON = {
    "reference_et": PassedOn(
        About("Reference evapotranspiration", ("etr_mm",), "days", driver="et0_mm"),
        {"et_mm": "et0_mm", "et0_mm": "et0_mm", "etr_mm": "etr_mm"},
    ),
    "mod16": PassedOn(
        About("Evapotranspiration", ("mod16_potential_mm",), "days", is_composite=True),
        {"et_mm": "mod16_et_mm", "potential_et_mm": "mod16_potential_mm"},
    ),
}
