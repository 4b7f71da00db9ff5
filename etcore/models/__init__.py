"""Models see named layers and nothing of where they came from, so each runs on a map and at points alike."""

from collections.abc import Collection
from importlib import import_module
from typing import Any, Protocol, cast

from etcore.layers.stack import Stack
from etcore.models.passed_on import PASSED_ON
from etcore.models.result import About, Result
from etcore.models.scene import Scene, Survey
from etcore.physics.sun import SolarDay


class Model(Protocol):
    """A module of this package. Its settings are under its name in `settings.Models`."""

    ABOUT: About

    def gives(self, settings: Any) -> tuple[str, ...]:
        """The layers of its maps. The first is the main one, whose gaps `flag` explains."""

    def needs(self, settings: Any, available: Collection[str], daily_mean: bool) -> list[str]:
        """The layers that it cannot do without, given those at hand and whether a row holds 24-hour means."""

    def survey(self, scene: Scene, settings: Any) -> Survey: ...

    def run(self, stack: Stack, settings: Any, sun: SolarDay | None, survey: Survey | None = None) -> Result:
        """Without a sun, the given radiation is a 24-hour mean. Without a survey, the stack is all there is."""


def model_named(name: str) -> Model:
    return PASSED_ON.get(name) or cast(Model, import_module(module_of(name)))


def module_of(name: str) -> str:
    return f"etcore.models.{'passed_on' if name in PASSED_ON else name}"
