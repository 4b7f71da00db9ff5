"""The remarks that a total rests on, as the cell of `totals.csv` that holds them and in plain words."""

import re
from collections.abc import Mapping, Sequence

from etcore.flags import MORE_REMARKS

LEAST_DAYS = 0.05
"""A remark that holds on less of a zone's mean days is written as holding on fewer than 0.1."""
NO_RAIN_RECORD, MIXED_EDGES = "no_rain_record", "mixed_edges"
"""The remarks that only the tables have."""
WORDS = {
    "no_cloud_scans": "nothing was known of the day's cloud, so a clear sky is assumed and ET is too high",
    "extrapolated": "there was an observation on one side only, or none near",
    "constant_input": "a constant stood in for a map",
    NO_RAIN_RECORD: "the rain is not known, so it has no total and irrigation is judged from the other days",
    MIXED_EDGES: "much of the polygon lies in cells that it shares with its neighbours, whose ET mixes with its own",
    **MORE_REMARKS,
    "sparse_cloud_scans": "the cloud scans missed much of the day",
    "weather_estimated": "part of the weather was estimated",
    "input_left_out": "the model did without an input that it would use",
    "rsat_fallback": "the scene had too few wet pixels for its own Rsat",
    "surface_near_dew_point": "the surface was near the dew point, so its wetness is unreliable",
    "relative_evaporation_clipped": "relative evaporation was kept within 0 and 1",
    "clipped": "a fraction was kept within its bounds",
    "no_available_energy": "radiation gave no energy for evaporation",
    "humidity_capped": "supersaturated air was set to saturation",
    "wind_raised": "a light wind was raised to the least that the model takes",
    "soil_heat_assumed_zero": "the soil heat flux was taken as zero",
    "filled": "ET was filled from other days",
}
"""What happened on the days of each remark, the gravest first."""
GRAVE_FROM = {"no_cloud_scans": 0.0, "constant_input": 0.0, NO_RAIN_RECORD: 0.0, "extrapolated": 0.2}
GRAVE_FROM |= dict.fromkeys(MORE_REMARKS, 0.1) | {
    "dropped_view": 0.0,
    "thin_crop": 0.5,
    "soil_water_guessed": 0.02,
    MIXED_EDGES: 0.0,
}
"""The share of its days from which a remark can put a total far off."""


def is_grave(remark: str, days: float, of_days: int) -> bool:
    """Whether a remark on so many days deserves a warning."""
    return days > GRAVE_FROM.get(remark, 1) * of_days


def remarks_cell(days: Mapping[str, float]) -> str:
    """'no_cloud_scans on 30 days; filled on 21.5 days', from each remark's days."""
    counts = {
        name: f"{round(days[name], 1):g}" if days[name] >= LEAST_DAYS else "<0.1" for name in WORDS if days[name] > 0
    }
    return "; ".join(f"{name} on {count} day{'s' * (count != '1')}" for name, count in counts.items())


def days_in(cells: Sequence[str]) -> dict[str, float]:
    """Each remark's mean days over some such cells, without the remarks that hold on next to none."""
    days = dict.fromkeys(WORDS, 0.0)
    for name, count in re.findall(r"(\w+) on ([\d.]+) day", " ".join(cells)):
        days[name] += float(count) / len(cells)
    return {name: round(count, 1) for name, count in days.items() if count >= LEAST_DAYS}
