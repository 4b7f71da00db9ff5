# A download mostly waits, so with several cores it takes none from the maps.
OVERLAPS_DOWNLOADS = STUDY.sources.download and workflow.local_exec and (workflow.resource_settings.cores or 1) > 1
if OVERLAPS_DOWNLOADS and "downloads" not in set(workflow.global_resources):
    workflow.register_resource("downloads", min(workflow.resource_settings.cores + 1, STUDY.archive.connections))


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
    priority: 1
    localrule: STUDY.archive.on_login_node
    conda:
        ENVIRONMENT
    threads: 0 if OVERLAPS_DOWNLOADS else 1
    resources:
        downloads=1,
        mem_mb=500,
        runtime=240,
    params:
        network=untracked(archive=SETTINGS["archive"], run_started=STARTED),
    message:
        "Downloading the granules of {wildcards.day}"
    script:
        "../scripts/fetch_granules.py"
