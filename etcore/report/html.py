"""The report as one page that needs no other file and no network."""

from calendar import Calendar
from collections.abc import Mapping
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from etcore import __version__
from etcore.flags import GAP_LABELS, flag_names
from etcore.report import frames
from etcore.report.daily_map import GAP_COLOURS
from etcore.report.words import PAGE, Words


def render(content: Mapping[str, Any], words: Words) -> str:
    """Every name from a user's files is escaped."""
    pages = Environment(
        loader=FileSystemLoader(PAGE), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    gaps = {
        flag_names(bit): {"label": words(label), "colour": GAP_COLOURS.get(bit)} for bit, label in GAP_LABELS.items()
    }
    colours = frames.colours()
    stops = ", ".join(f"rgb({red} {green} {blue})" for red, green, blue in colours[::15])
    pages.globals |= {"_": words, "n": words.number, "percent": words.percent, "weeks": Calendar().monthdatescalendar}
    drawing = {"colours": colours, "gaps": list(gaps.values()), "firstGap": frames.FIRST_GAP, "west": words("W")}
    return pages.get_template("report.html").render(
        content, gaps=gaps, drawing=drawing, stops=stops, version=__version__
    )
