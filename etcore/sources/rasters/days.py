"""The local day on which a file's date or time falls."""

from datetime import date, datetime, timedelta

SCENE_HOUR = 10.0
"""The local solar hour at which Landsat and Sentinel-2 pass, to within half an hour."""
DAYLIGHT_H = (6, 18)


def is_timed(moment: datetime) -> bool:
    """Whether a stamp is the time of an overpass. One on the full hour is taken for a label of its day."""
    return bool(moment.minute or moment.second)


def is_overpass(moment: datetime, longitude: float) -> bool:
    """Whether a stamp is timed, and as UTC falls in daylight at this longitude."""
    return is_timed(moment) and DAYLIGHT_H[0] <= (moment + timedelta(hours=longitude / 15)).hour < DAYLIGHT_H[1]


def local_day(moment: datetime, longitude: float, dates: str | None) -> date:
    """The day of a scene at this longitude, with `dates` as the source sets it.

    Where nothing is set, a time is taken as UTC if that puts it in daylight, and a bare date as local.
    """
    if dates != "local" and is_overpass(moment, longitude):
        return (moment + timedelta(hours=longitude / 15)).date()
    return moment.date() + timedelta(dates == "utc" and longitude / 15 > SCENE_HOUR)
