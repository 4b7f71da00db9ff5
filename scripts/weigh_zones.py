from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
from etcore.stages.weigh_zones import weigh_zones

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    weigh_zones,
    snakemake.log[0],
    lakes=snakemake.input.lakes,
    folder=snakemake.output.folder,
    **snakemake.params.settings,
)
