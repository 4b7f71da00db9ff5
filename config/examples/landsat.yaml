# A summer of METRIC over an irrigated valley, from SYNTHETIC Landsat scenes that the workflow writes itself.
# For a study of your own, point `surface.path` at your scenes, or remove it and give a `region` to download them.
# Every key is described in etcore's docs/config.md. Relative paths start at the study's folder.
format_version: 1
name: landsat # results go to results/landsat/

period: {start: 2023-10-27, end: 2024-03-03}

# region: {bbox: [-68.89, -33.04, -68.81, -32.99]} # west, south, east, north; left out: the whole scenes

sources:
  surface: {kind: landsat, path: data/synthetic-landsat/scenes} # folders or tar bundles, Level 1 or 2
  air: # hourly temperature, humidity, wind and radiation; with rain, the hot anchor allows for wet soil
    kind: station
    path: data/synthetic-landsat/station.csv
    latitude: -33.015
    longitude: -68.85
    elevation_m: 920
    wind_height_m: 2
    timezone: "-03:00"
    stamp: end
  # terrain: {path: dem.tif} # for slope, aspect and lapse rate

models:
  metric: {}
  # To set a scene's anchors yourself:
  # metric:
  #   scenes:
  #     2023-11-28: {cold: {latitude: -33.003, longitude: -68.877}, cold_fraction: 1.0}

totals:
  polygons: data/synthetic-landsat/fields.geojson # mm and m³ for each, in periods/metric/totals.csv

figures: {max_et_mm: 10}
language: en # of report.html; `es` for Spanish
