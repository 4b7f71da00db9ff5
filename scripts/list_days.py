from typing import TYPE_CHECKING

from etcore.stages.job import run_stage
from etcore.stages.list_days import list_days

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    list_days,
    snakemake.log[0],
    maps=list(snakemake.input.maps),
    notes=snakemake.input.notes,
    table=snakemake.output.table,
)
