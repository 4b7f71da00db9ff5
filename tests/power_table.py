"""A synthetic table as NASA POWER's daily or hourly service lays it out."""

import math
from datetime import datetime, timedelta

POWER = {
    "T2M": ("C", 22),
    "T2M_MAX": ("C", 29),
    "T2M_MIN": ("C", 15),
    "T2MDEW": ("C", 12),
    "WS2M": ("m/s", 3),
    "PS": ("kPa", 100.1),
    "ALLSKY_SFC_SW_DWN": ("MJ/m^2/day", 25.92),
    "ALLSKY_SFC_LW_DWN": ("MJ/m^2/day", 30.24),
    "PRECTOTCORR": ("mm/day", 0),
}
"""Every day's weather. Pressure alone differs from place to place: it rises by 0.1 kPa for each degree northward."""


HOURLY_UNITS = {"ALLSKY_SFC_SW_DWN": "Wh/m^2", "ALLSKY_SFC_LW_DWN": "Wh/m^2", "PRECTOTCORR": "mm/hour"}


def at_hour(name, solar_h):
    """The same days by the hour, with a drizzle before dawn."""
    wave = math.cos(math.pi * (solar_h - 14) / 12)
    own = {"T2M": 22 + 7 * wave, "WS2M": 3 + wave, "ALLSKY_SFC_LW_DWN": 350 + 20 * wave}
    own["ALLSKY_SFC_SW_DWN"] = 300 * math.pi * max(math.cos(math.pi * (solar_h - 12) / 12), 0)
    own["PRECTOTCORR"] = 0.5 * (2 <= solar_h % 24 < 4)
    return own.get(name, POWER[name][1] + 0.1 * wave)


def power_table(query, air_until, sun_until, *, hourly=False):
    """Later days are there, with −999 for their values."""
    first, last = (datetime.strptime(query[end], "%Y%m%d") for end in ("start", "end"))
    names, latitude = query["parameters"].split(","), float(query["latitude"])

    def value(name, moment):
        if moment.date() > (sun_until if name.startswith("ALLSKY") else air_until):
            return "-999.0"
        own = at_hour(name, moment.hour + 0.5 + float(query["longitude"]) / 15) if hourly else POWER[name][1]
        return f"{own + (name == 'PS') * 0.1 * latitude:.2f}"

    def row(at):
        stamp = (at.year, at.month, at.day, at.hour) if hourly else (at.year, at.timetuple().tm_yday)
        return ",".join([*map(str, stamp), *(value(name, at) for name in names)])

    hours = range(0, 24 * ((last - first).days + 1), 1 if hourly else 24)
    units = {name: unit for name, (unit, _) in POWER.items()} | (HOURLY_UNITS if hourly else {})
    lines = [
        "-BEGIN HEADER-",
        f"NASA/POWER Source Native Resolution {'Hourly' if hourly else 'Daily'} Data, SYNTHETIC",
        f"Dates (month/day/year): {first:%m/%d/%Y} through {last:%m/%d/%Y} in {query.get('time-standard', 'LST')}",
        f"Location: latitude  {latitude}   longitude {query['longitude']} ",
        "elevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = 100.0 meters",
        "The value for missing source data that cannot be computed or is outside of the sources "
        "availability range: -999 ",
        "parameter(s): ",
        *(f"{name}     MERRA-2 ({units[name]}) " for name in names),
        "-END HEADER-",
        ",".join(["YEAR,MO,DY,HR" if hourly else "YEAR,DOY", *names]),
        *(row(first + timedelta(hours=hour)) for hour in hours),
    ]
    return "".join(f"{line}\r\n" for line in lines).encode()
