"""Other programs that etcore is measured against. `make peers` installs those that the tests do not need."""

import contextlib
import io
import logging
import sys
import warnings
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from etcore.physics import Array, air

FOLDER = Path(__file__).resolve().parents[1] / ".venv/peers"
sys.path.append(str(FOLDER))


def ptjpl(**inputs: Any) -> Array:
    """PT-JPL's latent heat flux, W/m². Given every input and a dummy connection, it downloads nothing."""
    from PTJPL import PTJPL

    logging.disable(logging.WARNING)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return np.asarray(PTJPL(**inputs, GEOS5FP_connection=object())["LE_Wm2"])


def ptjpl_on_days(
    *, ndvi: Array, top_ndvi: Array, temperature_k: Array, vpd_kpa: Array, net_wm2: Array, soil_wm2: Array
) -> Array:
    """mm/day from 24-hour means, with an optimum of 25 °C and fAPARmax from the site's highest NDVI."""
    from vegetation_conversion import SAVI_from_NDVI, fAPAR_from_SAVI

    flux = ptjpl(
        NDVI=ndvi,
        Ta_C=temperature_k - air.ZERO_CELSIUS_K,
        RH=1 - vpd_kpa / air.saturation_vapour_pressure(temperature_k),
        Rn_Wm2=net_wm2,
        G_Wm2=np.nan_to_num(soil_wm2),
        Topt_C=np.full(ndvi.shape, 25.0),
        fAPARmax=fAPAR_from_SAVI(SAVI_from_NDVI(top_ndvi)),
    )
    return np.asarray(air.evaporated_mm(flux_wm2=flux, hours=24, temperature_k=air.USUAL_TEMPERATURE_K))


def oseb(*inputs: Any) -> Any:
    """pyTSEB's one-source energy balance."""
    from pyTSEB.TSEB import OSEB

    with contextlib.redirect_stdout(io.StringIO()), np.errstate(all="ignore"):
        return OSEB(*inputs)


def fao56(first: date, *, rain_mm: Array, et0_mm: Array, capacity_mm: float) -> pd.DataFrame:
    """pyfao56's days of a rainfed crop with roots of one metre, from field capacity."""
    import pyfao56

    soil = {"thetaWP": 0.1, "thetaFC": 0.1 + capacity_mm / 1000, "theta0": 0.1 + capacity_mm / 1000}
    crop = pyfao56.Parameters(Zrini=1.0, Zrmax=1.0, Lini=20, Ldev=30, Lmid=40, Lend=30, **soil)
    weather, days = pyfao56.Weather(), pd.date_range(first, periods=len(rain_mm)).strftime("%Y-%j")
    weather.wndht = 2.0
    weather.wdata = pd.DataFrame({"ETref": et0_mm, "Rain": rain_mm, "Wndsp": 2.0, "RHmin": 45.0}, index=days)
    model = pyfao56.Model(days[0], days[-1], crop, weather)
    model.run()
    return pd.DataFrame(model.odata[["ETa", "Dr", "DP"]], dtype=float)
