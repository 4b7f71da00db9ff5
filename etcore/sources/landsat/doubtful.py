"""The kinds of Landsat scene that a study may leave out, which are told by their product's name."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from etcore.errors import counted
from etcore.sources.landsat.settings import LandsatSource

SomeScene = TypeVar("SomeScene")


class Doubt(NamedTuple):
    names: str
    """A pattern in the names of such products."""
    what: str
    is_warned_of: bool = True


DOUBTS = {
    "tier_2": Doubt(r"_T2\b", "Tier 2, which may lie some cells from its true place"),
    "drifted": Doubt(r"LE07_\w{4}_\d{6}_202[2-9]", "Landsat 7 since 2022, when it drifted to an earlier hour"),
    "no_temperature": Doubt("_L2SR_", "an L2SR product, which has no surface temperature", is_warned_of=False),
}


def without_doubtful(
    scenes: Sequence[SomeScene], name_of: Callable[[SomeScene], str], source: LandsatSource, notes: list[str]
) -> list[SomeScene]:
    """The scenes that `leave_out` lets pass. Notes count those left out, and the doubtful ones that stay."""
    left_out = ["no_temperature"] * source.is_downloaded if source.leave_out is None else source.leave_out
    for key, doubt in DOUBTS.items():
        others = [scene for scene in scenes if not re.search(doubt.names, name_of(scene))]
        these = counted(len(scenes) - len(others), "Landsat scene")
        if len(others) < len(scenes) and key in left_out:
            notes.append(f"{these} left out, as leave_out has {key}: {doubt.what}")
            scenes = others
        elif len(others) < len(scenes) and doubt.is_warned_of:
            notes.append(f"{these} kept, as leave_out lacks {key}: {doubt.what}")
    return list(scenes)
