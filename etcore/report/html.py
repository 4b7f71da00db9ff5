"""The report as one page that needs no other file and no network."""

from calendar import Calendar
from collections.abc import Mapping
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from etcore import __version__
from etcore.flags import GAP_LABELS, flag_names
from etcore.report import frames
from etcore.report.daily_map import GAP_COLOURS
from etcore.report.series import UNKNOWN
from etcore.report.words import PAGE, Words
from etcore.store.table_file import FORMULA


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
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    drawing = {
        "colours": colours,
        "gaps": list(gaps.values()),
        "firstGap": frames.FIRST_GAP,
        "unknown": UNKNOWN,
        "formula": FORMULA.pattern,
        "west": words("W"),
        "months": [words.month(number)[:3] for number in range(1, 13)],
        "wholes": {"region": words("The whole region"), "all_polygons": words("All fields")},
        "name": content["name"],
    }
    return pages.get_template("report.html").render(
        content, gaps=gaps, drawing=drawing, stops=stops, version=__version__
    )
