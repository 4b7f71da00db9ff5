"""Landsat's reflectance where its temperature is lacking: in holes of a scene, and in a whole L2SR product."""

import numpy as np
import pytest
import rasterio

from tests import valley
from tests.studies import run_day

pytestmark = pytest.mark.usefixtures("study_folder")


def as_reflectance_only(metadata):
    """Makes a synthetic scene an L2SR product, and gives its new MTL file."""
    next(metadata.parent.glob("*_ST_B10.TIF")).unlink()
    metadata.write_text(metadata.read_text().replace("L2SP", "L2SR"))
    for path in list(metadata.parent.iterdir()):
        path.rename(path.with_name(path.name.replace("L2SP", "L2SR")))
    return next(metadata.parent.glob("*_MTL.txt"))


def test_a_hole_in_the_temperature_keeps_its_reflectance_and_is_named():
    metadata, given = valley.write_scene(), valley.config(models={"best": {}, "metric": {}})
    whole = run_day(given, "best")
    with rasterio.open(next(metadata.parent.glob("*_ST_B10.TIF")), "r+") as file:
        file.write(np.zeros((20, 30), np.uint16), 1, window=((0, 20), (0, 30)))
    holed = run_day(given, "best")
    assert int(holed.lst_k.isnull().sum()) == 600
    assert holed.ndvi.equals(whole.ndvi)
    assert holed.et_mm.count() == whole.et_mm.count()
    assert ("holes" in whole.problems, "temperature has holes" in holed.problems) == (False, True)
    assert run_day(given, "metric").et_mm.squeeze()[:20, :30].isnull().all()


def test_a_scene_without_a_temperature_serves_the_models_that_need_none():
    as_reflectance_only(valley.write_scene())
    given = valley.config(models={"best": {}, "metric": {}})
    assert run_day(given, "best").valid_fraction > 0.95
    assert "has no surface temperature" in run_day(given, "metric").reason
