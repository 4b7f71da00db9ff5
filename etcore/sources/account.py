"""The files that went into one map, and the trouble met."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from etcore.physics import Array
from etcore.store.manifest import Entry


@dataclass
class Account:
    granules: dict[str, None] = field(default_factory=dict)
    """Their names, in order."""
    synthetic: bool = False
    lacking: dict[str, str] = field(default_factory=dict)
    """For a layer that a source should have given, why it did not."""
    _problems: dict[str, Entry | None] = field(default_factory=dict)
    _cells: dict[str, Array] = field(default_factory=lambda: defaultdict(lambda: np.zeros(2)))

    def used(self, entry: Entry, synthetic: bool, name: str = "") -> None:
        self.granules[name or entry.path.name] = None
        self.synthetic |= synthetic

    def note(self, problem: str, failed: Entry | None = None) -> None:
        """`failed` is the file that it made unusable."""
        self._problems.setdefault(problem, failed)

    def lack(self, layers: Iterable[str], entries: Sequence[Entry], absent: str) -> None:
        """Record why layers are not there: the trouble with their files, or else `absent`."""
        trouble = [text for text, failed in self._problems.items() if failed in entries]
        self.lacking |= dict.fromkeys(layers, "; ".join(trouble) or absent)

    def cover(self, files: str, covered: Array) -> None:
        """Count the cells of the region that some files reach."""
        self._cells[files] += covered.sum(), covered.size

    def all_problems(self, lacking: Mapping[str, str]) -> list[str]:
        """Once every strip is done, with the reasons for the layers that none had."""
        shares = {files: covered / max(cells, 1) for files, (covered, cells) in self._cells.items()}
        partial = [f"{files} cover {share:.0%} of the region" for files, share in shares.items() if 0 < share < 0.995]
        return [*self._problems, *partial, *([lacking["cloud_fraction"]] if "cloud_fraction" in lacking else [])]
