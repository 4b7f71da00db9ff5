"""A synthetic table as NASA POWER's daily service lays it out."""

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


def power_table(query, air_until, sun_until):
    """Later days are there, with −999 for their values."""
    first, last = (datetime.strptime(query[end], "%Y%m%d") for end in ("start", "end"))
    names, latitude = query["parameters"].split(","), float(query["latitude"])

    def value(name, day):
        until = sun_until if name.startswith("ALLSKY") else air_until
        return f"{POWER[name][1] + (name == 'PS') * 0.1 * latitude:.2f}" if day.date() <= until else "-999.0"

    days = (first + timedelta(offset) for offset in range((last - first).days + 1))
    lines = [
        "-BEGIN HEADER-",
        "NASA/POWER Source Native Resolution Daily Data, SYNTHETIC",
        f"Dates (month/day/year): {first:%m/%d/%Y} through {last:%m/%d/%Y} in LST",
        f"Location: latitude  {latitude}   longitude {query['longitude']} ",
        "elevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = 100.0 meters",
        "The value for missing source data that cannot be computed or is outside of the sources "
        "availability range: -999 ",
        "parameter(s): ",
        *(f"{name}     MERRA-2 ({POWER[name][0]}) " for name in names),
        "-END HEADER-",
        ",".join(["YEAR", "DOY", *names]),
        *(f"{day.year},{day.timetuple().tm_yday},{','.join(value(name, day) for name in names)}" for day in days),
    ]
    return "".join(f"{line}\r\n" for line in lines).encode()
