from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
from etcore.stages.sum_months import sum_months

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    sum_months,
    snakemake.log[0],
    months=list(snakemake.input.months),
    min_coverage=snakemake.params.min_coverage,
    netcdf=snakemake.output.netcdf,
    geotiff=snakemake.output.get("geotiff") or None,
)
