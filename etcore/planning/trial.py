"""Reading a day's files as a run would, to learn beforehand whether any model can use them."""

import math
from collections.abc import Iterator
from itertools import compress

from etcore.config.study import Study
from etcore.errors import InputError
from etcore.models import model_named
from etcore.planning.plan import Plan
from etcore.sources.gatherer import Gatherer
from etcore.sources.missing import why_missing
from etcore.sources.region import region_of
from etcore.store.manifest import Manifest

MOST_DAYS = 8
MOST_CELLS = 2_000_000
"""A larger grid would take too long, and too much memory."""


def try_days(study: Study, plan: Plan) -> Iterator[tuple[str, str]]:
    """What goes wrong on days spread over the period, up to the first that can be mapped. Raises if none can.

    Days that still need a download are not tried, nor those on which every surface source lacks some of its files.
    """
    mapped = [manifest for manifest in plan.manifests if manifest.is_mapped]
    products = [_surface_products(study, manifest) for manifest in mapped]
    most = [max(each) for each in zip(*products, strict=True)]
    is_full = (any(0 < count == top for count, top in zip(own, most, strict=True)) for own in products)
    fullest = list(compress(mapped, is_full)) or mapped
    at_hand = [manifest for manifest in fullest if all(entry.path.exists() for entry in manifest.downloads())]
    if not at_hand or math.prod(plan.grid.shape) > MOST_CELLS:
        return
    tried, region, reasons = at_hand[:: math.ceil(len(at_hand) / MOST_DAYS)], region_of(study.region), dict[str, str]()
    for manifest in tried:
        gatherer = Gatherer(manifest, study.sources, study.constants, region)
        layers = {name for stack in gatherer.whole_strips() for name in stack.layers}
        lacking, causes = gatherer.account.lacking, {}
        for name, settings in study.models.chosen().items():
            if missing := [each for each in model_named(name).needs(settings, layers, False) if each not in layers]:
                causes[name] = why_missing(missing, layers, lacking)
        if len(causes) < len(study.models.chosen()):
            yield from (("note", f"{manifest.date}: {each}") for each in gatherer.account.all_problems(lacking))
            yield from (("note", f"{name} cannot map {manifest.date}: {cause}") for name, cause in causes.items())
            return
        reasons.setdefault("; ".join(dict.fromkeys(causes.values())), str(manifest.date))
    said = "; ".join(f"{day}: {reason}" for reason, day in reasons.items())
    if len(tried) == len(fullest):
        raise InputError(f"no day has usable input: {said}")
    yield "unusable", f"none of the {len(tried)} days that were tried can be mapped: {said}"


def _surface_products(study: Study, manifest: Manifest) -> list[int]:
    """For each surface source, how many of its products or layers have a file on this day."""
    return [len({entry.product for entry in manifest.files[role]}) for role in study.sources.surface_roles()]
