from typing import TYPE_CHECKING

from etcore.demo.examples import write_example
from etcore.stages.job import run_stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(write_example, snakemake.log[0], folder=snakemake.output.folder, sites=snakemake.params.sites)
