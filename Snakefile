from snakemake.utils import min_version

min_version("9.27")


include: "rules/common.smk"
include: "rules/demo.smk"
include: "rules/inputs.smk"
include: "rules/layers.smk"
include: "rules/model.smk"
include: "rules/totals.smk"
include: "rules/validation.smk"
include: "rules/report.smk"
include: "rules/retired.smk"
include: "rules/helpers/hooks.smk"


rule all:
    default_target: True
    input:
        days=rules.list_days.output.table,
        sites=rules.sample_sites.output.table if STUDY.sites else [],
        receipts=every_day(rules.fetch_granules.output.receipt) if STUDY.sources.download else [],
        netcdfs=every_day(rules.map_et.output.netcdf),
        geotiffs=if_mapped(every_day(rules.map_et.output.geotiff)),
        anchors=every_day(rules.record_anchors.output) if HAS_ANCHORS else [],
        totals=every_total(*rules.sum_eight_days.output, *rules.sum_month.output),
        whole=expand([*rules.sum_months.output, *rules.sum_zones.output], model=SUMMED),
        validation=[*rules.compare.output, *rules.plot_validation.output] if STUDY.validation else [],
        sensitivity=rules.analyse_sensitivity.output if STUDY.sensitivity else [],
        pictures=if_mapped(every_day(rules.plot_map.output.picture)) if STUDY.figures.daily else [],
        page=rules.write_report.output.page if STUDY.figures.report else [],
    message:
        "Everything is made"


onstart:
    lift_rate_limit()


onsuccess:
    print_summary()


onerror:
    print_errors()
