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


checkpoint note_history:
    input:
        files=lambda wildcards: whole_history("best"),
    output:
        marker=f"{HISTORY}/best/digests/noted",
    log:
        f"{RESULTS}/logs/note_history.log",
    benchmark:
        f"{RESULTS}/benchmarks/note_history.tsv"
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory("read_all"),
        runtime=minutes("read_all"),
    params:
        code=code_version("note_history"),
    message:
        "Noting what has changed in the weather and the lowest NDVI"
    script:
        "../scripts/note_history.py"


rule follow_root_zone:
    input:
        unpack(inputs_of_soil),
    output:
        folder=directory(f"{HISTORY}/{{model}}/soil_{{month}}"),
    log:
        f"{RESULTS}/logs/follow_root_zone/{{model}}/{{month}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/follow_root_zone/{{model}}/{{month}}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory("sum_days"),
        runtime=minutes("sum_days"),
    params:
        settings=settings_of_soil,
        code=code_version("follow_root_zone"),
    message:
        "Following the soil's store under the {wildcards.model} model through {wildcards.month}"
    script:
        "../scripts/follow_root_zone.py"


checkpoint note_soil:
    input:
        months=lambda wildcards: soil_before(wildcards.model, stretches(spans().whole)),
    output:
        marker=f"{HISTORY}/{{model}}/mornings/noted",
    log:
        f"{RESULTS}/logs/note_soil/{{model}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/note_soil/{{model}}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory("sum_days"),
        runtime=minutes("read_all"),
    params:
        settings=settings_of_mornings,
        code=code_version("note_soil"),
    message:
        "Noting where the soil's store has changed under the {wildcards.model} model"
    script:
        "../scripts/note_soil.py"


rule sum_eight_days:
    input:
        unpack(inputs_of_total),
        sites=[] if TOTALS.daily_maps else existing(STUDY.sites),
        polygons=[] if TOTALS.daily_maps else existing(TOTALS.polygons),
    output:
        netcdf=f"{RESULTS}/periods/{{model}}/8day_{{day}}.nc",
        geotiff=if_mapped(f"{RESULTS}/periods/{{model}}/8day_{{day}}.tif"),
        days=directory(f"{RESULTS}/filled/{{model}}/{{day}}") if TOTALS.daily_maps else [],
        zones=[] if TOTALS.daily_maps else f"{HISTORY}/{{model}}/zones_{{day}}.npz",
    log:
        f"{RESULTS}/logs/sum_eight_days/{{model}}/{{day}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/sum_eight_days/{{model}}/{{day}}.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory("sum_days"),
        runtime=minutes("sum_days"),
    params:
        settings=settings_of_total,
        zones=zones_of_days(),
        code=code_version("sum_eight_days"),
    message:
        "Filling and adding up the {wildcards.model} model's 8 days from {wildcards.day}"
    script:
        "../scripts/sum_eight_days.py"


rule sum_month:
    input:
        unpack(inputs_of_total),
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
        settings=settings_of_total,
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
        days=every_total(rules.sum_eight_days.output.get("days") or rules.sum_eight_days.output.zones),
        weather=weather_of_stored_days,
        sites=existing(STUDY.sites),
        polygons=existing(TOTALS.polygons),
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
        settings=settings("sites") | {"settings": TOTALS.model_dump(mode="json")},
        code=code_version("sum_zones"),
    message:
        "Summing the {wildcards.model} model over the region, polygons and sites"
    script:
        "../scripts/sum_zones.py"
