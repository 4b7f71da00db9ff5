from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
from etcore.stages.note_soil import note_soil

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(note_soil, snakemake.log[0], marker=snakemake.output.marker, **snakemake.params.settings)
