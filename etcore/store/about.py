"""What a map says of itself, decoded once from its file's attributes."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, Self

from etcore.period import Period


@dataclass(frozen=True)
class MapAbout:
    """What a kind of map does not state is empty: a file of input layers has no model, and a total no calibration."""

    period: Period
    title: str
    model: str
    main_layer: str
    status: str
    """`done`, or `skipped` for the `reason`."""
    reason: str
    valid_fraction: float
    mean_et_mm: float
    gaps: dict[str, float]
    """Each reason's share of the region."""
    driver: str
    follows_ndvi: bool
    clear_sky_assumed: bool
    constants: str
    granules: list[str]
    problems: list[str]
    synthetic: str
    """The notice that the input was made up, if it was."""
    settings: dict[str, Any]
    lacking: dict[str, str]
    """For an input layer that a source should have given, why it did not."""
    errors: dict[str, Any]
    """The fields of the model's `Errors`."""
    calibration: dict[str, Any]
    """METRIC's."""
    manifest_sha256: str

    @classmethod
    def of(cls, stated: Mapping[str, Any]) -> Self:
        start = date.fromisoformat(stated["date"])
        texts = ("title", "model", "main_layer", "status", "reason", "driver", "constants", "synthetic")
        found: dict[str, Any] = {name: stated.get(name, "") for name in (*texts, "manifest_sha256")}
        found |= {name: float(stated.get(name, "nan")) for name in ("valid_fraction", "mean_et_mm")}
        found |= {name: bool(stated.get(name)) for name in ("follows_ndvi", "clear_sky_assumed")}
        found |= {name: stated.get(name, "").splitlines() for name in ("granules", "problems")}
        groups = ("gaps", "settings", "lacking", "errors", "calibration")
        found |= {name: json.loads(stated.get(name, "{}")) for name in groups}
        return cls(Period(start, start + timedelta(int(stated.get("days", 1)) - 1)), **found)

    @property
    def shows_ground(self) -> bool:
        """False if the map has nothing but cloud, or no input at all. Then no layer of it need be read."""
        other_gaps = self.gaps.keys() - {"cloud_at_overpass", "no_input", "no_surface_data"}
        return self.status == "done" or self.follows_ndvi or bool(other_gaps)

    @property
    def date(self) -> date:
        return self.period.start
