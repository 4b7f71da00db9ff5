from typing import TYPE_CHECKING

from etcore.stages.find_ndvi_floor import find_ndvi_floor
from etcore.stages.job import run_stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    find_ndvi_floor,
    snakemake.log[0],
    maps=list(snakemake.input.maps),
    year=snakemake.params.year,
    floor=snakemake.output.floor,
)
