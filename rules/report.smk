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
        mem_mb=memory("plot_map"),
        runtime=minutes("plot_map"),
    params:
        settings=settings("sites", "figures"),
        code=code_version("plot_map"),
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
        mem_mb=memory("sample_sites"),
        runtime=minutes("sample_sites"),
    params:
        settings=settings("sites"),
        code=code_version("sample_sites"),
    message:
        "Sampling the maps at the sites"
    script:
        "../scripts/sample_sites.py"


rule list_days:
    input:
        maps=every_day(rules.map_et.output.netcdf),
        notes=among_manifests(NOTES),
    output:
        table=f"{RESULTS}/days.csv",
    log:
        f"{RESULTS}/logs/list_days.log",
    benchmark:
        f"{RESULTS}/benchmarks/list_days.tsv"
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        code=code_version("list_days"),
    message:
        "Listing the days and their gaps"
    script:
        "../scripts/list_days.py"
