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
  best: {} # the one to start with; it comes with a 90 % interval
  complementary: {form: swir, rsat: fixed} # the published model of Girolimetto and Calvo

# totals: {polygons: fields.geojson} # mm and m³ for each of your fields, districts or basins

language: en # of report.html; `es` for Spanish

sites: # sampled into sites.csv; or `sites: stations.csv`, with columns site, latitude and longitude
  - {name: Ezeiza, latitude: -34.8167, longitude: -58.5333}
  - {name: Bolívar, latitude: -36.2, longitude: -61.0667}
  - {name: Azul, latitude: -36.8333, longitude: -59.8833}
  - {name: Balcarce, latitude: -37.75, longitude: -58.3}
  - {name: Hilario Ascasubi, latitude: -39.3833, longitude: -62.6167}

sensitivity: {} # which inputs the model's result follows; leave out to skip

# The maps against the ground. These records are SYNTHETIC too, at the places of Calvo's 21 stations.
# For a study of your own, list your stations and towers here, or remove this block.
validation:
  window: 3 # the mean of 3 × 3 cells around each site
  defaults:
    path: data/synthetic-demo/stations/{name}.csv
    reference: water_balance # Thornthwaite–Mather, from FAO-56 reference ET and rain
    elevation_m: 100
    capacity_mm: 150
    cover: {first_soybean: 30, second_soybean: 10, maize: 15, pasture: 35, stubble: 10}
  sites:
    - {name: Balcarce tower, latitude: -37.75, longitude: -58.3, reference: tower, timezone: "-03:00"}
    - {name: San Fernando, latitude: -34.45, longitude: -58.5833}
    - {name: Las Flores Aero, latitude: -36.0333, longitude: -59.1333}
    - {name: San Miguel, latitude: -34.55, longitude: -58.7333}
    - {name: Ezeiza Aero, latitude: -34.8167, longitude: -58.5333}
    - {name: La Plata Aero, latitude: -34.9667, longitude: -57.9}
    - {name: Punta Indio (BA), latitude: -35.3667, longitude: -57.2833}
    - {name: Coronel Suárez Aero, latitude: -37.4333, longitude: -61.8833}
    - {name: Bolívar Aero, latitude: -36.2, longitude: -61.0667}
    - {name: Azul Aero, latitude: -36.8333, longitude: -59.8833}
    - {name: Olavarría Aero, latitude: -36.8833, longitude: -60.2167}
    - {name: Tandil Aero, latitude: -37.2333, longitude: -59.25}
    - {name: Dolores Aero, latitude: -36.35, longitude: -57.7333}
    - {name: Benito Juárez Aero, latitude: -37.7167, longitude: -59.7833}
    - {name: Villa Gesell Aero, latitude: -37.2333, longitude: -57.0167}
    - {name: Pigüé Aero, latitude: -37.6, longitude: -62.3833}
    - {name: Coronel Pringles Aero, latitude: -38.0167, longitude: -61.0333}
    - {name: Barrow INTA, latitude: -38.3167, longitude: -60.25}
    - {name: Balcarce INTA, latitude: -37.75, longitude: -58.3}
    - {name: Mar del Plata Aero, latitude: -37.9333, longitude: -57.5833}
    - {name: Hilario Ascasubi INTA, latitude: -39.3833, longitude: -62.6167}
    - {name: Bahía Blanca, latitude: -38.7336, longitude: -62.1669}
