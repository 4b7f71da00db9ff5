from typing import TYPE_CHECKING

from etcore.stages.follow_root_zone import follow_root_zone
from etcore.stages.job import run_stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    follow_root_zone,
    snakemake.log[0],
    given=snakemake.params.settings["given"] | {"maps": list(snakemake.input.maps)},
    stretches=snakemake.params.settings["stretches"],
    capacity_mm=snakemake.params.settings["capacity_mm"],
    folder=snakemake.output.folder,
)
