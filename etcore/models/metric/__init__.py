"""METRIC: an energy balance that is calibrated on a hot and a cold field of each scene (Allen et al. 2007)."""

from etcore.models.metric.balance import ABOUT, gives, needs, run
from etcore.models.metric.calibration import survey

__all__ = ["ABOUT", "gives", "needs", "run", "survey"]
