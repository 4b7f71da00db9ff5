from datetime import date
from pathlib import Path

import numpy as np
import pytest

from etcore.archive.settings import ArchiveSettings
from etcore.errors import InputError
from etcore.grid import regular
from etcore.grid.regular import Grid
from etcore.layers.stack import Stack
from etcore.period import Period
from etcore.sources.table import Sources
from etcore.stages import gather_weather
from etcore.store.held_maps import held_or_open
from etcore.store.map_writer import writing_map
from etcore.store.weather_file import CoarseWeather

pytestmark = pytest.mark.usefixtures("study_folder")

DAY, GRID = date(2021, 6, 1), Grid("EPSG:32631", 320_000, 4_000_000, 500, -500, 9, 7)


def write_rain(rain_mm):
    with writing_map(Path("layers.nc"), Period(DAY, DAY), GRID) as file:
        file.write(slice(None), Stack(np.zeros(GRID.shape, np.int32), {"precipitation_mm": rain_mm}))
    return Path("layers.nc")


@pytest.mark.parametrize("strip_cells", [1000, 27])
def test_each_cell_gets_the_mean_of_its_block_however_the_strips_fall(monkeypatch, strip_cells):
    """Blocks of 4 by 4 cells, cut short at the edges."""
    monkeypatch.setattr(gather_weather, "MOST_CELLS", 6)
    monkeypatch.setattr(regular, "STRIP_CELLS", strip_cells)
    rain = np.arange(63, dtype=np.float32).reshape(GRID.shape)
    rain[0, :3] = rain[4:, 8] = np.nan
    sources = Sources.model_validate({"air": {"kind": "power"}})
    model = {"model": "best", "settings": {}, "driver": None}
    unused = {"manifests": [], "sources": sources, "constants": {}, "archive": ArchiveSettings()}
    gather_weather.gather_weather(layers=[write_rain(rain)], factor=2, weather=Path("weather.npz"), **model, **unused)

    weather = CoarseWeather.read([Path("weather.npz")])
    found, lacking = weather.on([DAY, date(2021, 6, 2)])["precipitation_mm"][:, weather.cells(*np.ogrid[:7, :9])]
    np.testing.assert_allclose(found[:4, :4], np.nanmean(rain[:4, :4]), rtol=1e-6)
    np.testing.assert_allclose(found[4:, 4:8], rain[4:, 4:8].mean(), rtol=1e-6)
    np.testing.assert_allclose(found[:4, 8], rain[:4, 8].mean(), rtol=1e-6)
    assert np.isnan(found[4:, 8]).all()
    assert np.isnan(lacking).all()
    assert weather.clear_sky_assumed == [True]


def test_a_damaged_file_of_weather_is_named():
    Path("weather.npz").write_bytes(b"PK\x03\x04 cut short")
    with pytest.raises(InputError, match=r"weather\.npz: is missing or damaged"):
        CoarseWeather.read([Path("weather.npz")])


def test_a_held_map_is_read_again_once_its_file_is_replaced():
    for rain in (1, 2):
        with held_or_open(write_rain(np.full(GRID.shape, rain, np.float32)), ("precipitation_mm",)) as held:
            assert (held.layer("precipitation_mm", slice(2, 4)) == rain).all()
