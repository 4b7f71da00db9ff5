"""A day's ET from what is known of a place, by whichever fit the settings name."""

from dataclasses import replace

import numpy as np

from etcore.layers.land_cover import Cover
from etcore.models.best import coefficients, second
from etcore.models.best.first import coefficients as first
from etcore.models.best.share import Fit, kind_of
from etcore.models.best.state import BARE_NDVI, FULL_NDVI, Split, State, Used, ramp
from etcore.models.settings import LATEST_FIT, BestSettings
from etcore.models.uncertainty import Errors, Known
from etcore.physics import Array, Values, first_known

FIT = Fit(**coefficients.FIT)
AnyFit = Fit | second.SecondFit


def fit_of(settings: BestSettings) -> AnyFit:
    return FIT if settings.fit == LATEST_FIT else second.SecondFit()


def errors_of(settings: BestSettings) -> Errors:
    fitted = {1: first.ERRORS, 2: second.ERRORS}.get(settings.fit, coefficients.ERRORS)
    return replace(Errors(**fitted), scale=settings.local.error_scale)


def demand_mm(*, equilibrium_mm: Values, drying_mm: Values, wind_speed_ms: Values, fit: AnyFit) -> Array:
    """A day's ET where water is plentiful, mm (Penman 1948, with both terms scaled to the towers)."""
    return np.asarray(fit.per_equilibrium * equilibrium_mm + fit.wind_factor(wind_speed_ms) * drying_mm)


def evaporated(
    share: Split, state: State, *, equilibrium: Values, drying: Values, settings: BestSettings, fit: AnyFit
) -> Split:
    """Transpiration and evaporation, in the unit of the demand's two terms. Snow and ponded water add to the latter."""
    radiative, advective = fit.per_equilibrium * equilibrium, fit.wind_factor(state.wind_speed_ms) * drying
    gain, local = fit.sensor_gain(state.coarse_sensor), settings.local
    if local.gain or local.green:
        gain = gain * np.exp(local.gain + local.green * first_known(ramp(state.ndvi, BARE_NDVI, FULL_NDVI) - 0.5, 0.0))
    of_land = gain * (radiative + (share.canopy + share.ground) * advective)
    if not (state.snow_cover.any() or state.ponded.any()):
        return Split(share.canopy * of_land, share.ground * of_land)
    of_land *= 1 - state.snow_cover - state.ponded
    covered = state.snow_cover * fit.snow * radiative + state.ponded * fit.open_water * (radiative + advective)
    return Split(share.canopy * of_land, share.ground * of_land + covered)


def estimate(
    state: State, settings: BestSettings, fit: AnyFit | None = None, share: Split | None = None
) -> dict[str, Array]:
    """A day's ET with its two parts and its error, and the demand, mm."""
    fit = fit or fit_of(settings)
    share = share or fit.shares(state, settings.local)
    terms = {"equilibrium": state.equilibrium_mm, "drying": state.drying_mm}
    parts = evaporated(share, state, **terms, settings=settings, fit=fit)
    et = parts.canopy + parts.ground
    demand = demand_mm(
        equilibrium_mm=state.equilibrium_mm, drying_mm=state.drying_mm, wind_speed_ms=state.wind_speed_ms, fit=fit
    )
    sd = errors_of(settings).sd_mm(
        et_mm=et, demand_mm=demand, known=known_of(state), days_away=state.days_to_observation
    )
    return {
        "et_mm": et,
        "transpiration_mm": parts.canopy,
        "evaporation_mm": parts.ground,
        "et_sd_mm": sd,
        "demand_mm": demand,
    }


def known_of(state: State) -> Known:
    """What the error of a day's ET depends on."""
    return Known(
        is_crop=state.land_cover == Cover.CROPS,
        has_land_cover=kind_of(state.land_cover) > 0,
        has_temperature=~np.isnan(state.surface_excess_k),
        coarse_sensor=state.coarse_sensor,
    )


def inputs_used(state: State, settings: BestSettings) -> Array:
    """The layer of that name."""
    has = {Used.SWIR: ~np.isnan(state.swir2130), Used.LST: ~np.isnan(state.surface_excess_k)}
    has |= (
        {Used.LAND_COVER: kind_of(state.land_cover) > 0}
        if settings.fit > 2
        else {Used.NDVI_FLOOR: ~np.isnan(state.ndvi_floor)}
    )
    return np.asarray(
        ~np.isnan(state.ndvi) * sum((np.uint8(bit) * own for bit, own in has.items()), np.uint8(Used.NDVI))
    )
