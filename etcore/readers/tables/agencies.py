"""The column names and units of agencies and instruments."""

from dataclasses import dataclass
from typing import Literal

from etcore.readers.tables.sheet import plain_name
from etcore.readers.tables.table import Table


@dataclass(frozen=True)
class Agency:
    name: str
    signs: tuple[str, ...]
    """Columns that together mark its files, where the layout does not."""
    columns: str
    """A line for each: the variable, a pattern of plain headers, and the unit if the file does not state it.

    Of several lines for a variable, the first whose column has values counts.
    """
    stamp: Literal["start", "middle", "end"] | None = None
    timezone: str | None = None
    day_first: bool | None = None
    wind_height_m: float | None = None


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


_FLUXNET = f"""
    {_flux_columns("kPa", "_f")}
    {_flux_columns("kPa", "_f_mds")}
    {_flux_columns("kPa", "(_pi)?(_[0-9]+_[0-9]+_[0-9a]+)?")}
    latent_heat_corrected_wm2 le_corr W/m2
    latent_heat_quality le_f_mds_qc 1
"""
_SIGA = """
    air_temperature_k temperatura_abrigo_150cm C
    air_temperature_max_k temperatura_abrigo_150cm_maxima C
    air_temperature_min_k temperatura_abrigo_150cm_minima C
    precipitation_mm precipitacion_pluviometrica mm
    sunshine_h heliofania_efectiva h
    vapour_pressure_kpa ten?sion_vapor_media hPa
    relative_humidity_pct humedad_media_8_14_20 %
    relative_humidity_pct humedad_media %
    dew_point_k rocio_medio C
    wind_speed_ms velocidad_viento_200cm_media km/h
    pressure_kpa presion_media hPa
    shortwave_down_wm2 radiacion_global MJ/m2
    net_radiation_wm2 radiacion_neta MJ/m2
    et0_mm evapotranspiracion_potencial mm
"""
_SMN_AND_CONAGUA = """
    air_temperature_k temp C
    air_temperature_max_k tmax C
    air_temperature_min_k tmin C
    relative_humidity_pct hum %
    wind_speed_ms ff km/h
    precipitation_mm precip mm
"""
_AGRIMET = """
    air_temperature_k ob|mm F
    air_temperature_max_k mx F
    air_temperature_min_k mn F
    dew_point_k ym|tp F
    wind_speed_ms ua|ws mph
    shortwave_down_wm2 sr|si langley
    precipitation_mm pp inch
    et0_mm etos inch
    etr_mm etrs inch
"""
_CIMIS = """
    air_temperature_k tavg F
    air_temperature_max_k tmax F
    air_temperature_min_k tmin F
    dew_point_k tdew F
    vapour_pressure_kpa ea mbar
    relative_humidity_pct rhavg %
    relative_humidity_max_pct rhmax %
    relative_humidity_min_pct rhmin %
    wind_speed_ms uz mph
    shortwave_down_wm2 rs langley
    precipitation_mm precip inch
    et0_mm eto inch
"""
_COAGMET = """
    air_temperature_k tavg C
    air_temperature_max_k tmax C
    air_temperature_min_k tmin C
    relative_humidity_max_pct rhmax fraction
    relative_humidity_min_pct rhmin fraction
    wind_speed_ms windrun km/d
    shortwave_down_wm2 solar W/m2
    et0_mm et_asce0 mm
    etr_mm et_asce mm
"""
_POWER = """
    air_temperature_k t2m C
    air_temperature_max_k t2m_max C
    air_temperature_min_k t2m_min C
    dew_point_k t2mdew C
    relative_humidity_pct rh2m %
    wind_speed_ms ws2m m/s
    pressure_kpa ps kPa
    shortwave_down_wm2 allsky_sfc_sw_dwn
    longwave_down_wm2 allsky_sfc_lw_dwn
    precipitation_mm prectot(corr)? mm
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
_APPEEARS = """
    lst_k .*_lst_day_1km K
    view_time_h .*_day_view_time h
    ndvi .*_ndvi 1
"""

AGENCIES = (
    Agency(
        "INTA SIGA", ("temperatura_abrigo_150cm_maxima",), _SIGA, timezone="-03:00", day_first=True, wind_height_m=2
    ),
    Agency("SMN", ("fecha", "pnm", "ff"), _SMN_AND_CONAGUA, "middle", "-03:00", day_first=True, wind_height_m=10),
    Agency("CONAGUA", ("fecha", "precip", "evap", "tmax", "tmin"), _SMN_AND_CONAGUA, day_first=True),
    Agency("AgriMet", ("mn", "mx", "ym"), _AGRIMET),
    Agency("AgriMet", ("ob", "tp", "si"), _AGRIMET, "end"),
    Agency("CIMIS", ("jul_date", "eto", "wind_run"), _CIMIS, wind_height_m=2),
    Agency("CIMIS", ("stn_id", "cimis_region"), "", "end", "-08:00", day_first=False, wind_height_m=2),
    Agency("CoAgMET", ("windrun", "et_asce"), _COAGMET, wind_height_m=2),
    Agency("NASA POWER", ("year", "t2m"), _POWER, "start", wind_height_m=2),
    Agency("NASA POWER", ("year", "t2m_max"), _POWER, "start", wind_height_m=2),
    Agency("FLUXNET", ("timestamp_start", "timestamp_end"), _FLUXNET, "start"),
    Agency("FLUXNET", ("timestamp", "ta_f"), _FLUXNET),
    Agency("EddyPro", (), _EDDYPRO, "end"),
    Agency("TOA5", (), _flux_columns("", "(?!.*_(raw|std|max|min)(_|$))(_.*)?_(avg|tot)"), "end"),
    Agency("SURFRAD", (), _flux_columns("hPa", ""), "end", "UTC", wind_height_m=10),
    Agency("AppEEARS", ("id", "date", "modis_tile"), _APPEEARS),
)
ORDINARY = Agency("table", (), "")


def agency_of(table: Table) -> Agency:
    plain = set(map(plain_name, table.header))
    marked = (
        each for each in AGENCIES if each.name == table.sheet.layout or (each.signs and plain.issuperset(each.signs))
    )
    return next(marked, ORDINARY)
