# Gordillo Salinas 2013 (MSc thesis, Colegio de Postgraduados): METRIC on the coast of Hermosillo, Sonora, in 2005.
# These are the thesis's own choices; docs/metric.md says where and why etcore's defaults differ.
# The scenes are downloaded, with no login. The station's hourly table is yours to bring; his came from AGROSON.
# So is the tower's; without one, remove `validation`.
format_version: 1
name: gordillo2013

period: {start: 2005-01-01, end: 2005-12-31}
region: {bbox: [-111.583, 28.610, -111.202, 29.020]} # his cut of path 35, row 40

sources:
  # Downloads are Level 2. For his own chain, add the `path` of Level-1 scenes.
  surface:
    kind: landsat
    satellites: [5]
    correction: tasumi
    dates: # his table 6; remove it to use every scene of the year
      [2005-03-10, 2005-03-26, 2005-04-11, 2005-04-27, 2005-05-13, 2005-06-14,
       2005-06-30, 2005-07-16, 2005-08-17, 2005-09-18, 2005-10-20, 2005-11-05]
  air: # Perico 2
    kind: station
    path: perico2.csv
    latitude: 28.9417
    longitude: -111.347
    elevation_m: 97
    wind_height_m: 1.5
    timezone: "-07:00"

models:
  metric:
    # The cold anchor's ET fraction is the crop coefficient of each scene's thirstiest crop (his section 6.2).
    # He chose the anchors by eye and does not print where, so they are found automatically. To place them:
    #   2005-03-10: {cold_fraction: 0.966, cold: {latitude: …, longitude: …}, hot: {latitude: …, longitude: …}}
    scenes:
      2005-03-10: {cold_fraction: 0.966}
      2005-03-26: {cold_fraction: 1.05}
      2005-04-11: {cold_fraction: 0.84}
      2005-04-27: {cold_fraction: 0.441}
      2005-05-13: {cold_fraction: 0.672}
      2005-06-14: {cold_fraction: 0.672}
      2005-06-30: {cold_fraction: 0.756}
      2005-07-16: {cold_fraction: 0.441}
      2005-08-17: {cold_fraction: 0.378}
      2005-09-18: {cold_fraction: 0.5922}
      2005-10-20: {cold_fraction: 0.546}
      2005-11-05: {cold_fraction: 0.546}

totals: {method: spline, max_gap_days: 70} # his first scene is 68 days into the year

sites:
  - {name: Vineyard tower, latitude: 28.9288, longitude: -111.3467}

validation: # his tables 8 to 12 are the scales `daily`, `monthly total` and `seasonal total`, which is the year
  window: 3
  sites:
    - name: Vineyard tower
      latitude: 28.9288
      longitude: -111.3467
      path: vineyard_tower.csv
      reference: tower
      closure: none # he reports no correction
      timezone: "-07:00"
