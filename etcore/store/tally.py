"""What a map holds, counted strip by strip."""

import json
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from etcore.flags import GAP_LABELS, Flag, flag_names
from etcore.models.result import main_reasons
from etcore.physics import Array

CLIPPING = Flag.RELATIVE_EVAPORATION_CLIPPED | Flag.CLIPPED | Flag.NO_AVAILABLE_ENERGY
LARGE_SHARE = 0.2


@dataclass
class Tally:
    reasons: Counter[int] = field(default_factory=Counter)
    """Cells of the region by their main reason for a gap, with 0 for those that have a value."""
    _millionths: int = 0
    """The values' sum, in whole numbers so that it does not depend on the strips."""
    _clipped: int = 0
    _clipped_to_zero: int = 0

    def add(self, values: Array, flag: Array) -> None:
        counts = np.bincount(main_reasons(flag).ravel())
        self.reasons.update(
            {int(bit): int(counts[bit]) for bit in np.flatnonzero(counts) if bit != Flag.OUTSIDE_REGION}
        )
        self._millionths += int((values[~np.isnan(values)] * 1e6).astype(np.int64).sum())
        clipped = flag & CLIPPING > 0
        self._clipped += int(np.count_nonzero(clipped))
        self._clipped_to_zero += int(np.count_nonzero(clipped & (values == 0)))

    @property
    def valid_fraction(self) -> float:
        return self.reasons[0] / max(self.reasons.total(), 1)

    @property
    def mean(self) -> float:
        return self._millionths / 1e6 / self.reasons[0] if self.reasons[0] else np.nan

    @property
    def clipped_fraction(self) -> float:
        """The share of the cells with a value where the model left its bounds."""
        return self._clipped / max(self.reasons[0], 1)

    def remarks(self) -> list[str]:
        """A warning if a large share is clipped. It gives whole tenths, so that like days share a line."""
        if self.clipped_fraction < LARGE_SHARE:
            return []
        how = ", mostly to zero ET" * (2 * self._clipped_to_zero > self._clipped)
        return [f"at least {10 * self._clipped // self.reasons[0] / 10:.0%} of the mapped cells are clipped{how}"]

    def gaps(self) -> dict[str, float]:
        """Each reason's share of the region, by its name."""
        return {
            flag_names(bit): round(count / self.reasons.total(), 4) for bit, count in self.reasons.most_common() if bit
        }

    def attributes(self, failure: str = "") -> dict[str, Any]:
        """For a map of ET. `failure` is why it is empty, if that is known."""
        reason = failure or self.why_empty()
        shares = {"valid_fraction": self.valid_fraction, "gaps": json.dumps(self.gaps())}
        return {"status": "skipped" if reason else "done", "reason": reason, **shares, "mean_et_mm": self.mean}

    def why_empty(self) -> str:
        """Empty if any pixel has a value."""
        if self.reasons[0]:
            return ""
        shares = (
            f"{share:.0%} {GAP_LABELS[Flag[name.upper()]]}" for name, share in self.gaps().items() if share >= 0.005
        )
        return f"no pixel has a value: {'; '.join(shares)}"
