from etcore.planning.spans import Spans
from etcore.series.settings import Filling


def every_total(*patterns):
    """Each pattern for each of the period's months or 8 days, of the job's model or else of all that have totals."""

    def files(wildcards):
        wait_for_manifests()
        models, spans = wildcards.get("model") or SUMMED, Spans(listed())
        return [
            file
            for pattern in patterns
            for file in expand(pattern, model=models, **(spans.months() if "{month}" in pattern else spans.eights()))
        ]

    return files


def inputs_of_total(wildcards):
    wait_for_manifests()
    spans = Spans(listed())
    period = spans.named(wildcards.get("day") or wildcards.month)
    return {
        "maps": [
            f"{RESULTS}/daily/{wildcards.model}/{day}.nc" for day in spans.maps_around(period, TOTALS.window_days)
        ],
        "manifests": [f"{MANIFESTS}/{day}.json" for day in spans.unmapped(period)],
    }


def settings_of_total(wildcards):
    spans = Spans(listed())
    period = spans.named(wildcards.get("day") or wildcards.month)
    weather = settings("sources", "constants") if spans.unmapped(period) else {"sources": None, "constants": {}}
    filling = TOTALS.model_dump(include=set(Filling.model_fields))
    return {"period": {"start": str(period.start), "end": str(period.end)}, "filling": filling} | weather
