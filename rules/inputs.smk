checkpoint list_inputs:
    output:
        marker=f"{MANIFESTS}/{MARKER}",
    log:
        f"{RESULTS}/logs/list_inputs/{{state}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/list_inputs/{{state}}.tsv"
    localrule: STUDY.archive.on_login_node
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=120,
    params:
        settings=untracked(study=SETTINGS),
    message:
        "Finding each day's input files"
    script:
        "../scripts/list_inputs.py"


rule fetch_granules:
    input:
        manifest=among_manifests("{day}.json"),
    output:
        receipt=f"{RESULTS}/fetched/{{day}}.json",
    log:
        f"{RESULTS}/logs/fetch_granules/{{day}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/fetch_granules/{{day}}.tsv"
    localrule: STUDY.archive.on_login_node
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=240,
    params:
        network=untracked(archive=SETTINGS["archive"], run_started=STARTED),
    message:
        "Downloading the granules of {wildcards.day}"
    script:
        "../scripts/fetch_granules.py"
