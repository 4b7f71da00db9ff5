"""`etcore inspect` on a layer too large to read whole."""

import pytest


def test_a_real_worldcover_tile_is_sampled_and_says_so(data, etcore):
    """Read whole, 12.71 % of its cells have a class, from 10 to 95."""
    shown = etcore.json("inspect", next(data.glob("static/ESA_WorldCover*")))
    layer = shown["layers"]["band_1"]
    assert (layer["rows"], layer["columns"], layer["min"]) == (36000, 36000, 10)
    assert layer["valid_fraction"] == pytest.approx(0.1271, abs=0.02)
    assert "net of 16 × 16 small squares" in shown["notes"][0]
