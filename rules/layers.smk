checkpoint list_inputs:
    input:
        demo=rules.write_demo_granules.output.folder if uses_demo_granules(STUDY) else [],
        region=region_file(),
    output:
        inputs=f"{RESULTS}/manifests/index.json",
    log:
        f"{RESULTS}/logs/list_inputs.log",
    benchmark:
        f"{RESULTS}/benchmarks/list_inputs.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        settings=settings("period", "region", "grid", "sources"),
        files=input_fingerprint,
        version=__version__,
    message:
        "Finding each day's input files"
    script:
        "../scripts/list_inputs.py"


rule grid_layers:
    input:
        manifest=manifest_of_day,
        region=region_file(),
    output:
        layers=f"{RESULTS}/layers/{{day}}.nc",
    log:
        f"{RESULTS}/logs/grid_layers/{{day}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/grid_layers/{{day}}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        settings=settings("region", "sources", "constants"),
        version=__version__,
    message:
        "Putting the inputs of {wildcards.day} on the grid"
    script:
        "../scripts/grid_layers.py"
