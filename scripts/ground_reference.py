from typing import TYPE_CHECKING

from etcore.stages.ground_reference import ground_reference
from etcore.stages.job import run_stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    ground_reference,
    snakemake.log[0],
    samples=snakemake.input.samples or None,
    **snakemake.output,
    **snakemake.params.settings,
)
