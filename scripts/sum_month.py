from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
from etcore.stages.sum_month import sum_month

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    sum_month,
    snakemake.log[0],
    steps=snakemake.params.steps,
    lakes=snakemake.input.lakes,
    min_coverage=snakemake.params.min_coverage,
    netcdf=snakemake.output.netcdf,
    geotiff=snakemake.output.get("geotiff") or None,
)
