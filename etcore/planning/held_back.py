"""Ending a period where its weather ends, for a source whose newest days still lack their sunlight."""

from collections.abc import Iterable
from datetime import timedelta

from etcore.config.study import Study
from etcore.errors import InputError
from etcore.period import Period, spans
from etcore.planning.lead_in import with_lead_in
from etcore.sources.archives import Archives
from etcore.sources.kinds import kind_of
from etcore.sources.planning import Area


def without_unfinished_days(
    study: Study, period: Period, places: Iterable[tuple[Area, Archives]], notes: list[str]
) -> Period:
    """The period up to the last day whose weather is whole. Later ones would be mapped as if their sky were clear."""
    air = study.sources.air
    if air is None or not air.comes_in_parts or study.sources.radiation or study.sources.cloud:
        return period
    longer = with_lead_in(study, period)  # so that one download serves this and the plan
    ends = (kind_of(air).planner(air, longer, archives).last_whole_day(area) for area, archives in places)
    if (last := min(filter(None, ends), default=period.end)) >= period.end:
        return period
    cause = f"sources.air has no radiation after {last} yet"
    if last < period.start:
        raise InputError(
            f"{cause}, and the period starts on {period.start}; start earlier, add sources.radiation, "
            "or run 'etcore update' in a few days"
        )
    held = spans(Period(last + timedelta(1), period.end).days)
    notes.append(f"{held} held back: {cause}; 'etcore update' adds each day once it has come")
    return Period(period.start, last)
