from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
from etcore.stages.sum_eight_days import sum_eight_days

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    sum_eight_days,
    snakemake.log[0],
    pieces=list(snakemake.input.pieces),
    lakes=snakemake.input.lakes,
    netcdf=snakemake.output.netcdf,
    geotiff=snakemake.output.get("geotiff") or None,
    daily_folder=snakemake.output.get("days") or None,
)
