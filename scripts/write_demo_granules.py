from typing import TYPE_CHECKING

from etcore.stages.job import importing, run_stage

with importing():
    from etcore.demo.examples import write_example

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(write_example, snakemake.log[0], folder=snakemake.output.folder, sites=snakemake.params.sites)
