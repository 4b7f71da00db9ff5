"""What a STAC catalog holds of a collection for a study, of which only the region's window is fetched."""

from collections.abc import Sequence
from datetime import date

from etcore.archive import stac
from etcore.archive.catalog import Answer, Search
from etcore.archive.record import Record
from etcore.errors import InputError
from etcore.grid.regular import Bounds
from etcore.sources.archives import Archives, within_180

STEP_DEGREES = 0.01


def cut_of(archives: Archives, margin_degrees: float) -> Bounds:
    """The box that is fetched: the region's, with a margin."""
    assert archives.region is not None
    return archives.region.box(margin_degrees, STEP_DEGREES)


def search_windows(
    archives: Archives, collection: stac.Collection, cut: Bounds, days: Sequence[date], notes: list[str]
) -> list[Record]:
    """All that the catalog has listed so far, for these days or others."""

    def ask(first: date, last: date) -> Answer:
        with archives.asking(collection.provider, collection.noun):
            return stac.search(archives.settings, collection, within_180(cut), first, last)

    search = archives.catalog.lookup(_name_of(archives, collection, cut), days, ask, archives.again_from)
    notes += [f"ignored {message}" for message in search.unusable]
    return list(search.records.values())


def searched_so_far(archives: Archives, collection: stac.Collection, cut: Bounds) -> Search:
    """What earlier searches have listed. Nothing is asked."""
    return archives.catalog.searches.get(_name_of(archives, collection, cut), Search())


def go_on_without(archives: Archives, errors: Sequence[InputError], loss: str, advice: str = "") -> str:
    """The note of a study that does without an archive that failed. Raises unless its config allows that."""
    causes = "; ".join(dict.fromkeys(map(str, errors)))
    if not archives.settings.skip_unreachable:
        raise InputError(f"{causes}; run again later, {advice}or set archive.skip_unreachable: true to go on {loss}")
    return f"warning: {causes}; the study goes on {loss}; 'etcore update' tries again"


def _name_of(archives: Archives, collection: stac.Collection, cut: Bounds) -> str:
    return " ".join(filter(None, (collection.provider.url(archives.settings), collection.label, str(within_180(cut)))))
