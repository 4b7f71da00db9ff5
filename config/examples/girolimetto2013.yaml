# Girolimetto and Venturini 2013 (Revista de Teledetección): the Southern Great Plains, from Aqua.
# Their result is the flux at the overpass, `latent_heat_wm2`, so there is no cloud source.
# Their σ is the layer `surface_humidity`. docs/methods.md says what gives each of their figures and tables.
# The granules are downloaded, which needs an Earthdata login. `etcore check` tells their size.
format_version: 1
name: girolimetto2013

period: {start: 2011-06-05, end: 2011-06-05} # their other days: 2009-06-05, 2010-06-01 and 2010-06-04
region: {bbox: [-99.5, 34.5, -95.5, 38.5]}
grid: {crs: "EPSG:32614", resolution: 1000} # UTM zone 14N

sources:
  surface: # MYD11A1, and MYD021KM for NDVI and the 2.13 µm band at the top of the atmosphere
    kind: modis
    satellite: aqua
    products: level1b
    max_lst_error_k: null
  air: {kind: mod07, level: girolimetto} # MYD07_L2 at 950 hPa

models:
  complementary:
    form: swir
    rsat: fixed # their check on it is `water`, the mean where NDVI < 0
    rsat_value: 0.06

# To score the flux as they did, bring the half hours of ARM's Bowen ratio stations and list them:
# validation:
#   defaults: {path: "towers/{name}.csv", reference: tower, closure: none, timezone: UTC}
#   sites:
#     - {name: E13, latitude: 36.605, longitude: -97.485}
