rule plot_map:
    input:
        netcdf=rules.map_et.output.netcdf,
        sites=existing(STUDY.sites),
    output:
        picture=report(f"{RESULTS}/daily/{{model}}/{{day}}.png", category="Daily maps", subcategory="{model}"),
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
        settings=settings("sites") | {"figures": STUDY.figures.model_dump(exclude={"daily", "report"})},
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
        mem_mb=memory("read_all"),
        runtime=minutes("read_all"),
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
        table=report(f"{RESULTS}/days.csv", category="Days"),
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


rule write_report:
    input:
        days=rules.list_days.output.table,
        maps=every_day(rules.map_et.output.netcdf),
        filled=every_total(rules.sum_eight_days.output.days) if TOTALS.daily_maps else [],
        totals=expand([rules.sum_months.output.netcdf, *rules.sum_zones.output], model=SUMMED),
        validation=rules.compare.output if STUDY.validation else [],
        sensitivity=rules.analyse_sensitivity.output.table if STUDY.sensitivity else [],
        notes=among_manifests(NOTES),
        sites=existing(STUDY.sites),
        samples=rules.sample_sites.output.table if STUDY.sites and not STUDY.totals else [],
    output:
        page=report(f"{RESULTS}/report.html", category="Report"),
    log:
        f"{RESULTS}/logs/write_report.log",
    benchmark:
        f"{RESULTS}/benchmarks/write_report.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory("read_all"),
        runtime=minutes("read_all"),
    params:
        settings={key: value for key, value in SETTINGS.items() if key != "archive"},
        code=code_version("write_report", files="report/page"),
    message:
        "Writing the report"
    script:
        "../scripts/write_report.py"
