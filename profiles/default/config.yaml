# Snakemake reads this profile by itself. Command-line arguments overrule it.
cores: all
scheduler: greedy # the default solver costs more time than it saves on many small jobs
scheduler-subsample: 16 # or it weighs every waiting job again each time that one ends
keep-going: true
rerun-incomplete: true
# Without "code": Snakemake judges scripts by file time, so a reinstall would rerun everything.
rerun-triggers: [mtime, params, input, software-env]
max-checksum-file-size: 50MB # a touched input up to this size reruns nothing
