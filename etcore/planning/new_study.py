"""The short config that `etcore init` writes for fields or a box, and what it says of its choices."""

import os
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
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
from etcore.planning.choice import Choice, area_km2, choose, is_too_small
from etcore.planning.workflow import STUDY_CONFIG
from etcore.sources.power.source import MOST_POINTS
from etcore.sources.region import RegionSettings

MARGIN_DEGREES = 0.003
"""Around the fields, so that the cells on their edges are mapped too."""
POWER_CELL_DEGREES = 0.625, 0.5


@dataclass(frozen=True)
class NewStudy:
    config: str
    said: list[str]


def new_study(
    folder: Path, *, fields: Path | None, bbox: Sequence[float] | None, start: str, end: str, language: str
) -> NewStudy:
    """The config for a box, for fields, or for those fields in that box. Nothing is asked of the network."""
    dates = checked(PeriodSettings, {"start": start, "end": end}, origin="the period")
    if dates.end is None:
        raise InputError("--end needs a date, such as 2024-02-29")
    zones = Zones.from_file(fields, None) if fields else None
    field_ha = float(np.median(zones.areas_m2())) / 1e4 if zones else None
    choice = choose(_region(zones, bbox), Period(dates.start, dates.end), field_ha)
    _refuse_beyond_the_weather(choice)
    facts = {"km2": _amount(area_km2(choice.box), language), "cell": choice.cell_m, "lead_in": choice.lead_in_days}
    facts |= {"fields": len(zones.names), "ha": _amount(field_ha, language)} if zones and field_ha else {}
    facts |= {"folder": str(folder), "config": str(folder / STUDY_CONFIG)}
    words = yaml.safe_load(Path(__file__).with_suffix(".yaml").read_text("utf-8"))

    def say(key: str) -> str:
        return str(words[key][language]).format_map(facts)

    west, south, east, north = choice.box
    box = [west, south, round(east - 360, 6) if east > 180 else east, north]
    lines = [
        f"# {say('top')}",
        f"format_version: {FORMAT_VERSION}",
        f"name: {_plain(_name_for(folder))} # {say('name')}",
        f"period: {{start: {dates.start}, end: {dates.end}}} # {say('period')}",
        f"region: {{bbox: {_plain(box)}}} # {say('box')}",
        f"grid: {_plain(choice.grid)} # {say('grid')}" if choice.grid else f"# {say('own_grid')}",
        "sources:",
        f"  # {say(choice.kind)}",
        f"  surface: {_plain(choice.surface)}",
        f"  air: {{kind: power}} # {say('air')}",
        f"  terrain: {{resolution: {30 if choice.cell_m < 90 else 90}}} # {say('terrain')}",
        f"models: {{best: {{}}}} # {say('model')}",
        "totals:",
        *([f"  polygons: {_plain(_path_from(folder, fields))} # {say('polygons')}"] if fields else []),
        f"  lead_in_days: {choice.lead_in_days} # {say('lead_in')}",
        f"  daily_maps: {_plain(choice.has_daily_maps)} # {say('daily_maps')}",
        f"language: {language} # {say('language')}",
    ]
    cautions = {
        "small_fields": is_too_small(field_ha, choice.cell_m),
        "gap": choice.meets_the_gap,
        "future": dates.end >= date.today(),
    }
    said = [*["fields"] * bool(zones), "area", choice.kind, "rest", *(key for key, holds in cautions.items() if holds)]
    notes = [f"note: {note}" for note in zones.notes] if zones else []
    return NewStudy("\n".join(lines) + "\n", [*map(say, said), *notes, say("next")])


def _region(zones: Zones | None, bbox: Sequence[float] | None) -> tuple[float, float, float, float]:
    """The given box, or else the fields'. Its east passes 180 across the date line."""
    if bbox is None:
        assert zones is not None
        west, south, east, north = Region(shapely.box(*shapely.total_bounds(zones.outlines))).box(MARGIN_DEGREES)
        turn = 360 * ((west < -180) - (west >= 180))
        return round(west + turn, 6), south, round(east + turn, 6), north
    checked(RegionSettings, {"bbox": bbox}, origin="--bbox")
    region = Region.from_box(bbox)
    if zones and not region.contains(*shapely.get_coordinates(shapely.point_on_surface(zones.outlines)).T).any():
        raise InputError(f"{zones.path}: none of its polygons lies in --bbox, which is west, south, east, north")
    return region.outline.bounds


def _refuse_beyond_the_weather(choice: Choice) -> None:
    sides = np.subtract(choice.box[2:], choice.box[:2])
    if np.prod(np.ceil(sides / POWER_CELL_DEGREES) + 1) > MOST_POINTS["day"]:
        raise InputError(
            f"the area spans {sides[0]:.1f}° by {sides[1]:.1f}°, more than the {MOST_POINTS['day']} points that NASA "
            "POWER is asked for; split it, or write a config with a weather grid such as ERA5"
        )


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
