"""METRIC, the SWIR form and net radiation on real scenes and records: `python -m benchmarks.landsat`."""

import contextlib
import json
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import rasterio

from benchmarks.real_data import DATA
from benchmarks.scenes import SCENES, study
from benchmarks.stages import at_points, mapped_days
from etcore.layers.stack import Stack
from etcore.models.metric.balance import sensible_heat
from etcore.models.metric.ends import dt_for
from etcore.models.metric.surface import Surface, describe
from etcore.models.settings import MetricSettings, NetRadiationSettings
from etcore.physics import Array, air
from etcore.physics.sun import solar_day
from etcore.readers.tables.records import read_records
from etcore.readers.tables.settings import RecordSettings
from etcore.store.map_file import MapFile
from etcore.validation import radiation
from etcore.validation.statistics import score

PEERED = ("mendoza", "talca")
Cut = tuple[float, float, float, float]
CUTS: tuple[Cut, ...] = (
    (0.1, 0, 0.1, 0),
    (-0.1, 0, -0.1, 0),
    (0, 0.1, 0, 0.1),
    (0, -0.1, 0, -0.1),
    (0.1, 0.1, -0.1, -0.1),
)
"""How the west, south, east and north edges move, in sides of the scene: four shifts and a crop."""
US_CRT = {"latitude": 41.628495, "longitude": -83.347086, "elevation_m": 180}


def peer(data: Path, site: str, name: str) -> Array:
    """A raster of the R package `water` 0.8."""
    with rasterio.open(data / SCENES[site].folder / f"peer/{name}.tif") as file:
        return np.asarray(file.read(1, masked=True).astype(float).filled(np.nan))


def agreement(theirs: Array, ours: Array) -> dict[str, Any]:
    found = score(theirs.ravel().astype(float), ours.ravel().astype(float))
    return {name: found[name] for name in ("n", "r", "bias", "rmse")}


def from_peer_inputs(data: Path, site: str, *, floor: bool = True) -> dict[str, Array]:
    """Our G and H from that program's Ts, LAI, Rn, anchors, wind and cold-anchor ET.

    Without `floor`, roughness is 0.018 LAI however small, as it is there.
    """
    run = json.loads((data / SCENES[site].folder / "peer/run.json").read_text())
    station, roughness = run["station_at_overpass"], run["options"]["zom_station_m"]
    given = {"lst_k": "Ts", "lai": "LAI", "net_radiation_wm2": "Rn"}
    layers = {layer: peer(data, site, name).ravel() for layer, name in given.items()}
    weather = {
        "wind_speed_ms": station["wind"] * np.log(2 / roughness) / np.log(station["height"] / roughness),
        "pressure_kpa": air.pressure_at(station["elev"]),
        # With Rn and LAI given, these enter neither G nor H. That program has no rule for water.
        **{"air_temperature_k": 298, "vapour_pressure_kpa": 2, "view_time_h": 10, "ndvi": 0.5},
    }
    layers |= {name: np.full(layers["lai"].shape, value) for name, value in weather.items()}
    stack = Stack(np.zeros(layers["lai"].shape, np.int32), layers)
    sun = solar_day(np.datetime64(SCENES[site].date), latitude=station["lat"], longitude=station["long"])

    def surface_of(cells: Stack) -> Surface:
        found = describe(cells, MetricSettings(station_vegetation_m=roughness / 0.12), sun)
        return found if floor else found._replace(roughness_m=np.maximum(0.018 * cells.layers["lai"], 1e-6))

    ends = []
    for kind, factor in (("cold", run["options"]["cold_coefficient"]), ("hot", 0)):
        anchors = surface_of(
            stack.part(np.array([each["pixel"] - 1 for each in run["anchors"] if each["type"] == kind]))
        )
        latent = factor * run["ET_hourly_used_for_cold_anchor_mm"] * air.latent_heat_of_vaporisation(anchors.lst_k)
        ends.append((anchors.lst_k.mean(), dt_for(anchors, anchors.available_wm2 - latent / 3600)[0].mean()))
    slope, intercept = np.polyfit([lst for lst, _ in ends], [dt for _, dt in ends], 1)
    whole = surface_of(stack)
    return {
        "G": whole.fluxes["soil_heat_flux_wm2"],
        "H": sensible_heat(whole, slope * whole.lst_k + intercept)[0],
        "H on its line": sensible_heat(whole, run["dT_slope"] * whole.lst_k + run["dT_intercept"])[0],
    }


def tandil(data: Path) -> pd.DataFrame:
    """Carmona's tables 5.2 and 5.3 beside `net_radiation` on his inputs. He prints no emissivity; 0.98 is taken."""
    printed = pd.read_csv(data.parent / "published/carmona2013_tandil_overpasses.csv")
    names = {
        "date": "date",
        "shortwave_down": "shortwave_down_wm2",
        "air_temperature_c": "air_temperature_c",
        "relative_humidity": "relative_humidity_pct",
        "albedo_landsat": "albedo",
        "lst_landsat_c": "lst_c",
    }
    place = {"latitude": -37.3167, "longitude": -59.0833, "elevation_m": 214, "view_time_h": 9.75, "emissivity": 0.98}
    rows = printed[list(names)].rename(columns=names).assign(**place)
    found = at_points(rows, "net_radiation", NetRadiationSettings(longwave="carmona"))
    return printed.join(found.filter(regex="^(longwave|net_radiation)_"))


def us_crt(data: Path) -> pd.DataFrame:
    path = data / "towers/formats/AMF_US-CRT_BASE-BADM_2-5.zip"
    records = read_records(path, RecordSettings(timezone="-05:00"), radiation.VARIABLES)
    return radiation.scores(records, **US_CRT, overpass_h=10.5)


def _stage_by_stage(data: Path) -> Iterator[dict[str, Any]]:
    for site in PEERED:
        ours, unfloored = (from_peer_inputs(data, site, floor=floor) for floor in (True, False))
        for name, values in (
            ("G", ours["G"]),
            ("H", ours["H"]),
            ("H, no floor", unfloored["H"]),
            ("H, no floor, its line", unfloored["H on its line"]),
        ):
            yield {"scene": site, "flux": name} | agreement(peer(data, site, name[0]), values)


def _end_to_end(data: Path, folder: Path) -> Iterator[dict[str, Any]]:
    runs = [("mendoza", False, each) for each in ("tasumi", "dark_object", "espa")]
    for site, dem, correction in [*runs, ("talca", False, "tasumi"), ("talca", True, "tasumi")]:
        (day,) = mapped_days(study(data, site, dem=dem, surface={"correction": correction}), folder / site)
        et, theirs = day["et_mm"].to_numpy(), peer(data, site, "with_dem/ET24" if dem else "ET24")
        row = {"scene": site, "dem": dem, "correction": correction} | agreement(theirs, et)
        row |= {"mean": np.nanmean(et), "its mean": np.nanmean(theirs), "etr_mm": float(day["etr_mm"].median())}
        if dem:
            level = np.hypot(day["slope_east"].to_numpy(), day["slope_north"].to_numpy()) < np.tan(np.radians(5))
            row["r under 5°"] = agreement(theirs[level], et[level])["r"]
        yield row


def swir_form(data: Path, site: str, folder: Path, correction: str = "tasumi") -> dict[str, Any]:
    """The complementary model's mean, and the shares of the land and of its greener half that have no ET at all."""
    (day,) = mapped_days(study(data, site, surface={"correction": correction}, complementary={}), folder / site)
    land = day["et_mm"].notnull().to_numpy()
    et, ndvi = day["et_mm"].to_numpy()[land], day["ndvi"].to_numpy()[land]
    zeros = {"zero": np.mean(et == 0), "zero where greener": np.mean(et[ndvi >= np.median(ndvi)] == 0)}
    return {"scene": site, "correction": correction, "mean": et.mean(), **zeros, "notes": day.problems}


def steadiness(data: Path, site: str, folder: Path, cuts: Sequence[Cut] = CUTS) -> dict[str, Any]:
    """By how many % METRIC's mean moves, over the cells that both maps have, with a DEM and with each cut."""
    (whole,) = mapped_days(study(data, site), folder / site)
    with MapFile(folder / site / f"{SCENES[site].date}.nc") as file:
        longitude, latitude = (np.array(each) for each in next(iter(file.grid.strips()))[1].lonlat)
    corners = np.array([longitude.min(), latitude.min(), longitude.max(), latitude.max()])
    sides = np.tile(corners[2:] - corners[:2], 2)
    others = {"DEM": study(data, site, dem=True)} if SCENES[site].dem else {}
    others |= {str(cut): study(data, site) | {"region": {"bbox": (corners + sides * cut).tolist()}} for cut in cuts}
    row: dict[str, Any] = {"scene": site, "mean": float(whole["et_mm"].mean())}
    row |= {name: json.loads(whole.calibration)["spread"][name] for name in ("low_mm", "high_mm")}
    for name, config in others.items():
        (day,) = mapped_days(config, folder / site)
        before = whole["et_mm"].reindex_like(day["et_mm"], method="nearest", tolerance=1)
        both = (before + day["et_mm"]).notnull()
        row[name] = 100 * float(day["et_mm"].where(both).mean() / before.where(both).mean() - 1)
    return row


def main() -> None:
    with tempfile.TemporaryDirectory() as name, contextlib.chdir(name):
        runs = [("mendoza", "espa"), *((site, "tasumi") for site in SCENES)]
        tables = {
            "Against water 0.8, from its inputs, W/m²": pd.DataFrame(_stage_by_stage(DATA)),
            "Against its daily ET, end to end, mm": pd.DataFrame(_end_to_end(DATA, Path(name))),
            "Change of METRIC's mean, %": pd.DataFrame(steadiness(DATA, site, Path(name)) for site in SCENES),
            "The SWIR form": pd.DataFrame(swir_form(DATA, site, Path(name), how) for site, how in runs).iloc[:, :-1],
            "Tandil, W/m²": tandil(DATA).filter(regex="date|longwave|rn_[tl]|net_radiation_wm2"),
            "US-CRT 2011, W/m²": us_crt(DATA).round(1),
        }
    for title, table in tables.items():
        print(f"{title}\n{table.round(4).to_string(index=False)}\n")


if __name__ == "__main__":
    main()
