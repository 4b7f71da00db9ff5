from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
from etcore.stages.write_report import write_report

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    write_report,
    snakemake.log[0],
    study=snakemake.params.settings,
    maps=list(snakemake.input.maps),
    filled=list(snakemake.input.filled),
    notes=snakemake.input.notes,
    page=snakemake.output.page,
)
