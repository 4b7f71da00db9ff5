"""Small synthetic studies, and two ways to run one."""

import re
import subprocess
import sys
from datetime import date, datetime, time, timedelta
from pathlib import Path
from unittest import mock

import numpy as np
import rasterio
import yaml

from benchmarks.stages import mapped_days
from etcore.archive.catalog import Catalog
from etcore.config.checking import checked
from etcore.config.study import Study
from etcore.demo import modis_tiles, viirs_tiles
from etcore.demo.modis_swaths import swath_over, write_soundings
from etcore.flags import GAP_BITS
from etcore.planning.plan import plan_study
from etcore.store import rounding

DAY = date(2013, 1, 4)
BOX = [-60.2, -36.2, -60.0, -36.0]
WIDER = [-60.3, -36.3, -59.9, -35.9]
CROP = (0.05, 0.35, 0.03, 0.07, 0.33, 0.2, 0.09)
RUN = [sys.executable, "-m", "etcore", "run"]
VIIRS = {"kind": "viirs", "path": "viirs"}
AIR = {"air_temperature_c": 25, "dew_point_c": 14, "pressure_kpa": 100}
_PARSED_CODE = {}


def at(utc_h, day=DAY):
    return datetime.combine(day, time()) + timedelta(hours=utc_h)


def write_modis(day=DAY, box=WIDER, prefix="MOD", lst_k=305.0, view_time_h=10.5, **more):
    """Uniform cropland. Gives the temperature granules."""
    written = []
    for tile in modis_tiles.tiles_over(box):
        modis_tiles.write_reflectance(Path("modis"), tile, day, bands=CROP, product=f"{prefix}09GA")
        layers = {"lst_k": lst_k, "view_time_h": view_time_h, "product": f"{prefix}11A1"}
        written.append(modis_tiles.write_temperature(Path("modis"), tile, day, **layers, **more))
    return written


def publish_modis(archives, *more, **changes):
    write_modis(*more, **changes)
    archives.publish("modis")


def write_viirs(day=DAY, box=WIDER, prefix="VJ1", flags=(), **changes):
    """Uniform cropland. Gives the temperature granules."""
    written, layers = [], {"lst_k": 308.0, "view_time_h": 13.5, "swaths_utc_h": [17.5]} | changes
    for tile in modis_tiles.tiles_over(box):
        viirs_tiles.write_reflectance(Path("viirs"), tile, day, bands=CROP, flags=flags, prefix=prefix)
        written.append(viirs_tiles.write_temperature(Path("viirs"), tile, day, prefix=prefix, **layers))
    return written


def write_air(start=None, box=WIDER, **given):
    air = {"air_temperature_k": 298.15, "dew_point_k": 287.15, "pressure_kpa": 99.0} | given
    return write_soundings(Path("mod07"), start or at(14.5), swath_over(box, cell_km=5, tilt_deg=12), **air)


def write_geotiff(path, values, crs="EPSG:4326", corner=(-60.2, -36.0), cell=0.02, names=None, tags=None, **profile):
    values = np.asarray(values)
    bands = values.reshape(-1, *values.shape[-2:])
    layout = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    transform = rasterio.Affine(cell, 0, corner[0], 0, -cell, corner[1])
    with rasterio.open(
        path, "w", "GTiff", dtype=values.dtype, crs=crs, transform=transform, **layout, **profile
    ) as file:
        file.write(bands)
        file.update_tags(**tags or {})
        if names:
            file.descriptions = names
    return Path(path)


def config(days=1, *, air=None, cloud=None, surface=None, **changes):
    """MODIS surface over BOX, with constant air unless a source is given."""
    sources = {"surface": {"kind": "modis", "path": "modis"} | (surface or {}), "air": air, "cloud": cloud}
    return {
        "name": "test",
        "period": {"start": DAY, "end": DAY + timedelta(days - 1)},
        "region": {"bbox": BOX},
        "grid": {"crs": "EPSG:4326", "resolution": 0.01},
        "sources": sources,
        "constants": {} if air else AIR,
        "totals": None,
        "figures": {"report": False},
    } | changes


def downloading(archives, days=1, **changes):
    """Like `config`, with every source that is given taken from the stand-in archives."""
    surface, archive = {"path": None} | changes.pop("surface", {}), archives.settings(**changes.pop("archive", {}))
    return config(days, surface=surface, archive=archive, **changes)


def save(given):
    Path("config").mkdir(exist_ok=True)
    Path("config/config.yaml").write_text(yaml.safe_dump(given))


def result_bytes():
    results = Path("results/test")
    return {path: path.read_bytes() for path in [*results.glob("daily/*/*"), *results.glob("*.csv")]}


def errors(printed):
    return [line for line in printed.splitlines() if line.startswith("error: ")]


def unrounded():
    """Within it, this process stores every digit, so that a test can hold a reader or a formula to all of them."""
    return mock.patch.multiple(rounding, BY_UNIT={}, INPUT_FRACTION=0)


def run_stages(given, model=None):
    with unrounded():
        maps = list(mapped_days(given, Path("results"), model))
    for mapped in maps:
        assert_every_gap_explained(mapped)
    return maps


def run_day(given, model=None):
    (mapped,) = run_stages(given, model)
    return mapped


def notes(given):
    """What planning says of a study."""
    return "\n".join(plan_study(checked(Study, given, origin="config"), Catalog()).notes)


def assert_every_gap_explained(mapped):
    np.testing.assert_array_equal(np.isnan(mapped[mapped.main_layer]), mapped.flag & GAP_BITS > 0)


def has(mapped, bit):
    return (mapped.flag.values & bit) > 0


def lend_parsed_code():
    """Gives this study what earlier runs worked out of etcore's source, by its hash. That saves it 1.4 s of CPU."""
    for path, content in _PARSED_CODE.items():
        if not path.exists():
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(content)


def _keep_parsed_code():
    for path in Path(".snakemake").glob("etcore-code-*.json"):
        _PARSED_CODE[path] = max(_PARSED_CODE.get(path, b""), path.read_bytes(), key=len)


def run_workflow(given=None, *words, code=0, verbose=True, cores=1):
    """`etcore run` in the current folder. Gives what it printed. Each core costs a worker's start."""
    if given is not None:
        save(given)
    command = [*RUN, f"--cores={cores}", *["--verbose"] * verbose, *words]
    lend_parsed_code()
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
    _keep_parsed_code()
    assert done.returncode == code, done.stdout
    assert not re.search("Traceback|a fault in etcore", done.stdout), done.stdout
    return done.stdout


def jobs_run(printed):
    """The jobs that finished, without the target rule: each rule's name, with the day of the month if it has one."""
    days = dict(re.findall(r"^Job (\d+): .* of \d{4}-\d\d-(\d\d)", printed, re.MULTILINE))
    finished = re.findall(r"Finished jobid: (\d+) \(Rule: (\w+)\)", printed)
    return sorted(f"{rule} {days.get(number, '')}".strip() for number, rule in finished if rule != "all")


def jobs_of(*days, rules=("fetch_granules", "grid_layers", "map_et", "plot_map"), also=("list_days",)):
    return sorted([*(f"{rule} {day:02d}" for rule in rules for day in days), *also])
