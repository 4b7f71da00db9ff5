include: "helpers/totals.smk"


rule gather_weather:
    input:
        unpack(inputs_of_weather),
    output:
        weather=f"{HISTORY}/{{model}}/weather_{{day}}.npz",
    log:
        f"{RESULTS}/logs/gather_weather/{{model}}/{{day}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/gather_weather/{{model}}/{{day}}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory("sum_days"),
        runtime=minutes("sum_days"),
    params:
        settings=settings_of_weather,
        network=untracked(archive=SETTINGS["archive"]),
        code=code_version("gather_weather", *STUDY.sources.modules),
    message:
        "Gathering the weather for the {wildcards.model} model's 8 days from {wildcards.day}"
    script:
        "../scripts/gather_weather.py"


rule find_ndvi_floor:
    input:
        maps=maps_for_floor,
    output:
        floor=f"{HISTORY}/best/floor_{{year}}.nc",
    log:
        f"{RESULTS}/logs/find_ndvi_floor/{{year}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/find_ndvi_floor/{{year}}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory("sum_days"),
        runtime=minutes("read_all"),
    params:
        year="{year}",
        code=code_version("find_ndvi_floor"),
    message:
        "Finding the lowest NDVI around {wildcards.year}"
    script:
        "../scripts/find_ndvi_floor.py"


checkpoint find_lakes:
    input:
        maps=maps_for_lakes,
    output:
        marker=f"{HISTORY}/{{model}}/lakes/found",
    log:
        f"{RESULTS}/logs/find_lakes/{{model}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/find_lakes/{{model}}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory("sum_days"),
        runtime=minutes("read_all"),
    params:
        excluded=FILLING["exclude_dates"],
        code=code_version("find_lakes"),
    message:
        "Finding the lakes in the {wildcards.model} model's maps"
    script:
        "../scripts/find_lakes.py"


rule weigh_zones:
    input:
        lakes=lakes,
        sites=existing(STUDY.sites),
        polygons=existing(TOTALS.polygons),
    output:
        folder=directory(f"{HISTORY}/{{model}}/zones"),
    log:
        f"{RESULTS}/logs/weigh_zones/{{model}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/weigh_zones/{{model}}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory("sum_days"),
        runtime=minutes("read_all"),
    params:
        settings=zones(),
        code=code_version("weigh_zones"),
    message:
        "Finding the cells of each polygon and site, for the {wildcards.model} model"
    script:
        "../scripts/weigh_zones.py"


rule walk_days:
    input:
        inputs_of_step,
        lakes=lakes,
        zones=rules.weigh_zones.output.folder,
    output:
        kept=directory(WALKED),
        passed_on=temp(directory(f"{WALKED}.days")),
    log:
        f"{RESULTS}/logs/walk_days/{{model}}/{{day}}_{{piece}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/walk_days/{{model}}/{{day}}_{{piece}}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory("walk_days"),
        runtime=minutes("walk_days"),
    params:
        step=step_of,
        piece="{piece}",
        code=code_version("walk_days"),
    message:
        "Filling the {wildcards.model} model's 32 days from {wildcards.day}, piece {wildcards.piece}"
    script:
        "../scripts/walk_days.py"


rule sum_eight_days:
    input:
        pieces=pieces_of_eight_days,
        lakes=lakes,
    output:
        netcdf=f"{RESULTS}/periods/{{model}}/8day_{{day}}.nc",
        geotiff=if_mapped(f"{RESULTS}/periods/{{model}}/8day_{{day}}.tif"),
        days=directory(f"{RESULTS}/filled/{{model}}/{{day}}") if TOTALS.daily_maps else [],
    log:
        f"{RESULTS}/logs/sum_eight_days/{{model}}/{{day}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/sum_eight_days/{{model}}/{{day}}.tsv"
    priority: 1  # so that the pieces' days leave the disk soon
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory("sum_days"),
        runtime=minutes("sum_days"),
    params:
        code=code_version("sum_eight_days"),
    message:
        "Writing the {wildcards.model} model's 8 days from {wildcards.day}"
    script:
        "../scripts/sum_eight_days.py"


rule sum_month:
    input:
        lambda wildcards: sum(steps_of_month(wildcards), []),
        lakes=lakes,
    output:
        netcdf=f"{RESULTS}/periods/{{model}}/month_{{month}}.nc",
        geotiff=if_mapped(f"{RESULTS}/periods/{{model}}/month_{{month}}.tif"),
    log:
        f"{RESULTS}/logs/sum_month/{{model}}/{{month}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/sum_month/{{model}}/{{month}}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory("sum_days"),
        runtime=minutes("sum_days"),
    params:
        steps=steps_of_month,
        min_coverage=TOTALS.min_coverage,
        code=code_version("sum_month"),
    message:
        "Adding up the {wildcards.model} model's month {wildcards.month}"
    script:
        "../scripts/sum_month.py"


rule sum_months:
    input:
        months=every_total(rules.sum_month.output.netcdf),
    output:
        netcdf=f"{RESULTS}/periods/{{model}}/total.nc",
        geotiff=if_mapped(f"{RESULTS}/periods/{{model}}/total.tif"),
    log:
        f"{RESULTS}/logs/sum_months/{{model}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/sum_months/{{model}}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory("sum_days"),
        runtime=minutes("read_all"),
    params:
        min_coverage=TOTALS.min_coverage,
        code=code_version("sum_months"),
    message:
        "Adding up the {wildcards.model} model's whole period"
    script:
        "../scripts/sum_months.py"


rule sum_zones:
    input:
        whole=rules.sum_months.output.netcdf,
        parts=every_total(rules.sum_month.output.netcdf, rules.sum_eight_days.output.netcdf),
        walked=lambda wildcards: whole_walk(wildcards.model),
        zones=rules.weigh_zones.output.folder,
    output:
        table=report(f"{RESULTS}/periods/{{model}}/totals.csv", category="Totals"),
        daily=f"{RESULTS}/periods/{{model}}/daily.csv",
    log:
        f"{RESULTS}/logs/sum_zones/{{model}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/sum_zones/{{model}}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory("sum_days"),
        runtime=minutes("read_all"),
    params:
        min_coverage=TOTALS.min_coverage,
        code=code_version("sum_zones"),
    message:
        "Summing the {wildcards.model} model over the region, polygons and sites"
    script:
        "../scripts/sum_zones.py"
