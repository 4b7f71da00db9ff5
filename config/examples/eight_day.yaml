# Potential and actual ET every 8 days at 250 m, beside MOD16, from SYNTHETIC files that the workflow writes itself.
# For a study of your own, remove the `path` of `surface`, `radiation` and `comparison` to download them.
# Every key is described in etcore's docs/config.md. Relative paths start at the study's folder.
format_version: 1
name: eight_day # results go to results/eight_day/

period: {start: 2012-11-16, end: 2013-01-08}
region: {bbox: [-60.0, -37.4, -59.0, -36.7]}
grid: {crs: "EPSG:32721", resolution: 250}

sources:
  surface: {kind: modis, products: 8day_250m, path: data/synthetic-8day/modis} # MOD11A2, MOD13Q1 and MCD43A3
  radiation: {kind: ceres, path: data/synthetic-8day/ceres} # or, with no login, `air: {kind: power}`
  soil: {kind: gleam, path: data/synthetic-8day/gleam} # leave out for potential ET alone
  comparison: {kind: mod16, path: data/synthetic-8day/mod16}

models:
  priestley_taylor: {}
  mod16: {}

sites:
  - {name: Azul, latitude: -36.8333, longitude: -59.8833}
  - {name: Tandil, latitude: -37.2333, longitude: -59.25}

validation: # against SYNTHETIC stations; remove this block, or list your own
  window: 3
  defaults: {path: "data/synthetic-8day/stations/{name}.csv", reference: water_balance, capacity_mm: 150, kc: ndvi}
  sites:
    - {name: Azul, latitude: -36.8333, longitude: -59.8833, elevation_m: 147}
    - {name: Tandil, latitude: -37.2333, longitude: -59.25, elevation_m: 175}

language: en # of report.html; `es` for Spanish
