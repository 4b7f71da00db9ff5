"""What makes a run fast changes no result: single precision, blocks, strips, kept mappings and more cores."""

import shutil
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from benchmarks.speed.kernels import plain, scene, tuned
from etcore import InputError
from etcore.demo import modis_tiles
from etcore.demo.scans import abi_grid, write_abi
from etcore.grid import regrid, regular
from etcore.models import blocks
from etcore.physics import turbulence
from tests.studies import DAY, WIDER, at, config, result_bytes, run_day, run_workflow, write_air, write_modis

pytestmark = pytest.mark.usefixtures("study_folder")


def patchy_study(**changes):
    """Three sources on three grids, each of them different from cell to cell."""
    random = np.random.default_rng(0)
    write_modis()
    for tile in modis_tiles.tiles_over(WIDER):
        lst = random.uniform(300, 315, tile.grid.shape)
        modis_tiles.write_temperature(Path("modis"), tile, DAY, lst_k=lst, view_time_h=10.5)
    write_air()
    for hour in range(10, 23, 2):
        write_abi(Path("scans"), at(hour), WIDER, random.choice([250.0, 299.0], abi_grid(WIDER, -75).shape))
    return config(air={"kind": "mod07", "path": "mod07"}, cloud={"kind": "goes", "path": "scans"}, **changes)


@pytest.mark.parametrize("model", ["complementary", "best"])
def test_single_precision_in_blocks_matches_double_precision_in_one_piece(model, monkeypatch):
    stack, lonlat = scene(200)
    found = tuned(model, stack, lonlat)
    assert np.std(found) > 0.5
    np.testing.assert_allclose(found, plain(model, stack, lonlat), atol=0.001, equal_nan=False)
    monkeypatch.setattr(blocks, "BLOCK_CELLS", 1001)
    np.testing.assert_array_equal(tuned(model, stack, lonlat), found)


def test_the_resistance_has_settled_in_single_precision(monkeypatch):
    dt, wind, roughness = (
        each.ravel() for each in np.meshgrid(np.linspace(-5, 25, 31), np.geomspace(0.5, 30, 20), [0.001, 0.02, 0.5])
    )
    given = {"dt_k": dt, "wind_200m_ms": wind, "roughness_m": roughness}
    found = turbulence.resistance(temperature_k=305.0, **{name: each.astype("f4") for name, each in given.items()})
    monkeypatch.setattr(turbulence, "STABILITY_STEPS", 50)
    np.testing.assert_allclose(found, turbulence.resistance(temperature_k=305.0, **given), rtol=1e-4)


@pytest.mark.parametrize("resolution", [0.005, 0.025])
def test_strips_of_a_few_rows_give_the_same_map(resolution, monkeypatch):
    study = patchy_study(grid={"crs": "EPSG:4326", "resolution": resolution})
    whole = run_day(study)
    assert whole.et_mm.std() > 0.1
    monkeypatch.setattr(regular, "STRIP_CELLS", 3 * whole.x.size)
    xr.testing.assert_equal(run_day(study), whole)


def test_mappings_are_computed_once_and_a_damaged_one_again(monkeypatch):
    study, sources, mapped = patchy_study(), [], regrid._mapped
    first = run_day(study)
    monkeypatch.setattr(regrid, "_mapped", lambda source, *more: sources.append(source) or mapped(source, *more))
    xr.testing.assert_equal(run_day(study), first)
    assert not any(isinstance(source, regular.Grid) for source in sources)
    for kept in Path("results/.mappings").rglob("*.npz"):
        kept.write_bytes(kept.read_bytes()[:500])
    xr.testing.assert_equal(run_day(study), first)
    assert any(isinstance(source, regular.Grid) for source in sources)


def test_one_core_and_two_write_the_same_bytes():
    write_modis(DAY + timedelta(1))
    study = patchy_study(days=2, figures={"daily": False, "report": False})
    run_workflow(study, cores=2)
    by_two = result_bytes()
    shutil.rmtree("results")
    run_workflow(study, cores=1)
    assert len(by_two) > 4
    assert result_bytes() == by_two


def test_degrees_given_for_metres_are_refused_with_the_size():
    write_modis()
    with pytest.raises(InputError, match=r"[\d,]+ × [\d,]+ cells"):
        run_day(config(grid={"crs": "EPSG:32721", "resolution": 0.01}))
