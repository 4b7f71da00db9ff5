from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
from etcore.stages.sum_zones import sum_zones

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    sum_zones,
    snakemake.log[0],
    totals=[snakemake.input.whole, *snakemake.input.parts],
    walked=list(snakemake.input.walked),
    zones=snakemake.input.zones,
    min_coverage=snakemake.params.min_coverage,
    table=snakemake.output.table,
    daily=snakemake.output.daily,
)
