from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
from etcore.stages.note_history import note_history

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(note_history, snakemake.log[0], files=list(snakemake.input.files), marker=snakemake.output.marker)
