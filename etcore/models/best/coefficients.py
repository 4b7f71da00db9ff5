"""The fitted numbers of `best`, as `python -m etcore.models.best.refit` writes them."""

FIT = {
    "per_equilibrium": 1.04,
    "per_drying": 1.37,
    "canopy": 2.663,
    "canopy_per_ndii": 3.921,
    "canopy_per_floor": -7.381,
    "canopy_drought": -1.049,
    "canopy_per_root_water": 3.519,
    "wet": 2.716,
    "wet_per_excess": -0.3815,
    "damp_per_topsoil_water": 0.6226,
    "damp": 1.725,
    "damp_per_humidity": 5.12,
    "damp_per_excess": -0.2404,
    "usual_excess_k": 12.66,
    "usual_excess_per_ndii": -14.31,
    "usual_excess_if_barren": -2.656,
    "usual_floor": 0.6675,
    "usual_floor_per_nir": -1.875,
    "usual_ndvi_per_humidity": 0.8875,
}
ERRORS = {
    "base_mm": 0.408,
    "per_et": 0.105,
    "per_demand": 0.0789,
    "without_floor": 1.0,
    "persistent": 0.26,
    "passing": 0.486,
    "correlation_days": 30.6,
    "per_day_away": 2.85e-06,
}
