"""The remarks that a total rests on, as the cell of `totals.csv` that holds them and in plain words."""

import re
from collections.abc import Mapping, Sequence

from etcore.flags import Flag, flag_names

LEAST_DAYS = 0.05
"""A remark that holds on less of a zone's mean days is written as holding on fewer than 0.1."""
WORDS = {
    Flag.NO_CLOUD_SCANS: "nothing was known of the day's cloud, so a clear sky is assumed and ET is too high",
    Flag.EXTRAPOLATED: "there was an observation on one side only, or none near",
    Flag.CONSTANT_INPUT: "a constant stood in for a map",
    Flag.SPARSE_CLOUD_SCANS: "the cloud scans missed much of the day",
    Flag.WEATHER_ESTIMATED: "part of the weather was estimated",
    Flag.INPUT_LEFT_OUT: "the model did without an input that it would use",
    Flag.RSAT_FALLBACK: "the scene had too few wet pixels for its own Rsat",
    Flag.SURFACE_NEAR_DEW_POINT: "the surface was near the dew point, so its wetness is unreliable",
    Flag.RELATIVE_EVAPORATION_CLIPPED: "relative evaporation was kept within 0 and 1",
    Flag.CLIPPED: "a fraction was kept within its bounds",
    Flag.NO_AVAILABLE_ENERGY: "radiation gave no energy for evaporation",
    Flag.HUMIDITY_CAPPED: "supersaturated air was set to saturation",
    Flag.WIND_RAISED: "a light wind was raised to the least that the model takes",
    Flag.SOIL_HEAT_ASSUMED_ZERO: "the soil heat flux was taken as zero",
    Flag.FILLED: "ET was filled from other days",
}
"""What happened on the days of each remark, the gravest first."""
GRAVE_FROM = {Flag.NO_CLOUD_SCANS: 0.0, Flag.CONSTANT_INPUT: 0.0, Flag.EXTRAPOLATED: 0.2}
"""The share of its days from which a remark can put a total far off."""


def is_grave(remark: Flag, days: float, of_days: int) -> bool:
    """Whether a remark on so many days deserves a warning."""
    return days > GRAVE_FROM.get(remark, 1) * of_days


def remarks_cell(days: Mapping[Flag, float]) -> str:
    """'no_cloud_scans on 30 days; filled on 21.5 days', from each remark's days."""
    counts = {bit: f"{round(days[bit], 1):g}" if days[bit] >= LEAST_DAYS else "<0.1" for bit in WORDS if days[bit] > 0}
    return "; ".join(f"{flag_names(bit)} on {count} day{'s' * (count != '1')}" for bit, count in counts.items())


def days_in(cells: Sequence[str]) -> dict[Flag, float]:
    """Each remark's mean days over some such cells, without the remarks that hold on next to none."""
    days = dict.fromkeys(WORDS, 0.0)
    for name, count in re.findall(r"(\w+) on ([\d.]+) day", " ".join(cells)):
        days[Flag[name.upper()]] += float(count) / len(cells)
    return {bit: round(count, 1) for bit, count in days.items() if count >= LEAST_DAYS}
