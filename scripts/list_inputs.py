from typing import TYPE_CHECKING

from etcore.stages.job import importing, run_stage

with importing():
    from etcore.stages.list_inputs import list_inputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(list_inputs, snakemake.log[0], marker=snakemake.output.marker, **snakemake.params.settings)
