"""What the tables of 500 and of 5,000 fields cost over a year, from synthetic sums of their days and totals."""

import json
from datetime import date
from pathlib import Path

import numpy as np

from benchmarks.speed.running import cost_of
from etcore.files import write_text
from etcore.grid.regular import Grid, unproject
from etcore.layers.stack import Stack
from etcore.period import Period, steps_of_walk
from etcore.planning.input_state import InputState
from etcore.planning.spans import Spans
from etcore.series import zone_days, zone_totals
from etcore.store.arrays_file import write_arrays
from etcore.store.map_writer import writing_map

GRID = Grid("EPSG:32631", 320_000, 4_000_000, 100, -100, 200, 200)
YEAR = Period(date(2021, 1, 1), date(2021, 12, 31))
JOB = """
from pathlib import Path
from etcore.series.settings import Totals
from etcore.stages.sum_zones import sum_zones
from etcore.stages.weigh_zones import weigh_zones
weigh_zones(lakes=Path("total.nc"), sites=[], settings=Totals(polygons="{fields}.geojson"), folder=Path("zones"))
sum_zones(
    totals=[Path("total.nc"), *sorted(Path().glob("*_2021*.nc"))][:{totals}],
    walked=sorted(Path().glob("{fields}/2021-*/0"))[:{steps}],
    zones=Path("zones"), min_coverage=0.8, table=Path("totals.csv"), daily=Path("daily.csv"),
)
"""


def measure(folder: Path) -> dict[str, float]:
    _write_year(folder)
    for count in (500, 5000):
        _write_fields(folder / f"{count}.geojson", count)
        _write_walk(folder / str(count), count)
    few, short, many = (
        cost_of(folder, "-c", JOB.format(fields=fields, steps=steps, totals=totals))
        for fields, steps, totals in ((500, 12, 59), (5000, 1, 6), (5000, 12, 59))
    )
    return {
        "fields_500_cpu_s": few.cpu_s,
        "fields_5000_cpu_s": many.cpu_s,
        "fields_tenfold_time": many.cpu_s / few.cpu_s,
        "fields_peak_gb_32_days": short.peak_gb,
        "fields_peak_gb_year": many.peak_gb,
        "fields_daily_mb": (folder / "daily.csv").stat().st_size / 1e6,
    }


def _write_year(folder: Path) -> None:
    spans, values = Spans(InputState(period=YEAR)), np.random.default_rng(0).random(GRID.shape, np.float32)
    names = {"8day": spans.eights()["day"], "month": spans.months()["month"]}
    totals = {"total": YEAR} | {f"{kind}_{name}": spans.named(name) for kind, own in names.items() for name in own}
    for name, period in totals.items():
        with writing_map(folder / f"{name}.nc", period, GRID) as file:
            layers = dict.fromkeys(zone_totals.MEANS[:10], values)
            file.write(slice(None), Stack(np.zeros(GRID.shape, np.int32), layers))


def _write_walk(folder: Path, fields: int) -> None:
    for step in steps_of_walk(YEAR):
        depths = np.random.default_rng(0).uniform(0, 5e4, (len(step.days), 1 + fields))
        sums = dict.fromkeys(zone_days.COLUMNS, depths) | {
            f"with_{name}": 0 * depths + 5e4 for name in zone_days.COLUMNS
        }
        about = {"days": [day.toordinal() for day in step.days], "zones": np.arange(1 + fields)}
        write_arrays(folder / f"{step.start}/0" / zone_days.ZONE_DAYS, sums | about)


def _write_fields(path: Path, count: int) -> None:
    """Round fields of 5 ha, side by side."""
    angles, features = np.linspace(0, 2 * np.pi, 25), []
    for row, column in (divmod(number, 71) for number in range(count)):
        x, y = GRID.x0 + 280 * column + 140 + 126 * np.cos(angles), GRID.y0 - 280 * row - 140 + 126 * np.sin(angles)
        outline = {"type": "Polygon", "coordinates": [np.column_stack(unproject(GRID.crs, x, y)).round(6).tolist()]}
        features.append({"type": "Feature", "properties": {"name": f"Field {row}-{column}"}, "geometry": outline})
    write_text(path, json.dumps({"type": "FeatureCollection", "features": features}))
