from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
from etcore.stages.sum_eight_days import sum_eight_days

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    sum_eight_days,
    snakemake.log[0],
    given=snakemake.params.settings["given"] | {"maps": list(snakemake.input.maps)},
    period=snakemake.params.settings["period"],
    netcdf=snakemake.output.netcdf,
    geotiff=snakemake.output.get("geotiff") or None,
    daily_folder=snakemake.output.get("days") or None,
    zones=snakemake.params.zones and snakemake.params.zones | {"file": snakemake.output.zones},
)
