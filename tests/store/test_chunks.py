"""Maps whose chunks etcore packs itself, against the netCDF library."""

from datetime import date
from itertools import pairwise

import netCDF4
import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from etcore import InputError
from etcore.grid.regular import Grid
from etcore.layers.stack import Stack
from etcore.period import Period
from etcore.store import chunks
from etcore.store.map_file import MapFile
from etcore.store.map_writer import writing_map

DAY = Period(date(2020, 1, 1), date(2020, 1, 1))


def write(path, shape, cuts=(), without=None, **attributes):
    """A map in strips that end at `cuts`. The strip of the number `without` lacks its ET."""
    random = np.random.default_rng(0)
    et, flag = np.float32(random.integers(0, 1000, shape) / 128), random.integers(0, 2**31, shape, np.int32)
    with writing_map(path, DAY, Grid("EPSG:4326", -60, -36, 0.01, -0.01, *shape[::-1])) as file:
        for number, ends in enumerate(pairwise(sorted({0, *cuts, shape[0]}))):
            rows = slice(*ends)
            if number == without:
                et[rows] = np.nan
            file.write(
                rows, Stack(flag[rows], {"ndvi": 0 * flag[rows]} | ({} if number == without else {"et_mm": et[rows]}))
            )
        file.attributes |= attributes
    return et, flag


@settings(max_examples=40)
@given(st.data(), st.integers(2, 200), st.integers(1, 40))
def test_any_strips_are_read_alike_by_the_library_and_in_any_window(tmp_path, monkeypatch, data, height, width):
    monkeypatch.setattr(chunks, "CHUNK_COLUMNS", 16)
    monkeypatch.setattr(chunks, "MOST_IN_MEMORY", 1000)
    cuts = data.draw(st.sets(st.integers(1, height - 1), min_size=1, max_size=5))
    et, flag = write(path := tmp_path / "map.nc", (height, width), cuts, data.draw(st.integers(0, 6)))
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        np.testing.assert_array_equal(file["et_mm"][:], et)
        np.testing.assert_array_equal(file["flag"][:], flag)
    window = tuple(
        slice(*sorted(data.draw(st.lists(st.integers(0, size), min_size=2, max_size=2))), data.draw(st.integers(1, 3)))
        for size in (height, width)
    )
    with MapFile(path) as file:
        np.testing.assert_array_equal(file.layer("et_mm", window), et[window])
        np.testing.assert_array_equal(file.layer("flag", window[0]), flag[window[0]])


def test_attributes_and_the_order_of_layers_are_the_librarys(tmp_path):
    write(path := tmp_path / "map.nc", (3, 3), reason="", problems="Pigüé ≤ 0", mean_et_mm=1.5, clear_sky_assumed=0)
    with MapFile(path) as ours, netCDF4.Dataset(path) as theirs:
        assert ours.attributes == theirs.__dict__
        assert list(map(type, ours.attributes.values())) == list(map(type, theirs.__dict__.values()))
        assert ours.layers == ["ndvi", "et_mm"]


def test_a_map_that_another_program_stored_again_still_opens(tmp_path):
    et, _ = write(tmp_path / "map.nc", (70, 3))
    xr.load_dataset(tmp_path / "map.nc").drop_encoding().to_netcdf(tmp_path / "again.nc")
    with MapFile(tmp_path / "again.nc") as file:
        np.testing.assert_array_equal(file.layer("et_mm", slice(60, 70)), et[60:])


@pytest.mark.parametrize("damage", [lambda whole: whole[:-900], lambda whole: whole[:-900] + bytes(900), lambda _: b""])
def test_a_damaged_map_is_named(tmp_path, damage):
    write(path := tmp_path / "map.nc", (70, 70))
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(InputError, match=r"map\.nc: is damaged; delete it"), MapFile(path) as file:
        file.read(["et_mm"])
