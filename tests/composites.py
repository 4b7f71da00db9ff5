"""Synthetic 8-day granules, and studies of them."""

from datetime import date
from pathlib import Path

from etcore.demo import modis_tiles
from etcore.period import eight_days
from tests.studies import BOX, WIDER, config

FIRST = date(2013, 1, 1)
SKY = {"shortwave_daily_wm2": 300, "longwave_daily_wm2": 350, "pressure_kpa": 100}
POTENTIAL_MM = 5.02
"""Of `write_period` under SKY, by hand. Emissivity is 1.0094 + 0.047 ln 0.7 = 0.9926, so net radiation is
0.8 × 300 + 0.9926 × (350 − 429.43) = 161.2 W/m². At 21.8 °C, FAO-56's tables give Δ 0.159, γ 0.0665 and λ 2.45."""


def write_period(start=FIRST, box=WIDER, lst_k=305.0, night_k=285.0):
    for tile in modis_tiles.tiles_over(box):
        folder, temperatures = Path("modis"), {"lst_k": lst_k, "night_k": night_k, "view_time_h": 10.5}
        modis_tiles.write_temperature(folder, tile, start, **temperatures, product="MOD11A2")
        modis_tiles.write_vegetation(folder, tile, start, ndvi=0.7, product="MOD13Q1")
        modis_tiles.write_albedo(folder, tile, eight_days(start).middle, black_sky=0.2, white_sky=0.2)


def write_mod16(day=FIRST, **more):
    tiles, rates = modis_tiles.tiles_over(WIDER), {"et_mm": 3, "potential_mm": 7} | more
    return [modis_tiles.write_mod16(Path("mod16"), tile, eight_days(day), **rates) for tile in tiles]


def composites(start=FIRST, end=None, box=BOX, sources=None, **changes):
    return (
        config()
        | {
            "period": {"start": start, "end": end or start},
            "region": {"bbox": box},
            "sources": {"surface": {"kind": "modis", "products": "8day_250m", "path": "modis"}} | (sources or {}),
            "constants": SKY,
            "models": {"priestley_taylor": {}},
        }
        | changes
    )
