from etcore.models import module_of


@signed
def model_settings(wildcards):
    """Of the settings for single scenes, a day sees only its own."""
    chosen = dict(SETTINGS["models"][wildcards.model])
    if "scenes" in chosen:
        chosen["scenes"] = {day: own for day, own in chosen["scenes"].items() if day == wildcards.day}
    return {"model": wildcards.model, "settings": chosen, "driver": TOTALS.driver_of(wildcards.model)}


@signed
def model_code(wildcards):
    return code_version("map_et", module_of(wildcards.model))
