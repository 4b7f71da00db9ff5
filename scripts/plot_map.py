from typing import TYPE_CHECKING

from etcore.stages.job import importing, run_stage

with importing():
    from etcore.stages.plot_map import plot_map

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    plot_map,
    snakemake.log[0],
    netcdf=snakemake.input.netcdf,
    picture=snakemake.output.picture,
    **snakemake.params.settings,
)
