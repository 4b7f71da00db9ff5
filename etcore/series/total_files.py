"""Writing gap-free days and totals as maps of the whole grid, from those of its pieces."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from etcore.grid.patches import StudyGrid
from etcore.grid.pieces import pieces_of
from etcore.grid.regular import Grid
from etcore.layers.stack import Stack
from etcore.models.uncertainty import Errors
from etcore.period import Period
from etcore.series.totals import PARTS, Total
from etcore.store.geotiff_file import writing_both
from etcore.store.map_file import MapFile, read_about
from etcore.store.tally import Tally

INHERITED = ("model", "main_layer", "driver", "errors", "synthetic", "settings", "title", "granules")
Write = Callable[[slice, Stack], None]


def inherited(attributes: Mapping[str, Any]) -> dict[str, Any]:
    """The attributes of a map that hold for a total of it too."""
    return {name: attributes[name] for name in INHERITED if name in attributes}


def about_total(parts: Sequence[Path]) -> tuple[Period, dict[str, Any]]:
    """The days and the attributes of the sum of some totals, which are in order."""
    about, granules = dict[str, Any](), dict[str, None]()
    for path in parts:
        with MapFile(path) as part:
            about |= inherited(part.attributes)
            granules |= dict.fromkeys(part.about.granules)
    return Period(read_about(parts[0]).date, part.period.end), about | {"granules": "\n".join(granules)}


def added_up(parts: Sequence[Path], rows: slice, latitude: float, min_coverage: float) -> Stack:
    """Some rows of the sum of totals that follow one another. One is open at a time, however many there are."""
    total = None
    for path in parts:
        with MapFile(path) as part:
            total = total or Total(Errors(**part.about.errors) if part.about.errors else None, latitude)
            total.add_total(part.read(PARTS, rows), part.period)
    assert total is not None
    return total.result(min_coverage)


def middle_latitude(grid: StudyGrid, strip: Grid) -> float:
    """The latitude of the region, or of the site that the strip surrounds."""
    return float(np.nanmedian((grid if isinstance(grid, Grid) else strip).sample(8)[1]))


def side_by_side(grid: StudyGrid, of_piece: Callable[[int], Stack]) -> Iterator[tuple[slice, Stack]]:
    """Strips of the whole grid, each joined from a row of pieces. A count of days that a piece lacks is 0 there."""
    for _, row in groupby(enumerate(pieces_of(grid)), key=lambda each: each[1].top):
        numbers, pieces = zip(*row, strict=True)
        stacks = [of_piece(number) for number in numbers]
        names = dict.fromkeys(name for stack in stacks for name in stack.layers)
        layers = {
            name: np.hstack([each.layers.get(name, np.zeros(each.flag.shape, np.float32)) for each in stacks])
            for name in names
        }
        yield pieces[0].slices[0], Stack(np.hstack([each.flag for each in stacks]), layers)


@contextmanager
def writing_days(
    netcdf: Path, geotiff: Path | None, period: Period, grid: StudyGrid, about: dict[str, Any], kind: str
) -> Iterator[Write]:
    """A way to write the strips of a gap-free day or a total, whose attributes come to say what it holds."""
    with writing_both(netcdf, geotiff, period, grid, "et_mm", summed=kind == "Total") as file:
        tally = Tally()

        def write(rows: slice, stack: Stack) -> None:
            file.write(rows, stack)
            tally.add(stack.layers["et_mm"], stack.flag)

        yield write
        title = f"{kind} {about['title'].removeprefix('Total ').lower()}"
        file.attributes |= about | tally.attributes() | {"title": title, "constants": ""}
