from datetime import date, timedelta

from etcore.period import Period, eight_days, month
from etcore.planning.lead_in import has_history, is_floor_given, is_given, may_report_weather, with_lead_in
from etcore.planning.spans import Spans
from etcore.series.best import MEMORY_DAYS
from etcore.series.reach import for_the_floor, weather_around
from etcore.series.root_zone import remembered, stretches
from etcore.series.settings import Filling

HISTORY = f"{RESULTS}/history"
FILLING = TOTALS.model_dump(include=set(Filling.model_fields))


def spans():
    wait_for_manifests()
    return Spans(listed())


def is_series(model):
    return model == "best" and has_history(STUDY)


def takes_weather_of_maps(model):
    return is_series(model) or may_report_weather(STUDY)


def every_total(*patterns):
    """Each pattern for each of the period's months or 8 days, of the job's model or else of all that have totals."""

    def files(wildcards):
        models, own = wildcards.get("model") or SUMMED, spans()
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
    return [f"{RESULTS}/daily/best/{day}.nc" for day in for_the_floor(spans().mapped, int(wildcards.year))]


def history_of(model, periods):
    """The files of weather and of the NDVI floor that some periods are filled with."""
    own, wanted, of_maps = spans(), is_series(model), takes_weather_of_maps(model)
    around = map(weather_around, periods) if wanted else periods
    firsts = sorted({day for period in around for day in own.weather_files(period, of_maps=of_maps)})
    years = {year for period in periods for year in range(period.start.year, period.end.year + 1)}
    floors = [year for year in sorted(years) if wanted and not is_floor_given(STUDY) and has_floor(year)]
    return {
        "weather": [f"{HISTORY}/{model}/weather_{day}.npz" for day in firsts],
        "floors": [f"{HISTORY}/best/floor_{year}.nc" for year in floors],
    }


@cache
def has_floor(year):
    return bool(for_the_floor(spans().mapped, year))


def whole_history(model):
    return [file for files in history_of(model, [balanced() or spans().whole]).values() for file in files]


def balanced():
    """The days of the root-zone balance, or None if the study has no irrigation to work out."""
    whole = spans().whole
    has_rain = listed().has_rain or is_given(STUDY, "precipitation_mm")
    return with_lead_in(STUDY, whole) if TOTALS.irrigation and has_rain and listed().period else None


def soil_before(model, periods):
    """The folders of the months that the store of some periods rests on."""
    days = balanced()
    before = [remembered(period.start, days.start, TOTALS.irrigation) for period in periods] if days else []
    months = sorted({day.replace(day=1) for period in before for day in period.days})
    return [f"{HISTORY}/{model}/soil_{day:%Y-%m}" for day in months]


def soil_of(model, periods):
    soil = {"settings": TOTALS.irrigation.model_dump(), "first_day": str(balanced().start)}
    return soil | {"months": soil_before(model, periods)}


def settings_of_mornings(wildcards):
    periods = stretches(spans().whole)
    return {"soil": soil_of(wildcards.model, periods), "days": [str(period.start) for period in periods]}


def inputs_of_store(model, periods):
    """In a long study, totals depend on the digests of the store on their first mornings, which change less often."""
    whole = spans().whole
    if not balanced() or (whole.end - whole.start).days <= MEMORY_DAYS:
        return soil_before(model, periods)
    if workflow.is_main_process:
        checkpoints.note_soil.get(model=model)
    return [f"{HISTORY}/{model}/mornings/{period.start}.sha256" for period in periods]


def days_of_soil(wildcards):
    return month(date.fromisoformat(f"{wildcards.month}-01")).within(balanced())


def inputs_of_soil(wildcards):
    return inputs_of_filling(wildcards.model, [days_of_soil(wildcards)])


def settings_of_soil(wildcards):
    """A stretch also begins where the lead-in ends."""
    period, whole = days_of_soil(wildcards), spans().whole
    parts = period.within(Period(date.min, whole.start - timedelta(1))), period.within(whole)
    return {
        "given": history_of(wildcards.model, [period]) | {"filling": FILLING},
        "stretches": [as_param(each) for part in parts for each in stretches(part)],
        "capacity_mm": TOTALS.irrigation.capacity_mm,
    }


def as_param(period):
    return {"start": str(period.start), "end": str(period.end)}


def pieces_of_total(wildcards):
    """The 8-day totals that it adds up, and the periods that it fills itself."""
    own = spans()
    return own.split(own.named(wildcards.month)) if wildcards.get("month") else ([], [own.named(wildcards.day)])


def inputs_of_total(wildcards):
    model, (eights, periods) = wildcards.model, pieces_of_total(wildcards)
    parts = [f"{RESULTS}/periods/{model}/8day_{day}.nc" for day in eights]
    return inputs_of_filling(model, periods) | {"parts": parts, "soil": inputs_of_store(model, periods)}


def inputs_of_filling(model, periods):
    """In a long study, days of `best` depend on the digests of its history, which change less often."""
    own = spans()
    history = [Path(file) for files in history_of(model, periods).values() for file in files]
    if is_series(model) and (own.whole.end - min(own.mapped[0], own.whole.start)).days > MEMORY_DAYS:
        if workflow.is_main_process:
            checkpoints.note_history.get()
        history = [Path(HISTORY, "best", "digests", f"{file.name}.sha256") for file in history]
    window = TOTALS.reach_days if is_series(model) else TOTALS.window_days
    days = sorted({day for period in periods for day in own.maps_around(period, window)})
    return {
        "maps": [f"{RESULTS}/daily/{model}/{day}.nc" for day in days],
        "history": [file.as_posix() for file in history],
    }


def settings_of_total(wildcards):
    period = spans().named(wildcards.get("day") or wildcards.month)
    filled = pieces_of_total(wildcards)[1]
    given = history_of(wildcards.model, filled) | {"filling": FILLING}
    if balanced():
        given["soil"] = soil_of(wildcards.model, filled)
    return {"period": as_param(period), "given": given}


def zones_of_days():
    """What each day is summed over as it is filled. Days that are stored are summed later, so they need no zones."""
    fields = TOTALS.model_dump(mode="json", include={"polygons", "layer", "name_column"})
    return None if TOTALS.daily_maps else settings("sites") | {"settings": fields}


def weather_of_stored_days(wildcards):
    own, of_maps = spans(), takes_weather_of_maps(wildcards.model)
    firsts = own.weather_files(own.whole, of_maps=of_maps) if TOTALS.daily_maps and may_report_weather(STUDY) else []
    return [f"{HISTORY}/{wildcards.model}/weather_{day}.npz" for day in firsts]
