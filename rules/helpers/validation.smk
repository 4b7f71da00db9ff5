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


def window_settings(wildcards):
    places = {key: site.model_dump(include={"name", "latitude", "longitude"}) for key, site in GROUND.items()}
    return {"sites": places, "window": STUDY.validation.window}


def inputs_of_filled(wildcards):
    return {
        "maps": [f"{RESULTS}/daily/{model}/{day}.nc" for model in SUMMED for day in spans().mapped],
        "history": [file for model in SUMMED for file in whole_history(model)],
    }


def filled_settings(wildcards):
    return window_settings(wildcards) | {"filling": FILLING} | listed().model_dump(mode="json", include={"period"})
