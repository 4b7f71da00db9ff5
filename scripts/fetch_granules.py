from typing import TYPE_CHECKING

from etcore.stages.job import importing, run_stage

with importing():
    from etcore.stages.fetch_granules import fetch_granules

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    fetch_granules,
    snakemake.log[0],
    manifest=snakemake.input.manifest,
    receipt=snakemake.output.receipt,
    **snakemake.params.network,
)
