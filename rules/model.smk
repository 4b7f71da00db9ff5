rule map_et:
    input:
        layers=rules.grid_layers.output.layers,
    output:
        netcdf=f"{RESULTS}/daily/{{model}}/{{day}}.nc",
        geotiff=if_mapped(f"{RESULTS}/daily/{{model}}/{{day}}.tif"),
    log:
        f"{RESULTS}/logs/map_et/{{model}}/{{day}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/map_et/{{model}}/{{day}}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory("map_et"),
        runtime=minutes("map_et"),
    params:
        settings=model_settings,
        code=model_code,
    message:
        "Mapping ET of {wildcards.day} with the {wildcards.model} model"
    script:
        "../scripts/map_et.py"
