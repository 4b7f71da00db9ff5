from typing import TYPE_CHECKING

from etcore.stages.job import importing, run_stage

with importing():
    from etcore.stages.ground_reference import ground_reference

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    ground_reference,
    snakemake.log[0],
    samples=snakemake.input.samples or None,
    **snakemake.output,
    **snakemake.params.settings,
)
