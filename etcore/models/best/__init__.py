"""The recommended model: Penman's demand, times the share of it that canopy and ground can meet."""

from etcore.models.best.day import ABOUT, OPEN_WATER, errors_of, gives, needs, run, survey
from etcore.models.best.view import VIEW
from etcore.models.best.weather import WEATHER_READS, weather_of

__all__ = ["ABOUT", "OPEN_WATER", "VIEW", "WEATHER_READS", "errors_of", "gives", "needs", "run", "survey", "weather_of"]
