from typing import TYPE_CHECKING

from etcore.stages.find_lakes import find_lakes
from etcore.stages.job import run_stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    find_lakes,
    snakemake.log[0],
    maps=list(snakemake.input.maps),
    excluded=snakemake.params.excluded,
    marker=snakemake.output.marker,
)
