from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
from etcore.stages.record_anchors import record_anchors

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(record_anchors, snakemake.log[0], **snakemake.input, **snakemake.output)
