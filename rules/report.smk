rule plot_map:
    input:
        netcdf=rules.map_et.output.netcdf,
        sites=existing(STUDY.sites),
    output:
        picture=f"{RESULTS}/daily/{{model}}/{{day}}.png",
    log:
        f"{RESULTS}/logs/plot_map/{{model}}/{{day}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/plot_map/{{model}}/{{day}}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        settings=settings("sites", "figures"),
        version=__version__,
    message:
        "Drawing the {wildcards.model} map of {wildcards.day}"
    script:
        "../scripts/plot_map.py"


rule sample_sites:
    input:
        maps=every_day(rules.map_et.output.netcdf),
        sites=existing(STUDY.sites),
    output:
        table=f"{RESULTS}/sites.csv",
    log:
        f"{RESULTS}/logs/sample_sites.log",
    benchmark:
        f"{RESULTS}/benchmarks/sample_sites.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        settings=settings("sites"),
        version=__version__,
    message:
        "Sampling the maps at the sites"
    script:
        "../scripts/sample_sites.py"


rule list_days:
    input:
        maps=every_day(rules.map_et.output.netcdf),
        inputs=rules.list_inputs.output.inputs,
    output:
        table=f"{RESULTS}/days.csv",
    log:
        f"{RESULTS}/logs/list_days.log",
    benchmark:
        f"{RESULTS}/benchmarks/list_days.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        version=__version__,
    message:
        "Listing the days and their gaps"
    script:
        "../scripts/list_days.py"
