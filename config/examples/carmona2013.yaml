# Carmona 2013 (PhD thesis, Universitat de València): net radiation around Tandil, Argentina, from Landsat.
# These are the thesis's own choices; docs/net-radiation.md says where etcore's defaults differ.
# The scenes are downloaded, with no login. The table of radiation, temperature and humidity is yours to bring.
format_version: 1
name: carmona2013

period: {start: 2008-11-16, end: 2013-01-06} # he mapped these two days, and 14 and 22 January 2010
region: {bbox: [-59.7, -37.5, -58.8, -37.1]} # around his sites, in path 225, row 86

sources:
  # Downloads are Level 2. For his own chain, add the `path` of Level-1 scenes, and each date's `thermal_by_date`.
  surface: {kind: landsat, satellites: [5, 7], correction: dark_object, max_cloud_pct: 10}
  air: {kind: station, path: tandil.csv, latitude: -37.3167, longitude: -59.0833, elevation_m: 214, timezone: "-03:00"}

models:
  net_radiation: {case: 2a, longwave: carmona} # shortwave is measured, and longwave is his model MLRM-1

sites: # his table 5.1
  - {name: Grassland, latitude: -37.3167, longitude: -59.0833}
  - {name: Soybean, latitude: -37.2333, longitude: -59.5667}
  - {name: Maize, latitude: -37.2833, longitude: -58.95}
