# `etcore run --slurm`, or `snakemake --workflow-profile profiles/slurm`. See docs/clusters.md.
executor: slurm
jobs: 100 # cluster jobs at once
cores: 2 # in one cluster job
local-cores: 2 # on the login node, for searching and downloading
retries: 2 # each try asks for twice the memory and time
latency-wait: 60

# One cluster job makes four days, from layers to pictures, gathers the weather of 96, writes 32 filled days, or reads 25 sites.
groups: [grid_layers=days, map_et=days, plot_map=days, gather_weather=weather, sum_eight_days=eights, ground_reference=sites]
group-components: [days=4, weather=12, eights=4, sites=25]

# As in the default profile, which this one replaces.
scheduler: greedy
keep-going: true
rerun-incomplete: true
rerun-triggers: [mtime, params, input, software-env]
max-checksum-file-size: 50MB
