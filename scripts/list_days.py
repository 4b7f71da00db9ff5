from typing import TYPE_CHECKING

from etcore.stages.job import importing, run_stage

with importing():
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
