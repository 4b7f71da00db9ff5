from typing import TYPE_CHECKING

from etcore.stages.gather_weather import gather_weather
from etcore.stages.job import run_stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

run_stage(
    gather_weather,
    snakemake.log[0],
    layers=list(snakemake.input.layers),
    manifests=list(snakemake.input.manifests),
    weather=snakemake.output.weather,
    **snakemake.params.settings,
    **snakemake.params.network,
)
