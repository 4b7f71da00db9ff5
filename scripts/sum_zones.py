from typing import TYPE_CHECKING

from etcore.stages.job import importing, run_stage

with importing():
    from etcore.stages.sum_zones import sum_zones

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    sum_zones,
    snakemake.log[0],
    totals=[snakemake.input.whole, *snakemake.input.parts],
    table=snakemake.output.table,
    **snakemake.params.settings,
)
