"""The fitted numbers of `best`, as `python -m etcore.models.best.refit` writes them."""

FIT = {
    "per_equilibrium": 1.087,
    "per_drying": 1.297,
    "canopy": 2.587,
    "canopy_per_ndii": 3.495,
    "canopy_per_floor": -6.854,
    "canopy_drought": -1.429,
    "canopy_per_root_water": 5.352,
    "wet": 5.059,
    "wet_per_excess": -0.6617,
    "shade_per_floor": 0.3315,
    "damp_per_topsoil_water": 0.5289,
    "damp": 2.427,
    "damp_per_humidity": 5.861,
    "damp_per_excess": -0.2944,
    "usual_excess_k": 9.5,
    "usual_excess_per_ndii": -3.671,
    "usual_floor": 0.6468,
    "usual_floor_per_nir": -1.12,
    "usual_ndvi_per_humidity": 1.178,
}
ERRORS = {
    "base_mm": 0.321,
    "per_et": 0.132,
    "per_demand": 0.0663,
    "without_floor": 1.0,
    "persistent": 0.245,
    "passing": 0.493,
    "correlation_days": 27.8,
    "per_day_away": 0.00581,
}
