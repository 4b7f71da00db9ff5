from typing import TYPE_CHECKING

from etcore.stages.job import importing, run_stage

with importing():
    from etcore.stages.record_anchors import record_anchors

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(record_anchors, snakemake.log[0], **snakemake.input, **snakemake.output)
