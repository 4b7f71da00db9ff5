"""The recommended model: Penman's demand, times the share of it that canopy and ground can meet."""

from etcore.models.best.day import ABOUT, gives, needs, run, survey
from etcore.models.best.estimate import errors_of, fit_of
from etcore.models.best.view import VIEW
from etcore.models.best.weather import WEATHER_READS, weather_of

__all__ = ["ABOUT", "VIEW", "WEATHER_READS", "errors_of", "fit_of", "gives", "needs", "run", "survey", "weather_of"]
