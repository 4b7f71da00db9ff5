# Calvo 2019 (MSc thesis, Universidad Nacional de La Plata): Buenos Aires province, January 2013.
# These are the thesis's own choices; docs/methods.md says where and why etcore's defaults differ.
# The granules are downloaded, which needs an Earthdata login. `etcore check` tells their size.
# The stations' daily tables, from 2012 on, and the tower's are yours to bring; without them, remove `validation`.
#
# She compares daily with 16-day products. For that, run both, and put them side by side:
#   etcore run
#   etcore run --config name=calvo2019_16day "sources={surface: {products: 16day}}"
#   etcore compare results/calvo2019 results/calvo2019_16day -o both.csv
format_version: 1
name: calvo2019

period: {start: 2013-01-04, end: 2013-01-19} # she mapped the 4th, 6th to 9th, 13th and 19th
region: {bbox: [-63.4, -41.1, -56.6, -33.2]}
grid: {crs: "EPSG:5347", resolution: 1000} # POSGAR 2007 zone 5

sources:
  surface: # MOD11A1 and MOD09GA
    kind: modis
    satellite: terra
    products: daily # her other run is `16day`, which also needs MOD13A1 and MCD43A3
    albedo_over_cos_zenith: true
    max_lst_error_k: null
  air: {kind: mod07, level: calvo}
  cloud: # GOES-13's band 4, by way of merged IR; for her own source, order it from NOAA CLASS and add `path`
    kind: goes
    keep: region
    method: fixed
    threshold_k: 280.15 # fit for a pampas summer only: in winter it clouds over clear mornings

models:
  complementary:
    form: swir
    rsat: vegetation
    shortwave: calvo
    longwave: prata
    reflect_longwave: false

sensitivity: {samples: 300}

validation:
  window: 1 # the cell that holds the station
  defaults:
    path: stations/{name}.csv
    reference: water_balance # Thornthwaite–Mather, from FAO-56 reference ET and rain
    spin_up_days: 369 # from 1 January 2012
    # She does not print these three for each station. Give each its own; most lie among pasture.
    elevation_m: 100
    capacity_mm: 150
    cover: {pasture: 100}
  sites: # the soybean tower of her tables 6.1 and 6.2, and the stations of her table 3.2
    - {name: Balcarce tower, latitude: -37.75, longitude: -58.3, reference: tower, closure: none, timezone: "-03:00"}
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
