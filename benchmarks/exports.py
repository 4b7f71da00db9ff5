"""A season of Flemish fields from Earth Engine's own netCDF exports, against the same pixels as the agencies' scenes.

python -m benchmarks.exports
"""

import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.real_data import DATA

FLANDERS = DATA / "series/flanders_2018"
MOST_DIFFERENCE = 0.05
STUDY = """\
name: flanders
period: {start: 2018-04-01, end: 2018-10-31}
models: {best: {}}
totals: {polygons: fields.geojson, lead_in_days: 240}
figures: {daily: false, report: false}
sources:
"""
EXPORTS = """\
  air: {kind: grid, path: AgERA5_DAILY_1000m_00002806639B424A_32631_2017-08-01_2018-11-30.nc}
  surface:
    - kind: rasters
      layers: {blue: {file: S2*_10m*, variable: B02}, green: {file: S2*_10m*, variable: B03},
        red: {file: S2*_10m*, variable: B04}, nir: {file: S2*_20m*, variable: B8A},
        swir1640: {file: S2*_20m*, variable: B11}, swir2130: {file: S2*_20m*, variable: B12}}
      mask: {file: S2*_20m*, variable: SCL, codes: scl}
    - kind: rasters
      layers: {blue: {file: L8_SR*, variable: B02}, green: {file: L8_SR*, variable: B03},
        red: {file: L8_SR*, variable: B04}, nir: {file: L8_SR*, variable: B05}, swir1640: {file: L8_SR*, variable: B06},
        swir2130: {file: L8_SR*, variable: B07}, lst_k: {file: L8_L2*, variable: ST-B10}}
      mask: {file: L8_L2*, variable: QA-PIXEL, codes: qa_pixel}
constants: {elevation_m: 20}
"""
SCENES = """\
  air: {kind: station, path: agera5.csv, latitude: 50.816, longitude: 3.024, elevation_m: 20, wind_height_m: 10}
  surface: [{kind: sentinel2, path: s2}, {kind: landsat, path: l8}]
"""


def field_totals(folder: Path, sources: str) -> "pd.Series[float]":
    """Each field's ET from April to October, mm, from a run in this folder."""
    (folder / "config").mkdir(parents=True)
    (folder / "config/config.yaml").write_text(STUDY + sources)
    for path in FLANDERS.iterdir():
        (folder / path.name).symlink_to(path.resolve())
    subprocess.run([sys.executable, "-m", "etcore", "run", "--cores", "1"], cwd=folder, check=True)
    totals = pd.read_csv(folder / "results/flanders/periods/best/totals.csv")
    return totals.query("period == 'total'").set_index("zone")["et_mm"]


def main() -> None:
    with tempfile.TemporaryDirectory() as work, tarfile.open(FLANDERS / "scenes.tar.xz") as scenes:
        scenes.extractall(Path(work, "scenes"), filter="data")
        runs = {"exports": EXPORTS, "scenes": SCENES}
        table = pd.DataFrame({name: field_totals(Path(work, name), sources) for name, sources in runs.items()})
    table["difference"] = table["exports"] / table["scenes"] - 1
    print(table.round(3).to_string())
    worst = table["difference"].abs().max(skipna=False)
    print(f"{len((STUDY + EXPORTS).splitlines())} lines of config; the largest difference is {worst:.1%}")
    sys.exit(not worst <= MOST_DIFFERENCE)


if __name__ == "__main__":
    main()
