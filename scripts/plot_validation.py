from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
from etcore.stages.plot_validation import plot_validation

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(plot_validation, snakemake.log[0], **snakemake.input, **snakemake.output)
