from typing import TYPE_CHECKING

from etcore.stages.job import importing, run_stage

with importing():
    from etcore.stages.plot_validation import plot_validation

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(plot_validation, snakemake.log[0], **snakemake.input, **snakemake.output)
