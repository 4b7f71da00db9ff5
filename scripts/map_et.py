from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
from etcore.stages.map_et import map_et

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    map_et,
    snakemake.log[0],
    layers=snakemake.input.layers,
    netcdf=snakemake.output.netcdf,
    geotiff=snakemake.output.get("geotiff") or None,
    **snakemake.params.settings,
)
