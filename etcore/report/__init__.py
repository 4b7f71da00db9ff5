"""Figures."""

SYNTHETIC_WARNING = "SYNTHETIC DATA, not observations"
WARNING_COLOUR = "#b3261e"
