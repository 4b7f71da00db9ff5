"""`python -m etcore.models.best.refit FOLDER` writes `coefficients.py`. The work is that of `etcore.tools.refit`."""

import runpy

if __name__ == "__main__":
    runpy.run_module("etcore.tools.refit", run_name="__main__")
