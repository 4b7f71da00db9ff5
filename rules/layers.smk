rule grid_layers:
    input:
        manifest=among_manifests("{day}.json"),
        receipt=rules.fetch_granules.output.receipt if STUDY.sources.download else [],
        region=existing(STUDY.region and STUDY.region.file),
    output:
        layers=f"{RESULTS}/layers/{{day}}.nc",
    log:
        f"{RESULTS}/logs/grid_layers/{{day}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/grid_layers/{{day}}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory("grid_layers"),
        runtime=minutes("grid_layers"),
    params:
        settings=settings("region", "sources", "constants"),
        network=untracked(archive=SETTINGS["archive"]),
        code=code_version("grid_layers", *STUDY.sources.modules),
    message:
        "Putting the inputs of {wildcards.day} on the grid"
    script:
        "../scripts/grid_layers.py"
