"""`keep: region` for tiles."""

from pathlib import Path

import numpy as np
import pytest

from etcore.archive.cut import write_cut
from etcore.demo import modis_tiles
from etcore.grid.geometry import Window
from etcore.period import eight_days
from etcore.readers.opening import open_granule
from tests.studies import DAY, downloading, run_day, write_modis, write_viirs

LARGE = [-61.5, -37.5, -59.0, -35.0]


@pytest.mark.parametrize(
    "pattern", ["viirs/VNP21*", "viirs/VNP13*", "modis/MOD11A1*", "modis/M?D09GA*", "modis/MCD43A3*"]
)
def test_the_cut_of_a_real_tile_has_the_same_values_at_the_same_places(data, tmp_path, pattern):
    path = min((each for each in data.glob(pattern) if each.suffix in (".h5", ".hdf")), key=lambda each: each.name)
    with open_granule(path) as whole:
        first = whole.layers[0]
        grid = whole.geometry(first)
        rows, columns = np.nonzero(np.isfinite(whole.read(first, Window.whole(grid.shape))))
        x, y = (
            each.item()
            for each in grid.centres(Window.around(rows[[rows.size // 2]], columns[[rows.size // 2]], grid.shape))
        )
        write_cut(path, tmp_path / "cut", (x - 0.2, y - 0.2, x + 0.2, y + 0.2))
        with open_granule(tmp_path / "cut") as cut:
            assert (cut.product, cut.times, cut.version) == (whole.product, whole.times, whole.version)
            assert cut.layers == whole.layers
            for layer in whole.layers:
                part, own = cut.geometry(layer), whole.geometry(layer)
                top, left = round((part.y0 - own.y0) / own.dy), round((part.x0 - own.x0) / own.dx)
                window = Window(top, top + part.height, left, left + part.width)
                assert part.bounds == pytest.approx(own.part(window).bounds, abs=0.01)
                assert part.cells_at(np.array([x]), np.array([y])).inside.all()
                np.testing.assert_array_equal(
                    cut.screened(layer, Window.whole(part.shape)), whole.screened(layer, window)
                )
            assert part.height < own.height / 10 or own.height < 1200


@pytest.mark.parametrize("kind", ["modis", "viirs"])
def test_a_study_maps_the_same_from_its_cuts_and_keeps_no_whole_tile(archives, kind):
    random = np.random.default_rng(0)
    for tile in modis_tiles.tiles_over(LARGE):
        rates = {"et_mm": random.uniform(1, 5, tile.grid.finer(2).shape), "potential_mm": 6}
        modis_tiles.write_mod16(Path(kind), tile, eight_days(DAY), **rates)
    {"modis": write_modis, "viirs": write_viirs}[kind](box=LARGE)
    archives.publish(kind)
    maps, sizes = {}, {}
    for keep in ("region", "whole"):
        study = downloading(archives, surface={"kind": kind, "keep": keep}, archive={"cache": keep})
        study["sources"]["comparison"] = {"kind": "mod16", "keep": keep}
        maps[keep] = run_day(study | {"models": ["complementary", "mod16"]})
        kept = [path for path in Path(keep).rglob("*") if path.is_file() and path.stat().st_size]
        assert all(path.parent.name.startswith("cut_") == (keep == "region") for path in kept)
        sizes[keep] = sum(path.stat().st_size for path in kept)
    assert maps["region"].valid_fraction == 1
    assert maps["region"].equals(maps["whole"])
    assert sizes["region"] < sizes["whole"] / 2
