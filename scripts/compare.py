from pathlib import Path
from typing import TYPE_CHECKING

from etcore.stages.compare import compare
from etcore.stages.job import run_stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    compare,
    snakemake.log[0],
    samples=snakemake.input.samples,
    inputs=snakemake.input.inputs,
    ground=Path(snakemake.input.ground[0]).parent,
    filled=snakemake.input.get("filled") or None,
    **snakemake.output,
    **snakemake.params.settings,
)
