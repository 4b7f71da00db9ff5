"""A day gathered in strips is the day gathered whole."""

import numpy as np
import xarray as xr

from etcore.grid import regular
from tests.studies import AIR, config, run_day, write_geotiff, write_modis


def test_a_layer_that_only_the_last_strips_have_keeps_its_constant_out_of_the_first(study_folder, monkeypatch):
    write_modis()
    write_geotiff("south.tif", np.full((2, 10), 30, np.float32), corner=(-60.2, -36.16))
    air = {"kind": "rasters", "layers": {"air_temperature_c": "south.tif"}}
    study = config(air=air, constants=AIR)
    whole = run_day(study)
    monkeypatch.setattr(regular, "STRIP_CELLS", 3 * whole.x.size)
    xr.testing.assert_equal(in_strips := run_day(study), whole)
    assert in_strips.air_temperature_k.count("x").values.tolist() == [0] * 16 + [20] * 4
    assert "constants" not in in_strips.air_temperature_k.attrs
