"""The synthetic input of each example."""

from pathlib import Path

from etcore.demo.composites import write_periods
from etcore.demo.stations import Place
from etcore.demo.valley import write_season
from etcore.demo.week import write_week
from etcore.files import write_text


def write_example(*, folder: Path, sites: list[Place]) -> None:
    """The folder's name tells which. Sites whose `path` lies in it get records."""
    write_text(folder / "README.md", "Synthetic files, made up by etcore for an example. These are not observations.\n")
    own = [site for site in sites if site.path.resolve().is_relative_to(folder.resolve())]
    if folder.name == "synthetic-landsat":
        write_season(folder)
    else:
        (write_periods if folder.name == "synthetic-8day" else write_week)(folder, own)
