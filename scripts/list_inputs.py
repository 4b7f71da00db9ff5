from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
from etcore.stages.list_inputs import list_inputs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(list_inputs, snakemake.log[0], marker=snakemake.output.marker, **snakemake.params.settings)
