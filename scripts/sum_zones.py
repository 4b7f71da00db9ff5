from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
from etcore.stages.sum_zones import sum_zones

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    sum_zones,
    snakemake.log[0],
    totals=[snakemake.input.whole, *snakemake.input.parts],
    days=list(snakemake.input.days),
    weather=list(snakemake.input.weather),
    table=snakemake.output.table,
    daily=snakemake.output.daily,
    **snakemake.params.settings,
)
