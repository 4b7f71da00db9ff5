include: "helpers/validation.smk"


rule sample_windows:
    input:
        maps=every_day(rules.map_et.output.netcdf),
        layers=every_day(rules.grid_layers.output.layers),
    output:
        table=f"{RESULTS}/validation/samples.csv",
        inputs=f"{RESULTS}/validation/inputs.csv",
    log:
        f"{RESULTS}/logs/sample_windows.log",
    benchmark:
        f"{RESULTS}/benchmarks/sample_windows.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory("read_all"),
        runtime=minutes("read_all"),
    params:
        settings=places_of_validation(),
        code=code_version("sample_windows"),
    message:
        "Sampling the maps at the validation sites"
    script:
        "../scripts/sample_windows.py"


rule sample_filled:
    input:
        lambda wildcards: sum(walks(wildcards).values(), []),
        totals=every_total(rules.sum_month.output.netcdf),
        whole=expand(rules.sum_months.output.netcdf, model=SUMMED),
    output:
        table=f"{RESULTS}/validation/filled.csv",
    log:
        f"{RESULTS}/logs/sample_filled.log",
    benchmark:
        f"{RESULTS}/benchmarks/sample_filled.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory("read_all"),
        runtime=minutes("read_all"),
    params:
        settings=places_of_validation(),
        walked=walks,
        code=code_version("sample_filled"),
    message:
        "Sampling the filled days and totals at the validation sites"
    script:
        "../scripts/sample_filled.py"


rule ground_reference:
    input:
        record=record_of_site,
        samples=samples_for_site,
    output:
        days=f"{RESULTS}/validation/ground/{{site}}.days.csv",
        intervals=f"{RESULTS}/validation/ground/{{site}}.intervals.csv",
        about=f"{RESULTS}/validation/ground/{{site}}.json",
    log:
        f"{RESULTS}/logs/ground_reference/{{site}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/ground_reference/{{site}}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards, attempt: 1500 * attempt,
        runtime=10,
    params:
        settings=site_settings,
        code=code_version("ground_reference"),
    message:
        "Reading the record of site {wildcards.site}"
    script:
        "../scripts/ground_reference.py"


rule compare:
    input:
        samples=rules.sample_windows.output.table,
        inputs=rules.sample_windows.output.inputs,
        filled=rules.sample_filled.output.table if SUMMED else [],
        ground=every_site(*rules.ground_reference.output),
    output:
        pairs=f"{RESULTS}/validation/pairs.csv",
        dropped=f"{RESULTS}/validation/dropped.csv",
        statistics=f"{RESULTS}/validation/statistics.csv",
        correction=f"{RESULTS}/validation/correction.csv",
        matchups=f"{RESULTS}/validation/matchups.csv",
        notes=f"{RESULTS}/validation/notes.txt",
    log:
        f"{RESULTS}/logs/compare.log",
    benchmark:
        f"{RESULTS}/benchmarks/compare.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        settings=settings("validation") | {"min_coverage": TOTALS.min_coverage},
        code=code_version("compare"),
    message:
        "Comparing the maps with the ground"
    script:
        "../scripts/compare.py"


rule plot_validation:
    input:
        pairs=rules.compare.output.pairs,
        dropped=rules.compare.output.dropped,
        statistics=rules.compare.output.statistics,
    output:
        scatter=report(f"{RESULTS}/validation/scatter.png", category="Validation"),
        series=report(f"{RESULTS}/validation/series.png", category="Validation"),
    log:
        f"{RESULTS}/logs/plot_validation.log",
    benchmark:
        f"{RESULTS}/benchmarks/plot_validation.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code_version("plot_validation"),
    message:
        "Drawing the validation"
    script:
        "../scripts/plot_validation.py"


rule analyse_sensitivity:
    input:
        maps=every_day(rules.map_et.output.netcdf, ["complementary"]),
        layers=every_day(rules.grid_layers.output.layers),
    output:
        table=f"{RESULTS}/validation/sensitivity.csv",
        picture=report(f"{RESULTS}/validation/sensitivity.png", category="Validation"),
    log:
        f"{RESULTS}/logs/analyse_sensitivity.log",
    benchmark:
        f"{RESULTS}/benchmarks/analyse_sensitivity.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory("read_all"),
        runtime=minutes("read_all"),
    params:
        settings=SETTINGS["sensitivity"],
        code=code_version("analyse_sensitivity"),
    message:
        "Analysing the model's sensitivity"
    script:
        "../scripts/analyse_sensitivity.py"
