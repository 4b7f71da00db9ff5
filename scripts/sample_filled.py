from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
from etcore.stages.sample_filled import sample_filled

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    sample_filled,
    snakemake.log[0],
    walked=snakemake.params.walked,
    totals=[*snakemake.input.totals, *snakemake.input.whole],
    table=snakemake.output.table,
    **snakemake.params.settings,
)
