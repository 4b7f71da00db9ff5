"""The size of the report on a year of 5,000 fields, and the time to write it and to open it in Chromium."""

import json
import shutil
import statistics
import time
from datetime import date
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
from playwright.sync_api import sync_playwright

from etcore.config.study import Study
from etcore.grid.regular import Grid, unproject
from etcore.layers.stack import Stack
from etcore.period import Period, eight_days
from etcore.stages.write_report import write_report
from etcore.store.map_writer import writing_map

FIELDS, ACROSS, FIELD_M = 5000, 71, 480
GRID = Grid("EPSG:32719", 500_000, 6_350_000, 120, -120, 4 * ACROSS, 4 * ACROSS)
YEAR = Period(date(2023, 1, 1), date(2023, 12, 31))
ZONES = pd.DataFrame(
    {"zone": ["region", *(f"Pivot {number}" for number in range(FIELDS))], "kind": ["region", *["polygon"] * FIELDS]}
)
ATTRIBUTES = {
    **dict.fromkeys(("granules", "reason", "problems", "constants"), ""),
    **{"title": "Evapotranspiration", "main_layer": "et_mm", "status": "done", "valid_fraction": 1.0, "gaps": "{}"},
    **{"clear_sky_assumed": 0, "synthetic": "Random values."},
}
DRAWN = """async () => {
  while (!document.querySelector('.slider strong')?.textContent || !document.querySelector('.total .scale').textContent)
    await new Promise(requestAnimationFrame);
  await new Promise(requestAnimationFrame);
  return performance.now() / 1000;
}"""
"""Seconds from asking for the page until its opening map is on the screen, and all else is ready."""


def measure(folder: Path) -> dict[str, float]:
    """Every cell's and field's ET is drawn at random for each day, which compresses worse than real ET does."""
    random = np.random.default_rng(0)
    totals = {"polygons": _write_pivots(folder / "pivots.geojson"), "daily_maps": True}
    sources = {"surface": {"kind": "modis"}, "air": {"kind": "power"}}
    study = Study.model_validate(
        {"name": "pivots", "period": {"start": YEAR.start, "end": YEAR.end}, "region": {"file": totals["polygons"]}}
        | {"sources": sources, "models": {"best": {}}, "totals": totals}
    )
    maps = _write_maps(folder, random)
    _write_tables(folder / "periods/best", random)
    (notes := folder / "notes.json").write_text('{"notes": []}')
    page, started = folder / "report.html", time.process_time()
    write_report(study=study, maps=maps, filled=[folder / "filled/best/all"], notes=notes, page=page)
    found = {"report_write_s": time.process_time() - started, "report_mb": page.stat().st_size / 1e6}
    return found | {"report_open_s": seconds_to_open(page)}


def seconds_to_open(page: Path) -> float:
    """The median of three times, each in a new tab."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium") or shutil.which("chromium-browser")
        )
        times = []
        for _ in range(3):
            with browser.new_page(offline=True) as tab:
                tab.goto(page.as_uri())
                times.append(float(tab.evaluate(DRAWN)))
    return statistics.median(times)


def _write_pivots(path: Path) -> Path:
    rows, columns = np.divmod(np.arange(FIELDS)[:, None], ACROSS)
    angle = 2 * np.pi * (np.arange(65) % 64) / 64
    x, y = columns + 0.5 + 0.47 * np.cos(angle), rows + 0.5 + 0.47 * np.sin(angle)
    rings = np.stack(unproject(GRID.crs, GRID.x0 + FIELD_M * x, GRID.y0 - FIELD_M * y), axis=-1).round(6).tolist()
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
        for name, ring in zip(ZONES["zone"][1:], rings, strict=True)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def _write_maps(folder: Path, random: np.random.Generator) -> list[Path]:
    """The days are copies of one, which is no help to the page: it packs each on its own."""
    day, total = folder / "day.nc", folder / "periods/best/total.nc"
    for path, beside, top in ((day, "et_clear_sky_mm", 10), (total, "precipitation_mm", 1200)):
        stack = Stack(np.zeros(GRID.shape, np.int32))
        stack.layers |= {name: random.uniform(0, top, GRID.shape) for name in ("et_mm", beside)}
        with writing_map(path, Period(YEAR.start, YEAR.start), GRID) as file:
            file.write(slice(0, GRID.height), stack)
            file.attributes |= ATTRIBUTES
    maps = [folder / f"daily/best/{each}.nc" for each in YEAR.days]
    for place in ("daily/best", "filled/best/all"):
        (folder / place).mkdir(parents=True)
    for path in maps:
        with netCDF4.Dataset(shutil.copyfile(day, path), "a") as copy:
            copy.date = path.stem
        (folder / "filled/best/all" / path.name).hardlink_to(path)
    return maps


def _write_tables(folder: Path, random: np.random.Generator) -> None:
    """Weather changes smoothly from field to field, as that of a coarse grid does."""
    shape = (len(YEAR.days), len(ZONES))
    et, slope = random.uniform(0, 10, shape), np.linspace(0.9, 1.1, len(ZONES))
    rain = random.exponential(8, shape[0]) * (random.random(shape[0]) < 0.25)
    daily = {"et_mm": et, "et_low_mm": 0.7 * et, "et_high_mm": 1.3 * et, "precipitation_mm": np.outer(rain, slope)}
    daily |= {"et0_mm": np.outer(random.uniform(1, 8, shape[0]), slope), "et_irrigation_mm": (et - 4).clip(0)}
    daily["observed"] = (random.random(shape) < 0.4).astype(float)
    cells, names = np.array([f"{code / 100:.2f}" for code in range(20_000)]), ZONES["zone"] + "," + ZONES["kind"]
    with (folder / "daily.csv").open("w") as file:
        print("zone", "kind", "date", *daily, sep=",", file=file)
        for number, day in enumerate(YEAR.days):
            values = (cells[np.round(100 * each[number]).astype(int)].tolist() for each in daily.values())
            print(*map(",".join, zip(names + f",{day}", *values, strict=True)), sep="\n", file=file)

    whole = ZONES.assign(**{name: values.sum(axis=0).round(2) for name, values in daily.items()})
    whole = whole.rename(columns={"observed": "observed_days"}).assign(
        start=YEAR.start, end=YEAR.end, days=365, area_ha=16.0, area_coverage=1.0, water_ha=0.0, synthetic="yes"
    )
    whole = whole.assign(
        volume_m3=160 * whole["et_mm"].round(), et_irrigation_m3=160 * whole["et_irrigation_mm"].round()
    )
    whole = whole.assign(et_over_et0=(whole["et_mm"] / whole["et0_mm"]).round(4), period="total")
    text = whole.assign(reason="", remarks="", transpiration_mm="", open_water_mm="").to_csv(index=False)
    parts = text.partition("\n")[2].replace(",total,", ",part,") * (12 + len(set(map(eight_days, YEAR.days))))
    (folder / "totals.csv").write_text(text + parts)
