"""When Terra and Aqua pass by day, in local solar hours. Both have drifted since their fuel ran low."""

from datetime import date

import numpy as np

from etcore.physics import Array

CROSSINGS_H = {
    "MOD": {2020.2: 10.5, 2022.8: 10.25, 2024.0: 9.95, 2025.0: 9.55, 2026.0: 9.0, 2026.9: 8.5, 2029.0: 6.9},
    "MYD": {2021.5: 13.5, 2023.1: 13.75, 2024.0: 14.15, 2025.0: 14.7, 2026.6: 15.85, 2029.0: 18.0},
}
"""At the equator, by year. NASA gives Terra's for 2020, 2022 and late 2026, and Aqua's for 2021, 2023 and 2026; the
others lie on a smooth curve through those."""
INCLINATION_DEG = 98.2
HALF_SWATH_DEG = 10.5
SAME_OVERPASS_H = 0.5
"""Orbits are 99 minutes apart."""
SPARE_H = 0.25
USUAL_VIEWS_H = (8.0, 17.0)
"""These hours hold every view from the orbits as they were kept, outside the polar regions."""
POLAR_LATITUDE = 60
POLAR_VIEWS_H = (0.0, 23.99)


def crossing_h(prefix: str, day: date) -> float:
    """The hour at which Terra (`MOD`) or Aqua (`MYD`) crosses the equator."""
    table = CROSSINGS_H[prefix]
    return float(np.interp(day.year + day.timetuple().tm_yday / 366, list(table), list(table.values())))


def view_hours(day: date, latitude: Array) -> tuple[float, float]:
    """The first and last hour at which either satellite may see these latitudes.

    Terra flies south and Aqua north, so in the south Terra comes earlier than at the equator and Aqua later.
    """
    if np.abs(latitude).max() > POLAR_LATITUDE:
        return POLAR_VIEWS_H
    if day.year < min(CROSSINGS_H["MOD"]):
        return USUAL_VIEWS_H
    angle = np.radians(latitude)
    track_deg = np.degrees(np.arcsin(np.tan(angle) / np.tan(np.radians(INCLINATION_DEG))))
    reach_h = float(np.max(track_deg + HALF_SWATH_DEG / np.cos(angle))) / 15 + SPARE_H
    first, last = USUAL_VIEWS_H
    return min(first, crossing_h("MOD", day) - reach_h), max(last, crossing_h("MYD", day) + reach_h)
