def every_site(*patterns):
    def files(wildcards):
        wait_for_manifests()
        return expand(patterns, site=GROUND)

    return files


def record_of_site(wildcards):
    return existing(GROUND[wildcards.site].path)(wildcards)


def samples_for_site(wildcards):
    return rules.sample_windows.output.table if GROUND[wildcards.site].kc == "ndvi" else []


def site_settings(wildcards):
    return {"site": GROUND[wildcards.site].model_dump(mode="json")} | listed().model_dump(
        mode="json", include={"period"}
    )


def walks(wildcards):
    return {model: whole_walk(model) for model in SUMMED}
