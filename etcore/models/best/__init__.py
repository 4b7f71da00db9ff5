"""The recommended model: Penman's demand, times the share of it that canopy and soil can meet."""

from etcore.models.best.day import ABOUT, gives, needs, run, survey

__all__ = ["ABOUT", "gives", "needs", "run", "survey"]
