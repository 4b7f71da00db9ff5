from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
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
