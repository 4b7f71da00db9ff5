from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
from etcore.stages.sample_sites import sample_sites

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    sample_sites,
    snakemake.log[0],
    maps=list(snakemake.input.maps),
    table=snakemake.output.table,
    **snakemake.params.settings,
)
