"""The table of products on latitude–longitude grids: what each variable is called, and what time it stands for."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Stamp = Literal["instant", "start", "middle", "end"]


@dataclass(frozen=True)
class Variable:
    layer: str
    names: tuple[str, ...]
    """Patterns of the stored names. Several are added up, or for wind are its two components."""
    stamp: Stamp | None = None
    """Where in its interval the stamp lies. Left out: a value is of that moment, or of that day if daily."""
    period_h: float | None = None
    """The interval. Left out: the time between stamps."""
    unit: str | None = None
    """In place of the file's own."""
    per: tuple[str, float] | None = None
    """For an amount that is not in a unit of its layer: the unit it must have, and the factor to the layer's."""


ERA5, GLDAS, GLEAM, CERES, POWER, CF_NAMES = "ERA5", "GLDAS", "GLEAM", "CERES SYN1deg", "NASA POWER", "CF grid"
AGERA5 = "AgERA5"
SHALLOW_SOIL = "soil_moisture_surface_pct"


def _each(table: str, stamp: Stamp, period_h: float | None = None) -> tuple[Variable, ...]:
    """From lines of a layer and its stored names."""
    lines = (line.split() for line in table.strip().splitlines())
    return tuple(Variable(layer, tuple(names), stamp, period_h) for layer, *names in lines)


def _ceres(flux: str) -> str:
    """Native files first, untuned; then the ordering tool's subsets, tuned, untuned and in their older spelling."""
    step = "_(daily|1h|3h|mon)"
    subsets = f"adj_atmos_{flux}_down_all_surface{step}|ini_sfc_{flux}_down_all{step}|sfc_comp_{flux}-down_all{step}"
    return f"init_all_sfc_{flux}_dn|{subsets}"


WEATHER = {
    ERA5: (
        *_each(
            """
            air_temperature_k t2m
            air_temperature_max_k t2m_max
            air_temperature_min_k t2m_min
            dew_point_k d2m
            pressure_kpa sp
            wind_speed_ms u10 v10
            """,
            "instant",
        ),
        *_each(
            """
            shortwave_down_wm2 ssrd
            longwave_down_wm2 strd
            net_radiation_wm2 ssr str
            precipitation_mm tp
            """,
            "end",
            1,
        ),
        Variable("latent_heat_wm2", ("slhf",), "end", 1, per=("J m-2", -1 / 3600)),
        Variable("elevation_m", ("z",), per=("m2 s-2", 1 / 9.80665)),
        Variable("soil_moisture_pct", ("swvl2",)),
        Variable(SHALLOW_SOIL, ("swvl1",)),
    ),
    GLDAS: (
        *_each(
            """
            air_temperature_k Tair_f_inst
            specific_humidity_kgkg Qair_f_inst
            pressure_kpa Psurf_f_inst
            wind_speed_ms Wind_f_inst
            """,
            "instant",
            3,
        ),
        *_each(
            """
            shortwave_down_wm2 SWdown_f_tavg
            longwave_down_wm2 LWdown_f_tavg
            precipitation_mm Rainf_f_tavg
            """,
            "end",
            3,
        ),
        Variable(
            "soil_moisture_pct", ("SoilMoi0_10cm_inst", "SoilMoi10_40cm_inst"), period_h=3, per=("kg m-2", 100 / 400)
        ),
        Variable(SHALLOW_SOIL, ("SoilMoi0_10cm_inst",), period_h=3, per=("kg m-2", 100 / 100)),
        Variable("elevation_m", ("GLDAS_elevation",)),
        Variable("land_cover", ("GLDAS_mask",), unit="1"),
    ),
    GLEAM: _each(f"soil_moisture_pct SMroot|SMrz\n{SHALLOW_SOIL} SMsurf|SMs", "start", 24),
    CERES: _each(
        f"""
        shortwave_down_wm2 {_ceres("sw")}
        longwave_down_wm2 {_ceres("lw")}
        pressure_kpa sfc_press|aux_surfpress_(daily|1h|3h|mon)
        """,
        "start",
    ),
    POWER: _each(
        """
        air_temperature_max_k T2M_MAX
        air_temperature_min_k T2M_MIN
        shortwave_down_wm2 ALLSKY_SFC_SW_DWN
        longwave_down_wm2 ALLSKY_SFC_LW_DWN
        wind_speed_ms WS2M
        air_temperature_k T2M
        dew_point_k T2MDEW
        pressure_kpa PS
        precipitation_mm PRECTOTCORR
        """,
        "start",
    ),
    AGERA5: _each(
        """
        air_temperature_max_k Temperature_Air_2m_Max_24h|temperature[-_]max
        air_temperature_min_k Temperature_Air_2m_Min_24h|temperature[-_]min
        air_temperature_k Temperature_Air_2m_Mean_24h|temperature[-_]mean
        vapour_pressure_kpa Vapour_Pressure_Mean(_24h)?|vapour[-_]pressure
        dew_point_k Dew_Point_Temperature_2m_Mean(_24h)?|dewpoint[-_]temperature
        wind_speed_ms Wind_Speed_10m_Mean(_24h)?|wind[-_]speed
        shortwave_down_wm2 Solar_Radiation_Flux|solar[-_]radiation[-_]flux
        precipitation_mm Precipitation_Flux|precipitation[-_]flux
        """,
        "start",
        24,
    ),
    CF_NAMES: _each(
        """
        air_temperature_k tas
        air_temperature_max_k tasmax
        air_temperature_min_k tasmin
        dew_point_k tdps
        pressure_kpa ps
        wind_speed_ms sfcWind
        shortwave_down_wm2 rsds
        longwave_down_wm2 rlds
        precipitation_mm pr
        """,
        "start",
    ),
}
"""A file is of the first product that has a variable of it, besides the ones that `SHARED_NAMES` lists."""
SHARED_NAMES = {
    *("z", "sp", "ps", "pr", "T2M", "T2MDEW", "PS", "PRECTOTCORR", "sfc_press", "wind_speed", "precipitation_flux"),
    *("temperature_max", "temperature_min", "temperature_mean", "vapour_pressure", "dewpoint_temperature"),
}
"""Too common to tell a product by. MERRA-2 has several of POWER's names, with other time stamps."""


def product_of(names: Iterable[str], usual: str | None = None) -> str | None:
    """The product that has variables of these names, or else the `usual` one."""
    telling = set(names) - SHARED_NAMES
    for product, variables in WEATHER.items():
        if any(re.fullmatch(pattern, name) for each in variables for pattern in each.names for name in telling):
            return product
    return usual


WIND_PARTS = ("wind_east_ms", "wind_north_ms")
"""What a file gives that holds only one of the wind's components."""
CELL_DEGREES = {CERES: 1.0, POWER: 0.5, AGERA5: 0.1}
USUAL_CELL_DEGREES = 0.25
"""For a subset of one cell, which cannot show its size."""
OF_LOCAL_DAYS = (AGERA5,)
"""The products whose days run from midnight to midnight of each place."""
WIND_HEIGHT_M = {POWER: 2.0}
USUAL_WIND_HEIGHT_M = 10.0
KINDS = {"era5": (ERA5, CF_NAMES), "gldas": (GLDAS,), "gleam": (GLEAM,), "ceres": (CERES,), "grid": tuple(WEATHER)}
"""The products that each kind of source takes."""

CERES_DAILY, GLDAS_NOAH = "CER_SYN1deg-Day_Terra-Aqua-NOAA20", "GLDAS_NOAH025_3H"
DOWNLOADS = {"ceres": CERES_DAILY, "gldas": GLDAS_NOAH}
"""Short names in NASA's catalog."""
