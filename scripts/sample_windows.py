from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
from etcore.stages.sample_windows import sample_windows

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    sample_windows,
    snakemake.log[0],
    maps=list(snakemake.input.maps),
    layers=list(snakemake.input.layers),
    **snakemake.output,
    **snakemake.params.settings,
)
