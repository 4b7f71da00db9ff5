"""How much of the disk a study's results will take."""

import math
from typing import NamedTuple

from etcore.config.study import Study
from etcore.models import model_named
from etcore.period import eight_days
from etcore.planning.plan import Plan


class Size(NamedTuple):
    """Of one kind of file, as measured on noisy land under few clouds. Water and cloud take less."""

    bytes_empty: int
    bytes_per_cell: float

    def of(self, cells: int) -> float:
        return self.bytes_empty + self.bytes_per_cell * cells


INPUT_LAYERS = Size(90_000, 14.5)
ONE_LAYER = Size(4_500, 0.8)
"""With its share of its netCDF file's header."""
GEOTIFF = Size(3_000, 1.7)
PICTURE, PICTURE_CELLS = Size(25_000, 0.5), 800_000
LAYERS_BESIDES_A_MODELS_OWN, LAYERS_FILLED, LAYERS_TOTAL = 3, 3, 5
LAYERS_OF_AN_INTERVAL = 5


def results_bytes(study: Study, plan: Plan) -> int:
    """An estimate for the maps, which are nearly all of the results, good to a factor of two."""
    cells, days = math.prod(plan.grid.shape), plan.period.days
    maps = sum(manifest.is_mapped for manifest in plan.manifests)
    totals = len({eight_days(day) for day in days}) + len({(day.year, day.month) for day in days}) + 1

    def map_of(layers: int) -> float:
        return layers * ONE_LAYER.of(cells) + GEOTIFF.of(cells) * (not study.is_scattered)

    picture = PICTURE.of(min(cells, PICTURE_CELLS)) * (study.figures.daily and not study.is_scattered)
    size = maps * INPUT_LAYERS.of(cells)
    for name, settings in study.models.chosen().items():
        gives = model_named(name).gives(settings)
        size += maps * (map_of(len(gives) + LAYERS_BESIDES_A_MODELS_OWN) + picture)
        if study.totals and "et_mm" in gives:
            more = LAYERS_OF_AN_INTERVAL * ("et_sd_mm" in gives)
            size += totals * map_of(LAYERS_TOTAL + more)
            size += len(days) * map_of(LAYERS_FILLED + more) * bool(study.totals.daily_maps)
    return round(size)
