from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
from etcore.stages.sum_month import sum_month

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    sum_month,
    snakemake.log[0],
    given=snakemake.params.settings["given"] | {"maps": list(snakemake.input.maps)},
    period=snakemake.params.settings["period"],
    parts=list(snakemake.input.parts),
    netcdf=snakemake.output.netcdf,
    geotiff=snakemake.output.get("geotiff") or None,
)
