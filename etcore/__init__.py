"""Maps of evapotranspiration from satellite archives. The names in `__all__` are the public API."""

from importlib import import_module
from typing import TYPE_CHECKING

from etcore.errors import InputError
from etcore.flags import Flag
from etcore.home import snakefile

__all__ = [
    "FORMAT_VERSION",
    "Flag",
    "InputError",
    "__version__",
    "open_results",
    "read_table",
    "reference_et",
    "run_model",
    "snakefile",
]

__version__ = "0.1.0"

FORMAT_VERSION = 1
"""Version of the layout of configs, manifests and results."""

if TYPE_CHECKING:
    from etcore.api.models import run_model
    from etcore.api.results import open_results
    from etcore.api.tables import read_table, reference_et
else:
    _MODULES = {"run_model": "models", "open_results": "results", "read_table": "tables", "reference_et": "tables"}

    def __getattr__(name: str) -> object:
        """Imports a function of the API when it is first used, since each needs heavy libraries."""
        if name not in _MODULES:
            raise AttributeError(f"module 'etcore' has no attribute '{name}'")
        return getattr(import_module(f"etcore.api.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
