include: "helpers/model.smk"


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


rule record_anchors:
    input:
        netcdf=f"{RESULTS}/daily/metric/{{day}}.nc",
        layers=rules.grid_layers.output.layers,
    output:
        record=f"{RESULTS}/anchors/{{day}}.json",
        picture=report(f"{RESULTS}/anchors/{{day}}.png", category="Anchors"),
    log:
        f"{RESULTS}/logs/record_anchors/{{day}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/record_anchors/{{day}}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory("plot_map"),
        runtime=minutes("plot_map"),
    params:
        code=code_version("record_anchors"),
    message:
        "Recording the anchors of {wildcards.day}"
    script:
        "../scripts/record_anchors.py"
