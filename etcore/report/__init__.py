"""Figures, and the page that gathers a study's results."""

SYNTHETIC_WARNING = "SYNTHETIC DATA, not observations"
WARNING_COLOUR = "#b3261e"
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00")
"""Okabe and Ito's, which the colour-blind can tell apart."""
