"""The columns and layouts of loggers, towers and the programs that process them."""

import re
from math import nan

from etcore.readers.tables.agency import Agency


def _flux_columns(pressure_unit: str, ending: str) -> str:
    """FLUXNET's variable names, which many loggers use too. `ending` is a pattern of what follows a name."""
    return f"""
        air_temperature_k ta{ending} C
        relative_humidity_pct rh{ending} %
        vpd_kpa vpd{ending} hPa
        wind_speed_ms ws{ending} m/s
        pressure_kpa pa{ending} {pressure_unit}
        precipitation_mm (p|prec|rain){ending} mm
        shortwave_down_wm2 sw_in{ending} W/m2
        shortwave_up_wm2 sw_out{ending} W/m2
        longwave_down_wm2 lw_in{ending} W/m2
        net_radiation_wm2 netrad{ending} W/m2
        soil_heat_flux_wm2 g{ending} W/m2
        latent_heat_wm2 le{ending} W/m2
        sensible_heat_wm2 h{ending} W/m2
    """


_POSITION = r"(_\d+(_\d+_(\d+|a))?)?"
"""AmeriFlux's place of a sensor, or its layer."""
_FLUXNET = f"""
    {_flux_columns("kPa", "_f")}
    {_flux_columns("kPa", "_f_mds")}
    {_flux_columns("kPa", f"(_pi)?{_POSITION}")}
    {_flux_columns("kPa", f"(_pi)?(_f{_POSITION}|{_POSITION}_f)")}
    {_flux_columns("kPa", "_ep")}
    latent_heat_corrected_wm2 le_corr W/m2
    latent_heat_quality le_f_mds_qc 1
"""
_FLUXNET_FLAGS = f"""
    latent_heat_wm2 le_ssitc_test(_pi)?{_POSITION} 2
    sensible_heat_wm2 h_ssitc_test(_pi)?{_POSITION} 2
"""
_EDDYPRO = """
    air_temperature_k air_temperature
    relative_humidity_pct rh
    vapour_pressure_kpa e
    pressure_kpa air_pressure
    wind_speed_ms wind_speed
    latent_heat_wm2 le
    sensible_heat_wm2 h
    latent_heat_quality qc_le 1
"""
_EDDYPRO_FLAGS = """
    latent_heat_wm2 qc_le 2
    sensible_heat_wm2 qc_h 2
"""
_REDDYPROC = """
    air_temperature_k tair(_f)? C
    relative_humidity_pct rh(_f)? %
    vpd_kpa vpd(_f)? hPa
    shortwave_down_wm2 rg(_f)? W/m2
    net_radiation_wm2 (rn|rnet|netrad)(_f)? W/m2
    latent_heat_wm2 le(_orig)? W/m2
    sensible_heat_wm2 h(_orig)? W/m2
"""
_SURFRAD = r"(\d+_)+m(_version_\d+)?"
_SURFRAD_NAMES = "year doy month day hour minute decimal_hour zenith " + re.sub(
    r"\w+",
    r"\g<0> \g<0>_flag",
    "sw_in sw_out direct diffuse lw_in case dome lw_out case_up dome_up uvb par net_sw net_lw netrad ta rh ws wd pa",
)
_SURFRAD_FLAGS = re.sub(r"_flag .*", "_flag 1", _flux_columns("", "_flag"))
_SENSOR = r"(_?\d+)?"
_CAMPBELL = f"""
    {_flux_columns("", "(?!.*_(raw|std|max|min|tmx|tmn)(_|$))(_.*)?_(avg|tot)")}
    air_temperature_k airt_?(?P<unit>[cf]){_SENSOR}(_avg)?
    air_temperature_max_k airt_?(?P<unit>[cf]){_SENSOR}_max
    air_temperature_min_k airt_?(?P<unit>[cf]){_SENSOR}_min
    dew_point_k (td_?c|dewpt_?c|dp_c)(_avg)? C
    vapour_pressure_kpa vp(_kpa)?(_avg)? kPa
    wind_speed_ms ws_(?P<unit>ms|mph|kph|kmh){_SENSOR}(_avg|_s_wvt|_wvc_1)?
    shortwave_down_wm2 slr(fd_|_)?(?P<unit>k?w)_avg /m2
    shortwave_down_wm2 slr(tf_|_)?(?P<unit>[mk]j)_tot /m2
    shortwave_down_wm2 slr(fd_)?(?P<unit>k?w) /m2
    net_radiation_wm2 (c?nr_wm2|rn|nettot)_avg W/m2
    pressure_kpa bp(_(kpa|hpa|mbar|mmhg|inhg))?(_avg)?
    precipitation_mm rain_(?P<unit>mm|in){_SENSOR}_tot
"""
_PYFAO56 = "vapour_pressure_kpa vapr kPa\nwind_speed_ms wndsp m/s"
_PYFAO56_HEIGHT = r"([\d.]+) Wind speed measurement height"
_DSSAT, _DSSAT_HEIGHT = "C % MJ/m2 mm km/day", r"WNDHT.*\n *(?:\S+ +){7}(\d[\d.]*)"
_DAVIS = "pressure_kpa bar inHg\nshortwave_down_wm2 solar_rad W/m2"
_APPEEARS = """
    lst_k .*_lst_day_1km K
    view_time_h .*_day_view_time h
    ndvi .*_ndvi 1
"""

INSTRUMENTS = (
    Agency("FLUXNET", "timestamp_start timestamp_end", _FLUXNET, "start", flags=_FLUXNET_FLAGS),
    Agency("FLUXNET", "timestamp ta_f", _FLUXNET),
    Agency("EddyPro", "", _EDDYPRO, "end", mark="file_info.*", flags=_EDDYPRO_FLAGS),
    Agency("REddyProc", "year doy hour rg(_f)? tair(_f)?", _REDDYPROC, "end", ordinary_headers=True),
    Agency("TOA5", "", _CAMPBELL, "end", mark="toa5.*", ordinary_headers=True, stamps_days=True),
    Agency("TOA5", "timestamp record airt_?[cf].*", _CAMPBELL, "end", ordinary_headers=True, stamps_days=True),
    Agency("Davis", "temp_out hi_temp out_hum", _DAVIS, "end", units="F % mph inch", us_units_if_below=("bar", 40)),
    Agency(
        "SURFRAD", "", _flux_columns("hPa", ""), "end", "UTC", None, 10, _SURFRAD, _SURFRAD_NAMES, flags=_SURFRAD_FLAGS
    ),
    Agency("pyfao56", "year_doy srad wndsp", _PYFAO56, units="C % MJ/m2 mm", wind_height_above=_PYFAO56_HEIGHT),
    Agency("PCSE", "day irrad vap snowdepth", "shortwave_down_wm2 irrad kJ/m2", wind_height_m=2, units="C kPa m/s mm"),
    Agency("DSSAT", mark="insi_lat_long.*", units=_DSSAT, date_formats={5: "%y%j"}, wind_height_above=_DSSAT_HEIGHT),
    Agency("AppEEARS", "id date modis_tile", _APPEEARS, codes={"lst_k": {0: nan}, "view_time_h": {0: nan, 255: nan}}),
)
