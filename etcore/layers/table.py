"""Every layer's name, unit and plausible range."""

from dataclasses import dataclass, replace

import numpy as np

from etcore.errors import InputError
from etcore.flags import MORE_REMARKS, REMARKS, Flag, days_layer, flag_names
from etcore.layers.satellites import LEGEND
from etcore.physics import Array, Values


@dataclass(frozen=True)
class Layer:
    description: str
    unit: str
    low: float
    high: float
    gap: Flag = Flag.NO_SURFACE_DATA
    """What `flag` says where a model needs this layer and it has no value."""

    @property
    def expected(self) -> str:
        return f"{self.low:g} to {self.high:g}{'' if self.unit == '1' else f' {self.unit}'}"


def _reflectance(band: str) -> Layer:
    return Layer(f"surface reflectance, {band}", "1", -0.01, 1.6)


_AIR, _RADIATION, _SOIL = Flag.NO_AIR_DATA, Flag.NO_RADIATION_DATA, Flag.NO_SOIL_DATA
FLUXES = ("shortwave_down_wm2", "longwave_down_wm2", "net_radiation_wm2", "soil_heat_flux_wm2")
LANDSAT_BANDS = ("blue", "green", "red", "nir", "swir1640", "swir2130")

INPUTS = {
    "lst_k": Layer("land surface temperature", "K", 180, 370),
    "lst_aqua_k": Layer("land surface temperature in the early afternoon, beside the morning's", "K", 180, 370),
    "lst_night_k": Layer("land surface temperature at night", "K", 180, 370),
    "view_time_h": Layer("local mean solar time of the overpass", "h", 0, 24),
    "overpass_utc_h": Layer("UTC time of the overpass", "h", 0, 24.1),
    "emissivity": Layer("surface emissivity", "1", 0.49, 1.0),
    "emissivity_31": Layer("emissivity in MODIS band 31", "1", 0.49, 1.0),
    "emissivity_32": Layer("emissivity in MODIS band 32", "1", 0.49, 1.0),
    "albedo": Layer("shortwave albedo", "1", -0.02, 1.0),
    "albedo_black_sky": Layer("black-sky shortwave albedo", "1", 0, 1.0),
    "albedo_white_sky": Layer("white-sky shortwave albedo", "1", 0, 1.0),
    "ndvi": Layer("normalised difference vegetation index", "1", -1, 1),
    "ndvi_floor": Layer("the lowest NDVI of the year", "1", -1, 1),
    "lai": Layer("leaf area index", "1", 0, 10),
    "red": _reflectance("red"),
    "nir": _reflectance("near infrared"),
    "blue": _reflectance("blue"),
    "green": _reflectance("green"),
    "swir1240": _reflectance("1.24 µm"),
    "swir1640": _reflectance("1.64 µm"),
    "swir2130": _reflectance("2.13 µm"),
    "swir2250": _reflectance("2.25 µm, as VIIRS has it"),
    "land_cover": Layer("class of land cover", "1", 0, 65535),
    "satellite": Layer(f"the satellite that saw the pixel: {LEGEND}", "1", 0, 255),
    "soil_moisture_pct": Layer("soil moisture by volume", "%", 0, 100, _SOIL),
    "wilting_point_pct": Layer("soil moisture at which ET stops", "%", 0, 100, _SOIL),
    "field_capacity_pct": Layer("soil moisture from which ET is potential", "%", 0, 100, _SOIL),
    "slope_east": Layer("rise of the ground for each metre eastward", "1", -20, 20),
    "slope_north": Layer("rise of the ground for each metre northward", "1", -20, 20),
    "elevation_m": Layer("height above sea level", "m", -450, 8900, _AIR),
    "air_temperature_k": Layer("air temperature near the ground", "K", 183, 335, _AIR),
    "dew_point_k": Layer("dew point near the ground", "K", 173, 313, _AIR),
    "vapour_pressure_kpa": Layer("vapour pressure near the ground", "kPa", 1e-5, 7.5, _AIR),
    "vpd_kpa": Layer("vapour pressure deficit", "kPa", -0.1, 15, _AIR),
    "relative_humidity_pct": Layer("relative humidity", "%", 1.01, 105, _AIR),
    "specific_humidity_kgkg": Layer("specific humidity", "kg kg-1", 1e-7, 0.05, _AIR),
    "pressure_kpa": Layer("air pressure at the ground", "kPa", 30, 110, _AIR),
    "wind_speed_ms": Layer("wind speed at 2 m", "m s-1", 0, 75, _AIR),
    "wind_speed_daily_ms": Layer("24-hour mean wind speed at 2 m", "m s-1", 0, 75, _AIR),
    "air_temperature_daily_k": Layer("24-hour mean air temperature", "K", 183, 335, _AIR),
    "vapour_pressure_daily_kpa": Layer("24-hour mean vapour pressure", "kPa", 1e-5, 7.5, _AIR),
    "precipitation_mm": Layer("the day's rain", "mm", 0, 990, _AIR),
    "bare_soil_fraction": Layer("evaporation of bare soil after rain, over alfalfa reference ET", "1", 0, 1.1, _AIR),
    "et0_mm": Layer("the day's grass reference ET", "mm", -2, 25, _AIR),
    "etr_mm": Layer("the day's alfalfa reference ET, summed over its hours", "mm", -2, 35, _AIR),
    "etr_overpass_mmh": Layer("alfalfa reference ET at the overpass", "mm h-1", -0.5, 2.5, _AIR),
    "station_distance_km": Layer("distance to the nearest weather station", "km", 0, 20100, _AIR),
    "shortwave_measured_wm2": Layer("the weather source's shortwave at the overpass", "W m-2", 0, 1500, _RADIATION),
    "longwave_measured_wm2": Layer("the weather source's longwave at the overpass", "W m-2", 40, 700, _RADIATION),
    "shortwave_daily_wm2": Layer("24-hour mean incoming shortwave", "W m-2", 0, 560, _RADIATION),
    "longwave_daily_wm2": Layer("24-hour mean incoming longwave", "W m-2", 40, 700, _RADIATION),
    "shortwave_down_wm2": Layer("incoming shortwave radiation", "W m-2", 0, 1500, _RADIATION),
    "longwave_down_wm2": Layer("incoming longwave radiation", "W m-2", 40, 700, _RADIATION),
    "net_radiation_wm2": Layer("net radiation", "W m-2", -400, 1300, _RADIATION),
    "soil_heat_flux_wm2": Layer("soil heat flux", "W m-2", -300, 700, _RADIATION),
    "mod16_et_mm": Layer("MOD16's ET, as a mean of its days", "mm", -5, 30),
    "mod16_potential_mm": Layer("MOD16's potential ET, as a mean of its days", "mm", -5, 40),
    "cloud_fraction": Layer("share of the clear day's energy that fell in cloudy scans", "1", 0, 1),
    "scan_coverage": Layer("share of daylight near a usable cloud scan", "1", 0, 1),
    "latitude": Layer("latitude", "degrees_north", -90, 90),
    "longitude": Layer("longitude", "degrees_east", -180, 180),
}

OUTPUTS = {
    "et_mm": Layer("evapotranspiration", "mm", 0, np.inf),
    "transpiration_mm": Layer("the part of evapotranspiration that passes through leaves", "mm", 0, np.inf),
    "evaporation_mm": Layer("the part of evapotranspiration that leaves the ground", "mm", 0, np.inf),
    "open_water_mm": Layer("evaporation from inland water", "mm", 0, np.inf),
    "et_irrigation_mm": Layer(
        "the part of evapotranspiration that rain and the soil cannot have supplied", "mm", 0, np.inf
    ),
    "et_balanced_mm": Layer("evapotranspiration of the days whose rain is known", "mm", 0, np.inf),
    "et_balanced_irrigation_mm": Layer("the part of et_balanced_mm that is put down to irrigation", "mm", 0, np.inf),
    "soil_water_mm": Layer("what the root zone holds at the end of the map's days", "mm", 0, np.inf),
    "lake": Layer("1 for a lake and 0 for land, as decided for the whole study", "1", 0, 1),
    "soil_gain_mm": Layer("rain less evapotranspiration", "mm", -np.inf, np.inf),
    "soil_from_empty_mm": Layer("what a root zone that began empty holds after the map's days", "mm", 0, np.inf),
    "soil_from_full_mm": Layer("what a root zone that began full holds after the map's days", "mm", 0, np.inf),
    "surface_excess_k": Layer("surface less air temperature, scaled to 800 W m-2 at 10:30", "K", -np.inf, np.inf),
    "et_clear_sky_mm": Layer("evapotranspiration of the day, had it stayed clear", "mm", 0, np.inf),
    "latent_heat_wm2": Layer("latent heat flux", "W m-2", -np.inf, np.inf),
    "sensible_heat_wm2": Layer("sensible heat flux", "W m-2", -np.inf, np.inf),
    "relative_evaporation": Layer("relative evaporation F", "1", 0, 1),
    "surface_humidity": Layer("relative humidity of the surface, Barton's and Girolimetto's sigma", "1", 0, 1),
    "et_low_mm": Layer("lower end of the 90 % interval of evapotranspiration", "mm", 0, np.inf),
    "et_high_mm": Layer("upper end of the 90 % interval of evapotranspiration", "mm", 0, np.inf),
    "et_sd_mm": Layer("standard deviation of the error of evapotranspiration", "mm", 0, np.inf),
    "inputs_used": Layer(
        "sum of 1 for NDVI, 2 for SWIR, 4 for temperature, 8 for NDVI floor, 16 for land cover", "1", 0, 31
    ),
    "surface_state": Layer("what the satellite saw: 0 plants and soil, 1 snow, 2 open water", "1", 0, 2),
    "coarse_sensor": Layer("1 if the view is that of MODIS or VIIRS, and 0 if of a finer sensor", "1", 0, 1),
    "days_to_observation": Layer("days to the nearest observation", "1", 0, np.inf),
    "et_covered_mm": Layer("evapotranspiration of the days that have a value", "mm", 0, np.inf),
    "et_covered_sd_mm": Layer("standard deviation of the error of et_covered_mm", "mm", 0, np.inf),
    "coverage": Layer("share of the days that have a value, observed or filled", "1", 0, 1),
    "observed_days": Layer("number of days with an observation", "1", 0, np.inf),
    "potential_et_mm": Layer("evapotranspiration of the day, had water been plentiful", "mm", 0, np.inf),
    "soil_fraction": Layer("actual over potential evapotranspiration", "1", 0, 1),
    "demand_mm": Layer("the day's reference ET, or its sunlight as evaporated water", "mm", 0, np.inf),
    "et_fraction": Layer("ET over demand_mm", "1", 0, np.inf),
    "net_radiation_daily_wm2": Layer("24-hour mean net radiation", "W m-2", -np.inf, np.inf),
    "net_radiation_daytime_wm2": Layer("positive net radiation, averaged over 24 hours", "W m-2", 0, np.inf),
    "net_radiation_daylight_wm2": Layer("positive net radiation, averaged over daylight", "W m-2", 0, np.inf),
    **{
        f"net_radiation_{hour:02d}h_wm2": Layer(f"net radiation at {hour}:00 solar time", "W m-2", -np.inf, np.inf)
        for hour in range(24)
    },
    "demand_uncovered_mm": Layer("demand of the days that have no value", "mm", 0, np.inf),
    **{
        days_layer(bit): Layer(f"number of days flagged {flag_names(bit)}", "1", 0, np.inf)
        for bit in (Flag.WATER, *REMARKS)
    },
    **{
        f"{name}_days": Layer(f"number of days on which {words}", "1", 0, np.inf)
        for name, words in MORE_REMARKS.items()
    },
}

RAW = {
    "brightness_temperature_k": Layer("brightness temperature in the infrared window", "K", 150, 350),
    "cloud_mask": Layer("1 for cloudy and 0 for clear", "1", 0, 1),
    "soil_moisture_surface_pct": Layer("soil moisture by volume near the surface", "%", 0, 100),
    **{
        f"{band}_toa": Layer(f"{band} reflectance above the air", "1", -0.1, 2) for band in (*LANDSAT_BANDS, "swir1240")
    },
}
"""What sources read and turn into inputs."""

RECORDS = {
    "air_temperature_k": INPUTS["air_temperature_k"],
    "air_temperature_max_k": replace(INPUTS["air_temperature_k"], description="highest air temperature"),
    "air_temperature_min_k": replace(INPUTS["air_temperature_k"], description="lowest air temperature"),
    **{name: INPUTS[name] for name in ("dew_point_k", "vapour_pressure_kpa", "vpd_kpa", "relative_humidity_pct")},
    "relative_humidity_max_pct": replace(INPUTS["relative_humidity_pct"], description="highest relative humidity"),
    "relative_humidity_min_pct": replace(INPUTS["relative_humidity_pct"], description="lowest relative humidity"),
    "wind_speed_ms": Layer("wind speed", "m s-1", 0, 75),
    "sunshine_h": Layer("sunshine", "h", 0, 24),
    "precipitation_mm": Layer("rain", "mm", 0, 990),
    **{name: INPUTS[name] for name in FLUXES},
    "shortwave_up_wm2": Layer("reflected shortwave radiation", "W m-2", -30, 1300),
    "latent_heat_wm2": Layer("latent heat flux", "W m-2", -300, 1200),
    "latent_heat_corrected_wm2": Layer("latent heat flux after the closure of the balance", "W m-2", -400, 1500),
    "latent_heat_quality": Layer("FLUXNET's or EddyPro's quality of the latent heat flux", "1", 0, 3),
    "sensible_heat_wm2": Layer("sensible heat flux", "W m-2", -400, 1000),
    "et_mm": Layer("evapotranspiration", "mm", -2, 25),
    "et0_mm": Layer("grass reference ET, as the agency gives it", "mm", -2, 25),
    "etr_mm": Layer("alfalfa reference ET, as the agency gives it", "mm", -2, 30),
    **{name: INPUTS[name] for name in ("pressure_kpa", "lst_k", "view_time_h", "ndvi")},
}
"""What a station's or tower's table may hold. Amounts are totals of a row's interval, and the rest its means."""

WEATHER_VARIABLES = (
    *("air_temperature_k", "air_temperature_max_k", "air_temperature_min_k", "pressure_kpa", "wind_speed_ms"),
    *("vapour_pressure_kpa", "dew_point_k", "relative_humidity_pct"),
    *("shortwave_down_wm2", "longwave_down_wm2", "precipitation_mm"),
)
"""What a source of weather may give through the day."""

LAYERS = INPUTS | OUTPUTS | RAW
QUANTITIES = LAYERS | RECORDS
"""Everything that can be read from a file."""


def implausible(name: str, values: Values) -> Array:
    """Where a layer has a value that nature does not allow."""
    layer = QUANTITIES[name]
    return np.asarray((values < layer.low) | (values > layer.high))


def any_implausible(name: str, values: Array) -> bool:
    """Quicker than `implausible` when there is none, as is usual."""
    return bool(
        values.size and implausible(name, np.array([np.fmin.reduce(values, None), np.fmax.reduce(values, None)])).any()
    )


def refuse_wrong_unit(name: str, values: Values, *, origin: str, advice: str) -> None:
    """Raise if most values are implausible, which means a wrong unit or scale rather than a few bad cells."""
    wrong = np.asarray(values)[implausible(name, values)]
    if wrong.size > np.count_nonzero(~np.isnan(values)) / 2:
        raise InputError(
            f"{origin}: gives {name} values such as {np.sort(wrong)[wrong.size // 2]:.6g}, "
            f"but {QUANTITIES[name].expected} is expected; {advice}"
        )
