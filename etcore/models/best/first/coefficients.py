"""The numbers of the first fit, from MODIS pixels at 38 FLUXNET2015 towers."""

COEFFICIENTS = {
    "wind_function": (57.36,),  # W/m²/kPa
    "canopy_floor_swir": (2.157, -8.54, 5.093),  # log odds: intercept, NDVI floor, NDII
    "canopy_floor": (0.7469, -8.442, 5.822),  # intercept, NDVI floor, NDVI
    "canopy_swir": (0.2117, 1.556),  # intercept, NDII
    "canopy_plain": (0.9689,),  # intercept
    "canopy_heat": (-0.0559,),  # for each K of surface excess above the usual; not used with a floor
    "soil_lst": (6.794, 5.612, -0.204),  # intercept, ln humidity, surface excess in K
    "soil_plain": (4.883, 6.872),  # intercept, ln humidity
    "no_ndvi": (2.629, 3.268),  # intercept, ln humidity
}
ERRORS = {
    "base_mm": 0.285,
    "per_et": 0.0863,
    "per_demand": 0.142,
    "without_floor": 1.09,
    "persistent": 0.188,
    "passing": 0.454,
    "correlation_days": 22.4,
}
