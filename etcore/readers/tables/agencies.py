"""The columns and layouts of weather services' files."""

from etcore.readers.tables.agency import Agency
from etcore.readers.tables.instruments import INSTRUMENTS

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
_COAGMET = """
    wind_speed_ms windrun km/d
    shortwave_down_wm2 solar W/m2
    et0_mm et_asce0 mm
    etr_mm et_asce mm
"""
_AEMET = """
    wind_speed_ms vel_?media m/s
    sunshine_h sol h
"""
_GSOD = "air_temperature_max_k max F\nair_temperature_min_k min F\nwind_speed_ms wdsp knots"
_KANSAS = "shortwave_down_wm2 sravg W/m2"
_SI = "C % m/s kPa W/m2 mm"
_ZAMG = """
    relative_humidity_pct rel %
    shortwave_down_wm2 strahl J/cm2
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
_POWER = """
    dew_point_k t2mdew C
    pressure_kpa ps kPa
    shortwave_down_wm2 allsky_sfc_sw_dwn
    longwave_down_wm2 allsky_sfc_lw_dwn
    precipitation_mm prectot(corr)? mm
"""
_INMET = """
    date data(_medicao|_yyyy_mm_dd)?
    air_temperature_k temperatura_do_ar_bulbo_seco.*|temp_ins_c|temperatura_media_.* C
    air_temperature_max_k temperatura_maxima_diaria.* C
    air_temperature_min_k temperatura_minima_diaria.* C
    dew_point_k temperatura_do_ponto_de_orvalho.*|pto_orvalho_ins_c C
    relative_humidity_pct umidade_relativa_do_ar_(horaria|media).*|umi_ins_pct %
    relative_humidity_min_pct umidade_relativa_do_ar_minima.* %
    wind_speed_ms vento_velocidade_(horaria|media).*|vel_vento_m_s m/s
    pressure_kpa pressao_atmosferica_(ao_nivel_da_estacao|media).*|pressao_ins_hpa hPa
    shortwave_down_wm2 radiacao_(global|kj).* kJ/m2
    sunshine_h insolacao_total.* h
    precipitation_mm precipitacao_total.*|chuva_mm mm
"""
_IDEAM = """
    air_temperature_k ta2_aut_60|tssm_(con|media_d) C
    air_temperature_max_k tmx_con|tamx2_aut_60 C
    air_temperature_min_k tmn_con|tamn2_aut_60 C
    relative_humidity_pct hra2_aut_60|hr_cal(_media_d)? %
    relative_humidity_max_pct hr_cal_mx_d %
    relative_humidity_min_pct hr_cal_mn_d %
    wind_speed_ms vv(ag)?_(con|media_d|aut_10|aut_2) m/s
    sunshine_h bshg_(con|tt_d) h
    precipitation_mm ptpm_con|pt_aut_10|dia_pluviometrico.* mm
"""
_OPEN_METEO = """
    air_temperature_k temperature_2m(_mean)?(_[cf])? C
    wind_speed_ms wind_?speed_10m(_mean)?(_(km_h|m_s|mp_h|kn))? km/h
    pressure_kpa surface_pressure(_mean)?(_hpa)? hPa
    shortwave_down_wm2 shortwave_radiation(_w_m2)? W/m2
    shortwave_down_wm2 shortwave_radiation_sum(_mj_m2)? MJ/m2
    precipitation_mm precipitation(_sum)?(_mm|_inch)? mm
    et0_mm et0_fao_evapotranspiration(_sum)?(_mm|_inch)? mm
"""
_KNMI = """
    air_temperature_k tg|t 0.1C
    air_temperature_max_k tx 0.1C
    air_temperature_min_k tn 0.1C
    dew_point_k td 0.1C
    relative_humidity_pct ug|u %
    relative_humidity_max_pct ux %
    relative_humidity_min_pct un %
    wind_speed_ms fg|fh 0.1m/s
    sunshine_h sq 0.1h
    shortwave_down_wm2 q J/cm2
    precipitation_mm rh 0.1mm
"""
_KNMI_TRACES = {"precipitation_mm": {-1.0: 0.0}, "sunshine_h": {-1.0: 0.0}}
_USCRN = """
    date utc_date|lst_date
    time utc_time
    air_temperature_k t_daily_avg C
    wind_speed_ms wind_1_5 m/s
    shortwave_down_wm2 solarad_daily MJ/m2
    precipitation_mm p_daily_calc mm
"""
_USCRN_FLAGS = """
    shortwave_down_wm2 sr_flag 1
    relative_humidity_pct rh_flag 1
    wind_speed_ms wind_flag 1
"""
_USCRN_ROW = r"\d{5}_(\d{8}_\d{4}_){2}.*_[cru]_\d_\d+_\d_.*"
_USCRN_NAMES = """WBANNO UTC_DATE UTC_TIME LST_DATE LST_TIME CRX_VN LONGITUDE LATITUDE AIR_TEMPERATURE PRECIPITATION
    SOLAR_RADIATION SR_FLAG SURFACE_TEMPERATURE ST_TYPE ST_FLAG RELATIVE_HUMIDITY RH_FLAG SOIL_MOISTURE_5
    SOIL_TEMPERATURE_5 WETNESS WET_FLAG WIND_1_5 WIND_FLAG"""
_DWD = """
    date mess_datum
    air_temperature_k tmk C
    air_temperature_max_k txk C
    air_temperature_min_k tnk C
    vapour_pressure_kpa vpm hPa
    relative_humidity_pct upm %
    wind_speed_ms fm m/s
    pressure_kpa pm hPa
    sunshine_h sdk h
    precipitation_mm rsk mm
"""

AGENCIES = (
    Agency("INTA SIGA", "temperatura_abrigo_150cm_maxima", _SIGA, timezone="-03:00", day_first=True, wind_height_m=2),
    Agency("SMN", "fecha pnm ff", "wind_speed_ms ff km/h", "middle", "-03:00", True, 10, units="C %"),
    Agency("CONAGUA", "fecha precip(_mm)? evap(_mm)? tmax(_c)? tmin(_c)?", "", day_first=True, units="C mm"),
    Agency(
        "INMET",
        "data_medicao|(temperatura_do_ar_bulbo_seco_horaria.*)|temp_ins_c",
        _INMET,
        "end",
        day_first=True,
        wind_height_m=10,
    ),
    Agency("AEMET", "indicativo t_?max t_?min", _AEMET, day_first=True, wind_height_m=10, units="C % mm"),
    Agency("IDEAM", "codigo_?estacion valor(observado)?", _IDEAM, "end", "-05:00", True, 10, ordinary_headers=True),
    Agency("AgriMet", "mn mx ym", _AGRIMET),
    Agency("AgriMet", "ob tp si", _AGRIMET, "end"),
    Agency("CIMIS", "jul_date eto wind_run", "wind_speed_ms uz mph", wind_height_m=2, units="F mbar % langley inch"),
    Agency("CIMIS", "cimis_region", "", "end", "-08:00", day_first=False, wind_height_m=2, ordinary_headers=True),
    Agency("CoAgMET", "windrun et_asce", _COAGMET, wind_height_m=2, units="C fraction"),
    Agency("Kansas Mesonet", "timestamp temp2mavg", _KANSAS, "end", "-06:00", False, 2, units=_SI, stamps_days=True),
    Agency(
        "USCRN",
        "wbanno lst_date",
        _USCRN,
        "end",
        wind_height_m=1.5,
        units=_SI,
        mark=_USCRN_ROW,
        names=_USCRN_NAMES,
        flags=_USCRN_FLAGS,
    ),
    Agency("KNMI", "stn yyyymmdd", _KNMI, "end", "UTC", wind_height_m=10, codes=_KNMI_TRACES),
    Agency("DWD", "mess_datum txk", _DWD, wind_height_m=10),
    Agency("GSOD", "frshtt wdsp", _GSOD, wind_height_m=10, units="F inch"),
    Agency("Daymet", "yday dayl_s", "", units="C Pa mm"),  # its radiation is a mean of daylight, and is not read
    Agency("ZAMG", "station time strahl", _ZAMG, wind_height_m=10, units="C m/s"),
    Agency(
        "Open-Meteo",
        "time (temperature|relative_?humidity)_2m(_.*)?",
        _OPEN_METEO,
        "middle",
        closing=("shortwave_down_wm2",),
        ordinary_headers=True,
        offset_above=r"utc_offset_seconds.*\n.*?[,;\t\x22 ](-?\d+)[,;\t\x22 ]+[A-Z]",
    ),
    Agency(
        "NASA POWER",
        "year t2m(_max)?",
        _POWER,
        "start",
        units="C % m/s",
        mark="end_header",
        unit_above=r"(?m)^(\w+) .*\((.+)\)\W*$",
    ),
    *INSTRUMENTS,
    Agency("NASA POWER", "prectotcorr|allsky_sfc_sw_dwn|t2mdew", _POWER, units="C % m/s", ordinary_headers=True),
)
