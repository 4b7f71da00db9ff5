"""The short config that `etcore init` writes for fields or a box, and what it says of its choices."""

import os
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import yaml

from etcore import FORMAT_VERSION
from etcore.config.checking import checked
from etcore.config.days import PeriodSettings
from etcore.errors import InputError
from etcore.grid.region import Region
from etcore.grid.zones import Zones
from etcore.period import Period
from etcore.planning.choice import area_km2, choose, is_too_small
from etcore.planning.field_groups import Group, groups_of
from etcore.planning.workflow import STUDY_CONFIG
from etcore.series.settings import Totals
from etcore.sources.power.source import MOST_POINTS
from etcore.sources.region import RegionSettings

FARMED_LATITUDES = -60, 84
"""Beyond these there is no land but Antarctica."""
SMALLEST_FIELD_M2 = 1
MOST_GROUPS = 6
"""That are named, of those far from each other."""
POWER_CELL_DEGREES = 0.625, 0.5


@dataclass(frozen=True)
class NewStudy:
    config: str
    said: list[str]


def new_study(
    folder: Path,
    *,
    fields: Path | None,
    bbox: Sequence[float] | None,
    start: str,
    end: str,
    language: str,
    reading: Mapping[str, str] | None = None,
) -> NewStudy:
    """The config for a box, for fields, or for those fields in that box. Nothing is asked of the network.

    `reading` has the keys of `totals` that say how to read the fields: `name_column`, `layer` and `crs`.
    """
    dates = checked(PeriodSettings, {"start": start, "end": end}, origin="the period")
    if dates.end is None:
        raise InputError("--end needs a date, such as 2024-02-29")
    how = checked(Totals, reading or {}, origin="the options of --fields")
    zones = Zones.from_file(fields, how.name_column, how.layer, how.crs, key="--layer") if fields else None
    groups, hectares = (groups_of(zones), zones.areas_m2() / 1e4) if zones else ([], np.zeros(0))
    field_ha = float(np.median(hectares)) if zones else None
    box, far_apart = _region(zones, bbox), groups if bbox is None and len(groups) > 1 else []
    groups = sorted(groups, key=lambda group: not shapely.box(*box).intersects(shapely.box(*group.box)))
    if zones and field_ha is not None:
        _refuse_impossible(zones, groups[0], field_ha)
    _refuse_beyond_the_weather(box, far_apart, fields)
    choice = choose(box, Period(dates.start, dates.end), field_ha)
    facts = {"km2": _amount(area_km2(choice.box), language), "cell": choice.cell_m, "lead_in": choice.lead_in_days}
    if field_ha is not None:
        sizes = {"ha": field_ha, "least": hectares.min(), "most": hectares.max(), "all": hectares.sum()}
        facts |= {key: _amount(each, language) for key, each in sizes.items()}
        facts |= {"fields": hectares.size, "place": groups[0].place(language)}
    facts |= {"far_apart": _far_apart(far_apart, language)} if far_apart else {}
    facts |= {"folder": str(folder), "config": str(folder / STUDY_CONFIG)}

    def say(key: str) -> str:
        return _words()[key][language].format_map(facts)

    lines = [
        f"# {say('top')}",
        f"format_version: {FORMAT_VERSION}",
        f"name: {_plain(_name_for(folder))} # {say('name')}",
        f"period: {{start: {dates.start}, end: {dates.end}}} # {say('period')}",
        f"region: {{bbox: {_plain(_written(box))}}} # {say('box')}",
        f"grid: {_plain(choice.grid)} # {say('grid')}" if choice.grid else f"# {say('own_grid')}",
        "sources:",
        f"  # {say(choice.kind)}",
        "  surface:" + "".join(f"\n    - {_plain(each)}" for each in choice.surface)
        if choice.kind == "both"
        else f"  surface: {_plain(choice.surface)}",
        f"  air: {{kind: power}} # {say('air')}",
        f"  terrain: {_plain(choice.terrain)} # {say('terrain')}",
        f"  land_cover: {{}} # {say('land_cover')}",
        f"models: {{best: {{}}}} # {say('model')}",
        "totals:",
        *([f"  polygons: {_plain(_path_from(folder, fields))} # {say('polygons')}"] if fields else []),
        *([f"  farmed: true # {say('farmed')}"] if fields else []),
        *(f"  {key}: {_plain(getattr(how, key))}" for key in reading or ()),
        f"  lead_in_days: {choice.lead_in_days} # {say('lead_in')}",
        f"  daily_maps: {_plain(choice.has_daily_maps)} # {say('daily_maps')}",
        f"language: {language} # {say('language')}",
    ]
    cautions = {
        "far_apart": bool(far_apart),
        "small_fields": is_too_small(field_ha, choice.cell_m),
        "gap": choice.meets_the_gap,
        "future": dates.end >= date.today(),
    }
    said = ["fields", *["sizes"] * (hectares.size > 1), "place"] * bool(zones) + ["area", choice.kind, "rest"]
    said += [key for key, holds in cautions.items() if holds]
    notes = [f"note: {note}" for note in zones.notes] if zones else []
    return NewStudy("\n".join(lines) + "\n", [*map(say, said), *notes, say("next")])


def _region(zones: Zones | None, bbox: Sequence[float] | None) -> tuple[float, float, float, float]:
    """The given box, or else the fields'. Its east passes 180 across the date line."""
    if bbox is None:
        assert zones is not None
        return Group.of(zones.names, zones.outlines).box
    checked(RegionSettings, {"bbox": bbox}, origin="--bbox")
    region = Region.from_box(bbox)
    if zones and not region.contains(*shapely.get_coordinates(shapely.point_on_surface(zones.outlines)).T).any():
        raise InputError(f"{zones.path}: none of its polygons lies in --bbox, which is west, south, east, north")
    return region.outline.bounds


def _refuse_impossible(zones: Zones, main: Group, field_ha: float) -> None:
    if not FARMED_LATITUDES[0] < main.middle[1] < FARMED_LATITUDES[1]:
        raise InputError(
            f"{zones.path}: its polygons lie at {main.place()}, in polar ice or sea; check that longitude comes before "
            "latitude in the file, or name its true coordinate system with --crs"
        )
    if field_ha * 1e4 < SMALLEST_FIELD_M2:
        raise InputError(
            f"{zones.path}: its median polygon, at {main.place()}, has {field_ha * 1e4:.2g} m², which is no field; "
            "name the file's true coordinate system with --crs"
        )


def _refuse_beyond_the_weather(box: Sequence[float], groups: Sequence[Group], path: Path | None) -> None:
    sides = np.subtract(box[2:], box[:2])
    if np.prod(np.ceil(sides / POWER_CELL_DEGREES) + 1) <= MOST_POINTS["day"]:
        return
    if len(groups) > 1:
        raise InputError(f"{path}: {_far_apart(groups, 'en')}")
    raise InputError(
        f"the area spans {sides[0]:.1f}° by {sides[1]:.1f}°, more than the {MOST_POINTS['day']} points that NASA "
        "POWER is asked for; split it, or write a config with a weather grid such as ERA5"
    )


def _far_apart(groups: Sequence[Group], language: str) -> str:
    """Which polygons lie far from the main group, and the box that gives each group a study of its own."""
    (main, *far), words = groups[:MOST_GROUPS], {key: each[language] for key, each in _words().items()}
    strays = (
        words["stray"].format(names=each.listed, km=f"{each.km_to(main):.0f}", place=each.place(language))
        for each in far
    )
    boxes = [f"--bbox {' '.join(map(str, _written(each.box)))} ({each.listed})" for each in (main, *far)]
    boxes += ["…"] * (len(groups) > MOST_GROUPS)
    return words["groups"].format(strays="; ".join(strays), count=len(groups), boxes="; ".join(boxes))


def _written(box: Sequence[float]) -> list[float]:
    """A box as a config has it, whose west is the larger across the date line."""
    west, south, east, north = box
    return [west, south, round(east - 360, 6) if east > 180 else east, north]


@cache
def _words() -> dict[str, dict[str, str]]:
    return dict(yaml.safe_load(Path(__file__).with_suffix(".yaml").read_text("utf-8")))


def _name_for(folder: Path) -> str:
    """The folder's name, as far as a study's may be like it."""
    return re.sub(r"[^\w.-]+", "_", unicodedata.normalize("NFC", folder.resolve().name)).strip("._-") or "study"


def _path_from(folder: Path, file: Path) -> str:
    """A path from the study's folder if the file is in or beside it, so that both can be moved together."""
    folder, file = folder.resolve(), file.parent.resolve() / file.name
    return Path(os.path.relpath(file, folder) if file.is_relative_to(folder.parent) else file).as_posix()


def _plain(value: Any) -> str:
    """The value as YAML on one line. Letters that reading the config would change are escaped."""
    is_kept = unicodedata.is_normalized("NFKC", str(value))
    return yaml.safe_dump([value], default_flow_style=True, sort_keys=False, allow_unicode=is_kept, width=10_000)[1:-2]


def _amount(value: float, language: str) -> str:
    text = f"{value:.0f}" if value >= 10 else f"{value:.2g}"
    return text.replace(".", ",") if language == "es" else text
