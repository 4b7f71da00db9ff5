from typing import TYPE_CHECKING

from etcore.demo.week import write_week
from etcore.stages.job import run_stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(write_week, snakemake.log[0], folder=snakemake.output.folder, sites=snakemake.params.sites)
