from datetime import date, timedelta

from etcore.period import Period, eight_days, month, step_of_walk, steps_of_walk
from etcore.planning.lead_in import has_history, is_given, may_report_weather, needs_floor, with_lead_in
from etcore.planning.spans import Spans
from etcore.series.ndvi_floor import for_the_floor
from etcore.series.reach import weather_around, window_days
from etcore.series.settings import Filling

HISTORY = f"{RESULTS}/history"
WALKED = f"{HISTORY}/{{model}}/walk/{{day}}/{{piece}}"
FILLING = TOTALS.model_dump(mode="json", include=set(Filling.model_fields))


def spans():
    wait_for_manifests()
    return Spans(listed())


@cache
def redo_half_finished_jobs():
    """Snakemake looks for those only once, before any job behind a checkpoint has joined the run."""
    dag, update = workflow.dag, workflow.dag.update_needrun

    async def update_and_check(*given, **options):
        await update(*given, **options)
        forced = len(dag.forcefiles)
        await dag.check_incomplete()
        if len(dag.forcefiles) > forced:
            await update(*given, **options)

    dag.update_needrun = update_and_check


def wait_for_lakes(*models):
    """Call this before naming any job that reads the lakes.

    A job that joins the run earlier would wait for a checkpoint that is up to date, and Snakemake never revisits it.
    """
    wait_for_manifests()
    if workflow.is_main_process:
        redo_half_finished_jobs()
        for model in models:
            checkpoints.find_lakes.get(model=model)


def is_series(model):
    return model == "best" and has_history(STUDY)


def takes_weather_of_maps(model):
    return is_series(model) or may_report_weather(STUDY)


def daily_maps(model, days):
    return [f"{RESULTS}/daily/{model}/{day}.nc" for day in days]


def weather_of(model, period):
    firsts = spans().weather_files(period, of_maps=takes_weather_of_maps(model))
    return [f"{HISTORY}/{model}/weather_{day}.npz" for day in firsts]


def every_total(*patterns):
    """Each pattern for each of the period's months or 8 days, of the job's model or else of all that have totals."""

    def files(wildcards):
        models, own = [wildcards.model] if wildcards.get("model") else SUMMED, spans()
        wait_for_lakes(*models)
        return [
            file
            for pattern in patterns
            for file in expand(pattern, model=models, **(own.months() if "{month}" in pattern else own.eights()))
        ]

    return files


def inputs_of_weather(wildcards):
    period = eight_days(date.fromisoformat(wildcards.day))
    mapped, unmapped = spans().weather_days(period, of_maps=takes_weather_of_maps(wildcards.model))
    return {
        "layers": [f"{RESULTS}/layers/{day}.nc" for day in mapped],
        "manifests": [f"{MANIFESTS}/{day}.json" for day in unmapped],
    }


def settings_of_weather(wildcards):
    """Only `best`'s own demand depends on a model's settings."""
    own = model_settings(wildcards) | ({} if wildcards.model == "best" else {"settings": {}})
    return own | settings("sources", "constants") | {"factor": listed().weather_factor}


def maps_for_floor(wildcards):
    return daily_maps("best", for_the_floor(spans().mapped, int(wildcards.year)))


def maps_for_lakes(wildcards):
    return daily_maps(wildcards.model, spans().maps_for_lakes())


@signed
def lakes(wildcards):
    """Not an output of its checkpoint, or every day would be filled again whenever that reruns."""
    wait_for_lakes(wildcards.model)
    return f"{HISTORY}/{wildcards.model}/lakes/lakes.nc"


def places_of_validation():
    places = {key: site.model_dump(include={"name", "latitude", "longitude"}) for key, site in GROUND.items()}
    return {"sites": places, "window": STUDY.validation.window if STUDY.validation else 1}


def zones():
    fields, places = (
        TOTALS.model_dump(mode="json", include={"polygons", "layer", "crs", "name_column", "farmed"}),
        places_of_validation(),
    )
    validation = {"validation_sites": list(places["sites"].values()), "window": places["window"]}
    return settings("sites") | {"settings": fields} | validation


def has_balance():
    return TOTALS.irrigation and (listed().has_rain or is_given(STUDY, "precipitation_mm"))


def as_param(period):
    return {"start": str(period.start), "end": str(period.end)}


def step_of(wildcards):
    """What `walk_days` is given. With rain the walk begins with the lead-in, and each step follows the one before."""
    model, own = wildcards.model, spans()
    walked = with_lead_in(STUDY, own.whole) if has_balance() else own.whole
    period = step_of_walk(date.fromisoformat(wildcards.day)).within(walked)
    has_floor = is_series(model) and needs_floor(STUDY) and for_the_floor(own.mapped, period.start.year)
    step = {
        "period": as_param(period),
        "reported": as_param(period.within(own.whole)),
        "maps": daily_maps(model, own.maps_around(period, window_days(TOTALS, is_series=is_series(model)))),
        "weather": weather_of(model, weather_around(period) if is_series(model) else period),
        "floors": [f"{HISTORY}/best/floor_{period.start.year}.nc"] if has_floor else [],
        "filling": FILLING,
        "daily_maps": TOTALS.daily_maps,
    }
    if has_balance():
        lead_in, is_first = Period(walked.start, own.whole.start - timedelta(1)), period.start == walked.start
        earlier = step_of_walk(period.start - timedelta(1)).start
        step["soil"] = {
            "settings": TOTALS.irrigation.model_dump(),
            "before": None if is_first else WALKED.format(model=model, day=earlier, piece=wildcards.piece),
            "lead_in": as_param(lead_in),
            "lead_in_weather": weather_of(model, lead_in) if is_first and lead_in.days else [],
        }
    return step


def inputs_of_step(wildcards):
    wait_for_lakes(wildcards.model)
    step = step_of(wildcards)
    soil = step.get("soil", {})
    before = [soil["before"]] if soil.get("before") else []
    return [*step["maps"], *step["weather"], *step["floors"], *soil.get("lead_in_weather", ()), *before]


def walked(model, period, pattern=WALKED):
    """The folders of the steps that reach a period, by step and then by piece."""
    wait_for_lakes(model)
    return [
        [pattern.format(model=model, day=step.start, piece=piece) for piece in range(listed().pieces)]
        for step in steps_of_walk(period)
    ]


def pieces_of_eight_days(wildcards):
    return walked(wildcards.model, spans().named(wildcards.day), f"{WALKED}.days")[0]


def steps_of_month(wildcards):
    return walked(wildcards.model, spans().named(wildcards.month))


def whole_walk(model):
    return sum(walked(model, spans().whole), [])
