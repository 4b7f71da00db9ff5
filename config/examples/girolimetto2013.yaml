# Girolimetto and Venturini 2013 (Revista de Teledetección): the Southern Great Plains, from Aqua.
# Their result is the flux at the overpass, `latent_heat_wm2`, so there is no cloud source.
# They took reflectance at the top of the atmosphere from MYD02; etcore takes it at the ground from MYD09GA.
# The granules are downloaded, which needs an Earthdata login. `etcore check` tells their size.
format_version: 1
name: girolimetto2013

period: {start: 2011-06-05, end: 2011-06-05} # their other days: 2009-06-05, 2010-06-01 and 2010-06-04
region: {bbox: [-99.5, 34.5, -95.5, 38.5]}
grid: {crs: "EPSG:32614", resolution: 1000} # UTM zone 14N

sources:
  surface: {kind: modis, satellite: aqua, max_lst_error_k: null} # MYD11A1 and MYD09GA
  air: {kind: mod07, level: girolimetto} # MYD07_L2 at 950 hPa

models:
  complementary:
    form: swir
    rsat: fixed # their check on it is `water`, the mean where NDVI < 0
    rsat_value: 0.06
