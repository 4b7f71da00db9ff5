from typing import TYPE_CHECKING

from etcore.stages.fetch_granules import fetch_granules
from etcore.stages.job import run_stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    fetch_granules,
    snakemake.log[0],
    manifest=snakemake.input.manifest,
    receipt=snakemake.output.receipt,
    **snakemake.params.network,
)
