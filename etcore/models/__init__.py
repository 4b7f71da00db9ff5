"""Models see named layers and nothing of where they came from, so each runs on a map and at points alike."""

from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from etcore.models import complementary
from etcore.models.result import Result
from etcore.models.settings import ComplementarySettings
from etcore.schema import Settings


class Model(NamedTuple):
    settings: type[Settings]
    needs: Callable[[Any, Collection[str], bool], list[str]]
    """From the settings, the layers at hand and whether radiation is a daily mean: the layers it will read."""
    run: Callable[..., Result]
    """Takes a stack, the settings and the sun; without a sun, the given radiation is a 24-hour mean."""
    gives: tuple[str, ...]
    """The layers of its maps."""


MODELS = {"complementary": Model(ComplementarySettings, complementary.needs, complementary.run, complementary.GIVES)}
