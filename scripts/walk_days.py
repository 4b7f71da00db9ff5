from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
from etcore.stages.walk_days import walk_days

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    walk_days,
    snakemake.log[0],
    step=snakemake.params.step | {"lakes": snakemake.input.lakes},
    piece=snakemake.params.piece,
    zones=snakemake.input.zones,
    kept=snakemake.output.kept,
    passed_on=snakemake.output.passed_on,
)
