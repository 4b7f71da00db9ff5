"""Maps of evapotranspiration from satellite archives. The names in `__all__` are the public API."""

from etcore.errors import InputError
from etcore.flags import Flag
from etcore.home import snakefile

__all__ = ["FORMAT_VERSION", "Flag", "InputError", "__version__", "snakefile"]

__version__ = "0.1.0"

FORMAT_VERSION = 1
"""Version of the layout of configs, manifests and results."""
