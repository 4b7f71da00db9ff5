from typing import TYPE_CHECKING

from etcore.stages.grid_layers import grid_layers
from etcore.stages.job import run_stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    grid_layers,
    snakemake.log[0],
    manifest=snakemake.input.manifest,
    receipt=snakemake.input.receipt or None,
    layers=snakemake.output.layers,
    code=snakemake.params.code,
    **snakemake.params.settings,
    **snakemake.params.network,
)
