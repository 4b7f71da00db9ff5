"""What each kind of reference reads of a site's record."""

from etcore.validation import towers, weather

VARIABLES = {
    "water_balance": (*weather.VARIABLES, "precipitation_mm"),
    "crop": weather.VARIABLES,
    "tower": towers.VARIABLES,
    "measured": ("et_mm",),
}
