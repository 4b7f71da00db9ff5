from typing import TYPE_CHECKING

from etcore.stages.analyse_sensitivity import analyse_sensitivity
from etcore.stages.job import run_stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    analyse_sensitivity,
    snakemake.log[0],
    maps=list(snakemake.input.maps),
    layers=list(snakemake.input.layers),
    settings=snakemake.params.settings,
    **snakemake.output,
)
