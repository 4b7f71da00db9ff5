"""The scenes of a period: the first provider's, and the next one's where that is down or has a gap."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date, timedelta
from typing import NamedTuple

from etcore.archive import stac
from etcore.archive.record import Record
from etcore.errors import InputError, counted
from etcore.grid.regular import Bounds
from etcore.period import Period, runs
from etcore.sources.archives import Archives
from etcore.sources.windows import go_on_without, search_windows, searched_so_far


class Mission(NamedTuple):
    gap_days: int
    """So many days without a scene are more than its orbits explain."""
    lag_days: int
    """How long a scene may take to reach a catalog."""
    loss: str
    """What a study lacks without its scenes."""
    advice: str = ""
    """What else a user can do when its first provider fails."""


def search_scenes(
    archives: Archives,
    collections: Sequence[stac.Collection],
    mission: Mission,
    cut: Bounds,
    period: Period,
    notes: list[str],
) -> list[Record]:
    """The scenes of the period's UTC dates. Notes name a provider that stood in, and an early end.

    A scene stays with the provider that it was taken from, so that none is downloaded twice.
    """
    days, scenes, errors = period.widened(), dict[str, Record](), list[InputError]()
    wanted, has_answer = days.days, False
    for collection in collections:
        listed, error = _listed(archives, collection, cut, wanted, notes, has_next=collection is not collections[-1])
        new = {
            slot: record
            for slot, record in listed.items()
            if days.start <= record.time.date() <= days.end
            and not (slot in scenes and archives.has_cached(scenes[slot], cut))
        }
        if new and collection is not collections[0]:
            why = f"failed; {errors[0]}" if errors else "did not give them"
            dates = sorted(record.time.date() for record in new.values())
            notes.append(
                f"{counted(len(new), collection.noun)} of {dates[0]} to {dates[-1]} from {collection.provider.title}, "
                f"as {collections[0].provider.title} {why}"
            )
        scenes |= new
        has_answer |= error is None and (bool(new) or not errors)
        unasked = set(wanted).difference(searched_so_far(archives, collection, cut).asked)
        wanted = sorted(unasked.union(_gaps(scenes.values(), days, mission, archives.today)))
        errors += [error] if error else []
    records = list({record.name: record for record in scenes.values()}.values())
    if not has_answer:
        advice = mission.advice * (len(collections) == 1)
        notes.append(go_on_without(archives, errors, mission.loss, advice))
    else:
        notes += [f"{error}; 'etcore update' tries again" for error in errors if error is not errors[0] or not new]
        notes += _early_end(records, collections[0].noun, mission, period, archives)
    return records


def _listed(
    archives: Archives,
    collection: stac.Collection,
    cut: Bounds,
    days: Sequence[date],
    notes: list[str],
    *,
    has_next: bool,
) -> tuple[dict[str, Record], InputError | None]:
    """What one provider has, and why it failed if it did. If another can stand in, its files are tried too."""
    from etcore.archive.network import BadFileError

    asked, failure = searched_so_far(archives, collection, cut).asked, None
    try:
        search_windows(archives, collection, cut, days, notes)
    except InputError as error:
        failure = error
    search = searched_so_far(archives, collection, cut)
    cached = {slot: record for slot, record in search.records.items() if archives.has_cached(record, cut)}
    is_fresh = search.asked != asked or archives.again_from < date.max
    lacking = [record for slot, record in search.records.items() if slot not in cached]
    if has_next and lacking and (failure or is_fresh or not cached):
        try:
            with archives.asking(collection.provider, collection.noun), suppress(BadFileError):
                archives.downloader().probe(lacking[-1])
        except InputError as error:
            return cached, error
    return dict(search.records), failure


def _gaps(records: Iterable[Record], period: Period, mission: Mission, today: date) -> list[date]:
    """The past days that lie in a long stretch without a scene, or all of them if there is no scene at all."""
    seen = {record.time.date() for record in records}
    empty = runs(day for day in period.days if day not in seen and day <= today)
    return [day for run in empty if len(run.days) >= mission.gap_days or not seen for day in run.days]


def _early_end(records: Sequence[Record], noun: str, mission: Mission, period: Period, archives: Archives) -> list[str]:
    """A note if the scenes end long before the period does, or if its last ones may not have been published."""
    asked_on = archives.catalog.today or archives.today
    last = max((record.time.date() for record in records), default=period.end)
    is_stalled = (min(period.end, asked_on) - last).days >= mission.gap_days
    if not is_stalled and not (last < period.end and asked_on < period.end + timedelta(mission.lag_days)):
        return []
    cause = "the archive may have stalled" if is_stalled else "later ones may not have been published yet"
    return [
        f"{'warning: ' * is_stalled}the catalog's {noun}s end on {last}, and the period on {period.end}; {cause}; "
        "'etcore update' looks again"
    ]
