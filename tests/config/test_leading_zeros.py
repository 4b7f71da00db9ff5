"""YAML takes a number with a leading zero as octal, which no user means."""

from etcore.config.loading import load_study

CONFIG = """
format_version: 1
name: zeros
period: {start: 2023-11-01, end: 2023-11-30}
region: {bbox: [-69, -34, -68, -33]}
sources:
  surface: {kind: landsat}
  air: {kind: station, path: a.csv, latitude: -33, longitude: -69, elevation_m: 0750, station: 0123, timezone: -0300}
totals: {lead_in_days: 060, polygons: fields.kml, layer: 007, irrigation: {capacity_mm: 0150}}
"""


def test_numbers_stay_decimal_and_names_keep_their_zeros(tmp_path):
    (path := tmp_path / "config.yaml").write_text(CONFIG)
    study = load_study([path])
    air, totals = study.sources.air, study.totals
    assert (air.elevation_m, totals.lead_in_days, totals.irrigation.capacity_mm) == (750, 60, 150)
    assert (air.station, totals.layer, air.timezone) == ("0123", "007", "-0300")
