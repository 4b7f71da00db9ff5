# The demo: a week over Buenos Aires province, from SYNTHETIC granules that the workflow writes itself.
# For a study of your own, change the name, period and region. Then point each `path` at your files,
# or remove it to have them downloaded.
# Every key is described in etcore's docs/config.md. Relative paths start at the study's folder.
format_version: 1
name: demo # results go to results/demo/

period: {start: 2013-01-04, end: 2013-01-10} # local solar days, both included

region:
  bbox: [-63.4, -39.6, -56.5, -33.8] # west, south, east, north; or `file: basin.geojson`

grid: {crs: "EPSG:5347", resolution: 1000} # POSGAR 2007 zone 5; leave out to keep MODIS's own grid

sources:
  surface: {kind: modis, path: data/synthetic-demo/modis} # MOD11A1 and MOD09GA
  air: {kind: mod07, path: data/synthetic-demo/mod07}
  cloud: {kind: goes, path: data/synthetic-demo/goes} # leave out for clear-sky ET only

# A layer that you have no file for can be a constant. The maps then say so.
# constants: {air_temperature_c: 25, relative_humidity_pct: 55, elevation_m: 100}

models:
  complementary: {form: swir, rsat: fixed}

sites: # sampled into sites.csv; or `sites: stations.csv`, with columns site, latitude and longitude
  - {name: Ezeiza, latitude: -34.8167, longitude: -58.5333}
  - {name: Bolívar, latitude: -36.2, longitude: -61.0667}
  - {name: Azul, latitude: -36.8333, longitude: -59.8833}
  - {name: Balcarce, latitude: -37.75, longitude: -58.3}
  - {name: Hilario Ascasubi, latitude: -39.3833, longitude: -62.6167}
