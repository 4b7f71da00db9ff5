include: "helpers/demo.smk"


checkpoint write_demo_granules:
    output:
        folder=directory(DEMO_GRANULES),
    log:
        f"{RESULTS}/logs/write_demo_granules.log",
    benchmark:
        f"{RESULTS}/benchmarks/write_demo_granules.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1500,
        runtime=10,
    params:
        sites=demo_sites(),
        code=code_version("write_demo_granules"),
    message:
        "Writing the demo's synthetic granules"
    script:
        "../scripts/write_demo_granules.py"
