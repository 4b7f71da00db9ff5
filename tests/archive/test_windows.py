"""Which bytes of a remote GeoTIFF are fetched, in how many requests, and with how many tokens."""

import json
import stat
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest
import rasterio
from hypothesis import given, settings
from hypothesis import strategies as st

from etcore.archive import remote_file, signing
from etcore.archive.download import Downloader
from etcore.archive.record import Record
from etcore.archive.settings import ArchiveSettings
from etcore.grid.regular import Grid
from tests.stac_stand_in import geotiff
from tests.studies import write_geotiff

GRID = Grid("EPSG:4326", 10, 50, 0.001, -0.001, 700, 600)
NOISE = np.random.default_rng(1).integers(1000, 4000, GRID.shape, np.uint16)


def fetch(planet, rows, columns, name="a.tif", container="maps", run_started=None):
    """The stored numbers of these rows and columns, as they come into the cache."""
    box = (10.0005 + columns[0] / 1e3, 50.0005 - rows[1] / 1e3, 9.9996 + columns[1] / 1e3, 49.9996 - rows[0] / 1e3)
    url = f"{planet.url}/{container}/{name}"
    record = Record(product="map", time=datetime(2021, 1, 1), name=name, url=url, needs_login=False, bands=(url,))
    path = Downloader(ArchiveSettings(**planet.settings()), run_started=run_started).fetch(record, box)
    with rasterio.open(path) as file:
        values = file.read(1)
    path.unlink()
    return values


@given(st.lists(st.tuples(st.integers(0, 10**8), st.integers(0, 10**7)), max_size=20))
def test_merged_requests_hold_every_stretch_once_and_none_is_too_long(stretches):
    requests = remote_file.merged((start, start + size) for start, size in stretches)
    assert all(0 < end - start <= remote_file.REQUEST_BYTES for start, end in requests)
    assert all(one[1] <= other[0] for one, other in zip(requests, requests[1:], strict=False))  # noqa: RUF007
    for start, size in stretches:
        assert sum(max(min(end, start + size) - max(at, start), 0) for at, end in requests) == size


@pytest.mark.parametrize("layout", ["even", "dense above", "floats", "strips", "unpacked"])
def test_any_window_has_the_files_own_numbers(planet, layout):
    """Rows that pack worse than those below them need more of their block than their share."""
    values = NOISE * (np.arange(600)[:, None] % 256 < 100) if layout == "dense above" else NOISE
    values = values / np.float32(7) if layout == "floats" else values
    packing = {
        "floats": {"tiled": True, "compress": "deflate", "predictor": 3},
        "strips": {"compress": "deflate"},
        "unpacked": {"tiled": True},
    }
    if layout in packing:
        content = write_geotiff("a.tif", values, corner=(10, 50), cell=0.001, **packing[layout]).read_bytes()
    else:
        content = geotiff(values, GRID, block=256)
    planet.blobs["a.tif"] = content

    @settings(max_examples=6)
    @given(*(st.lists(st.integers(0, size), min_size=2, max_size=2, unique=True).map(sorted) for size in GRID.shape))
    def check(rows, columns):
        np.testing.assert_array_equal(fetch(planet, rows, columns), values[slice(*rows), slice(*columns)])

    check()
    np.testing.assert_array_equal(fetch(planet, (260, 340), (5, 300)), values[260:340, 5:300])


def test_a_block_is_fetched_only_down_to_the_window_and_a_whole_band_at_once(planet):
    planet.blobs["a.tif"] = geotiff(NOISE, GRID)
    np.testing.assert_array_equal(fetch(planet, (80, 128), (10, 50)), NOISE[80:128, 10:50])
    block_bytes = 512 * 512 * np.log2(3000) / 8  # no packing makes noise smaller than this
    assert planet.bytes_sent < 0.4 * block_bytes
    assert len(planet.seen("a.tif")) == 2
    planet.blobs["b.tif"] = geotiff(NOISE, GRID, block=128)
    np.testing.assert_array_equal(fetch(planet, (0, 600), (0, 700), "b.tif"), NOISE)
    assert len(planet.seen("b.tif")) == 2


@pytest.mark.parametrize("last_row", [100, 400, 480])
def test_counts_of_15_bits_take_no_further_request(planet, last_row):
    counts = np.random.default_rng(2).integers(0, 2**15, GRID.shape, np.uint16)
    packing = {"tiled": True, "blockxsize": 512, "blockysize": 512, "compress": "deflate", "nbits": 15}
    planet.blobs["a.tif"] = write_geotiff("a.tif", counts, corner=(10, 50), cell=0.001, **packing).read_bytes()
    np.testing.assert_array_equal(fetch(planet, (80, last_row), (10, 50)), counts[80:last_row, 10:50])
    assert len(planet.seen("a.tif")) == 2


def test_jobs_share_each_containers_token_until_it_is_refused_or_nearly_over(planet):
    planet.blobs["a.tif"] = geotiff(NOISE[:9, :9], Grid("EPSG:4326", 10, 50, 0.001, -0.001, 9, 9))

    def tokens_after_a_job(**more):
        fetch(planet, (0, 4), (0, 4), run_started=1, **more)
        return planet.tokens

    assert [tokens_after_a_job(), tokens_after_a_job()] == [1, 1]
    (stored,) = (path for path in signing.PLACE.iterdir() if not path.suffix)
    assert stat.S_IMODE(stored.stat().st_mode) == 0o600
    planet.fail("a.tif", (403,), times=1)
    assert [tokens_after_a_job(), tokens_after_a_job()] == [2, 2]
    stored.write_text(json.dumps(json.loads(stored.read_text()) | {"expiry": "2024-01-01T00:00:00Z"}))
    assert tokens_after_a_job() == 3
    stored.write_text("{")
    assert [tokens_after_a_job(), tokens_after_a_job(container="others"), tokens_after_a_job()] == [4, 5, 5]
    assert planet.seen("/token/")[-1].endswith("/others")
    assert not list(Path("data").rglob(".part*"))
