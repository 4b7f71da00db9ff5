# Degano 2021 (doctoral thesis): potential and actual ET every 8 days at 250 m, at eight sites around the world.
# These are the thesis's own choices; docs/eight-day.md says where and why etcore's defaults differ.
# MODIS and CERES are downloaded, which needs an Earthdata login. `etcore check` tells their size.
# GLEAM is yours to bring: docs/weather.md says how.
format_version: 1
name: degano2021

period: {start: 2008-01-01, end: 2008-12-31} # six of her sites have this year; her records span 2001 to 2013
region: {around_sites: 3} # 3 × 3 cells at each site, so only their tiles are fetched

sources:
  surface: {kind: modis, satellite: terra, products: 8day_250m} # MOD11A2, MOD13Q1 and MCD43A3
  radiation: {kind: ceres} # about 95 MB a day; `air: {kind: power}` in its place needs 4 small tables a site
  soil: {kind: gleam, path: data/gleam} # each cell's extremes come from all the years in this folder
  comparison: {kind: mod16, product: MOD16A2GF} # hers was MOD16A2 of collection 6

models:
  priestley_taylor: {air: surface, soil_heat: moran}
  mod16: {}

sites: # her table 10, with the years that she scored
  - {name: IT-Tor, latitude: 45.84, longitude: 7.58} # 2008 to 2013
  - {name: US-Ne3, latitude: 41.18, longitude: -96.44} # 2001 to 2013
  - {name: SD-Dem, latitude: 13.28, longitude: 30.48} # 2005 to 2009
  - {name: BR-Sa3, latitude: -3.02, longitude: -54.97} # 2001 to 2004
  - {name: AU-Fog, latitude: -12.55, longitude: 131.31} # 2006 to 2008
  - {name: ZA-Kru, latitude: -25.02, longitude: 31.5} # 2001 to 2003, 2009 and 2010
  - {name: CN-Cng, latitude: 44.59, longitude: 123.51} # 2007 to 2010
  - {name: AR-Tan, latitude: -37.23, longitude: -59.25} # 2001 to 2013; a weather station

# To score the maps, bring the towers' FLUXNET2015 daily files and list them:
# validation:
#   window: 3
#   defaults: {path: "towers/{name}.csv", reference: tower}
#   sites:
#     - {name: IT-Tor, latitude: 45.84, longitude: 7.58}
