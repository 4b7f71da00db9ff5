"""Gridded weather and 8-day ET against pyet and three towers: `python -m benchmarks.eight_day`."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from benchmarks.real_data import DATA
from benchmarks.stages import at_points
from etcore.archive.catalog import Catalog
from etcore.config.checking import checked
from etcore.config.study import Study
from etcore.grid.geometry import Window
from etcore.layers.stack import Stack
from etcore.models.settings import PriestleyTaylorSettings
from etcore.period import eight_days
from etcore.physics import air
from etcore.planning.plan import plan_study
from etcore.readers.opening import open_weather
from etcore.sources.gatherer import Gatherer
from etcore.validation.statistics import score

LONDON_FILE = "reanalysis/era5/51.5N0.125W-201310-sfc.nc"
LONDON = {"longitude": -0.125, "latitude": 51.5}
TOWERS = {"IT-Tor": (2008, 2013), "AU-Fog": (2006, 2008), "CN-Cng": (2007, 2010)}
"""With Degano's years."""
MODIS = ["lst_k", "ndvi", "red", "nir", "blue", "green", "swir1240", "swir2130"]
TOWER_INPUTS = ["shortwave_down_wm2", "longwave_down_wm2", "pressure_kpa", "air_temperature_c"]


def study_at(longitude: float, latitude: float, start: date, end: date, **sources: Any) -> dict[str, Any]:
    """Reference ET in one cell at the place."""
    return {
        "name": "place",
        "period": {"start": start, "end": end},
        "region": {"around_sites": 1},
        "sites": [{"name": "place", "longitude": longitude, "latitude": latitude}],
        "grid": {"crs": "EPSG:4326", "resolution": 1e-4},
        "sources": sources,
        "models": {"reference_et": {}},
    }


def layers_by_day(config: Mapping[str, Any]) -> pd.DataFrame:
    """The layers in a study's first cell, as the workflow gathers them."""
    study = checked(Study, dict(config), origin="config")
    stacks: dict[pd.Timestamp, Stack] = {
        pd.Timestamp(manifest.date): Gatherer(manifest, study.sources, study.constants, None).whole_strips()[0]
        for manifest in plan_study(study, Catalog()).manifests
    }
    rows = [{name: float(values.flat[0]) for name, values in stack.layers.items()} for stack in stacks.values()]
    return pd.DataFrame(rows, list(stacks))


def london_means(data: Path) -> dict[str, float]:
    """W/m², over October 2013."""
    with open_weather(data / LONDON_FILE) as file:
        grid = file.geometry("shortwave_down_wm2")
        _, rows, columns = grid.cells_at(*(np.array([each]) for each in LONDON.values()))
        cell = Window.around(rows, columns, grid.shape)
        names = ("shortwave_down_wm2", "net_radiation_wm2", "latent_heat_wm2")
        return {name: float(file.block(name, slice(None), cell).mean()) for name in names}


def london_days(data: Path, start: date = date(2013, 10, 1), end: date = date(2013, 10, 30)) -> pd.DataFrame:
    """The file lacks the last hour of the 31st."""
    source = {"kind": "era5", "path": data / LONDON_FILE}
    return layers_by_day(study_at(LONDON["longitude"], LONDON["latitude"], start, end, air=source))


def london_by_pyet(data: Path) -> "pd.Series[float]":
    """mm/day by FAO-56. The days are made with xarray and pandas, so no code of etcore's takes part."""
    import pyet

    with xr.open_dataset(data / LONDON_FILE) as file:
        hours = file.sel(LONDON, method="nearest").to_dataframe()
    celsius = (hours["t2m"] - 273.15).resample("D")
    wind_10_m = pd.Series(np.hypot(hours["u10"], hours["v10"])).resample("D").mean()
    found: pd.Series[float] = pyet.pm_fao56(
        (celsius.max() + celsius.min()) / 2,
        wind_10_m * 4.87 / np.log(67.8 * 10 - 5.42),
        rs=hours["ssrd"].shift(-1).resample("D").sum() / 1e6,
        tmax=celsius.max(),
        tmin=celsius.min(),
        ea=pyet.calc_e0(hours["d2m"] - 273.15).resample("D").mean(),
        elevation=hours["z"].mean() / 9.80665,
        lat=np.radians(LONDON["latitude"]),
    )
    return found


def tower_periods(data: Path) -> pd.DataFrame:
    """8-day means: MODIS's over the days that it saw, and the tower's where it has more than half of the days."""
    days, tables = pd.read_csv(data / "matchups/all_days.csv.gz", parse_dates=["date"]), []
    for site, (first, last) in TOWERS.items():
        tower = pd.read_csv(next(data.glob(f"towers/fluxnet/FLX_{site}_*")), na_values=["-9999"])
        dates = pd.to_datetime(tower["TIMESTAMP"].astype(str), format="%Y%m%d")
        soil = tower["SWC_F_MDS_1"].set_axis(dates).clip(upper=100)  # AU-Fog's probe reads 100.4 % under water
        own = days[days["site"] == site].set_index("date").drop(columns="site").assign(soil_moisture_pct=soil)
        kelvin = own["air_temperature_c"] + air.ZERO_CELSIUS_K
        share = air.equilibrium_share(pressure_kpa=own["pressure_kpa"].to_numpy(), temperature_k=kelvin.to_numpy())
        own["observed_potential_mm"] = air.evaporated_mm(
            flux_wm2=1.26 * share * (own["net_radiation_wm2"] - own["soil_heat_flux_wm2"].fillna(0)).to_numpy(),
            hours=24,
            temperature_k=kelvin.to_numpy(),
        )
        own = own.loc[str(first) : str(last)].rename(columns={"net_radiation_wm2": "observed_net_wm2"})
        periods = own.groupby(pd.Index([eight_days(day.date()).start for day in own.index]))
        means = periods.mean().where(periods.count().gt(periods.size() / 2, axis=0))
        means[MODIS] = periods[MODIS].mean()
        means["observed_potential_mm"] = means["observed_potential_mm"].clip(lower=0)
        kept = means[[*MODIS, *TOWER_INPUTS, "soil_moisture_pct", *means.filter(like="observed_").columns]]
        limits = {"wilting_point_pct": soil.min(), "field_capacity_pct": soil.max()}
        tables.append(kept.rename_axis("date").reset_index().assign(site=site, **limits))
    return pd.concat(tables, ignore_index=True)


def at_towers(periods: pd.DataFrame) -> pd.DataFrame:
    """What `etcore points --model priestley_taylor` makes of them."""
    return at_points(periods, "priestley_taylor", PriestleyTaylorSettings())


def main() -> None:
    import benchmarks.peers  # noqa: F401

    print("London, October 2013:", *(f"{name} {mean:.2f}" for name, mean in london_means(DATA).items()))
    ours = london_days(DATA)["et0_mm"]
    error = (ours - london_by_pyet(DATA)).dropna()
    print(
        f"London, ET0 less pyet's on {error.size} days: mean ET0 {ours.mean():.3f}, bias {error.mean():+.3f}, "
        f"largest {error.abs().max():.4f} mm/day"
    )
    periods = tower_periods(DATA)
    pairs = {
        "net_radiation_daily_wm2": ["observed_net_wm2"],
        "potential_et_mm": ["observed_potential_mm"],
        "et_mm": ["observed_et_raw_mm", "observed_et_mm"],
    }
    for case, given in (("tower's air", periods), ("daytime LST alone", periods.drop(columns="air_temperature_c"))):
        for site, table in at_towers(given).groupby("site", sort=False):
            for estimated, observed in ((name, each) for name, own in pairs.items() for each in own):
                found = score(table[observed].to_numpy(), table[estimated].to_numpy())
                figures = (f"{key} {found[key]:.{0 if key == 'n' else 2}f}" for key in ("n", "rmse", "bias", "r2"))
                print(f"{site}, {case}, {estimated} against {observed}:", *figures)


if __name__ == "__main__":
    main()
