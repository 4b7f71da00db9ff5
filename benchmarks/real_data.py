"""The complementary model at towers, a swath against its tile, and cloud against MODIS's.

python -m benchmarks.real_data
"""

import os
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.stages import at_points
from etcore.grid.geometry import Window
from etcore.grid.regrid import Mosaic, cell_map
from etcore.grid.regular import Grid
from etcore.models import cloud_detection
from etcore.models.settings import ComplementarySettings
from etcore.physics import Array
from etcore.physics.sun import solar_day
from etcore.readers.opening import open_granule
from etcore.sources.scans.settings import CloudSource
from etcore.validation.statistics import score

DATA = Path(os.environ.get("ETCORE_TEST_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
GRAND_MESA = {"latitude": 39.0195, "longitude": -108.1923}


def swath_minus_tile(data: Path) -> Array:
    """K: a regridded MOD11_L2 swath against its tile's night LST, in the cells that hold a 5 km point."""
    with open_granule(data / "modis/MOD11A1.A2020048.h20v03.006.2020050065448.hdf") as tile:
        grid = tile.geometry("lst_night_k")
        night = tile.read("lst_night_k", Window.whole(grid.shape))
    assert isinstance(grid, Grid)
    with open_granule(data / "modis/MOD11_L2.A2020048.1915.006.2020050045344.hdf") as swath:
        points = swath.geometry("lst_k")
        cells = cell_map(points, grid)
        assert cells is not None
        mosaic = Mosaic()
        mosaic.add(cells, swath.read("lst_k", cells.window))
    _, rows, columns = grid.cells_at(*points.centres(Window.whole(points.shape)))
    difference = (mosaic.values() - night)[rows, columns]
    return difference[~np.isnan(difference)]


def grand_mesa_overpasses(data: Path, every: int = 1) -> pd.DataFrame:
    """MODIS's verdict on each of February's overpasses, beside two thresholds' on the nearest GOES scan.

    The thresholds see GOES alone, every `every`-th scan of it. An overpass without a view time takes its
    satellite's mean.
    """
    scans = pd.read_csv(data / "goes/goes_grand_mesa/goes16_c14_2020-02.csv", parse_dates=["time_utc"])[::every]
    local = scans["time_utc"] + pd.Timedelta(hours=GRAND_MESA["longitude"] / 15)
    settings, rows = CloudSource(kind="goes", path=data), []
    for path in sorted(data.glob("modis/appeears_point/SnowPit2S10-*-results.csv")):
        samples = pd.read_csv(path).query("ID == 'pit2s10'").rename(columns=lambda name: name.split("_006_")[-1])
        clear = samples["LST_Day_1km"] > 0
        overpasses = samples["Day_view_time"].where(clear, samples["Day_view_time"][clear].mean())
        for day, overpass, seen in zip(samples["Date"], overpasses, clear, strict=True):
            sun = solar_day(np.datetime64(day), **GRAND_MESA)
            hours = ((local - pd.Timestamp(day)) / pd.Timedelta(hours=1)).to_numpy()
            brightness = cloud_detection.in_daylight(scans["tb_celsius"].to_numpy() + 273.15, hours, sun)
            adaptive = cloud_detection.clear_sky_temperature(brightness, hours, sun) - settings.margin_k
            nearest = np.abs(hours - overpass).argmin()
            verdicts = (cloud_detection.cloudy_below(brightness, each) for each in (adaptive, settings.threshold_k))
            rows.append((not seen, *(verdict[nearest] == 1 for verdict in verdicts)))
    return pd.DataFrame(rows, columns=["modis_cloudy", "adaptive", "fixed"])


def towers(data: Path, form: str) -> dict[str, float | None]:
    settings = ComplementarySettings.model_validate({"form": form})
    table = at_points(pd.read_csv(data / "matchups/clear_days.csv"), "complementary", settings)
    return score(table["observed_et_mm"].to_numpy(), table["et_mm"].to_numpy())


def main() -> None:
    for form in ("swir", "2008"):
        found = towers(DATA, form)
        print(
            f"towers, {form} form:",
            *(f"{key} {found[key]:.4g}" for key in ("n", "estimated_mean", "bias", "rmse", "r2")),
        )
    difference = np.abs(swath_minus_tile(DATA))
    print(f"swath against tile: median difference {np.median(difference):.3f} K in {difference.size} cells")
    for every in (1, 6):
        table = grand_mesa_overpasses(DATA, every)
        for method in ("adaptive", "fixed"):
            agrees, cloudy = table[method] == table["modis_cloudy"], table["modis_cloudy"]
            print(
                f"Grand Mesa, every {5 * every} min, {method}: agrees on {agrees.sum()} of {len(table)} "
                f"({agrees[~cloudy].sum()} of {(~cloudy).sum()} clear, {agrees[cloudy].sum()} of {cloudy.sum()} cloudy)"
            )


if __name__ == "__main__":
    main()
