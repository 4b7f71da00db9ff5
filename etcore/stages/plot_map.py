"""One day's map as a picture."""

from pathlib import Path

from etcore.config.study import Figures, Sites
from etcore.report.daily_map import Caption, draw_daily_map
from etcore.stages.map_file import DayMap
from etcore.stages.picture_file import write_picture
from etcore.stages.sample_sites import coordinates, read_sites


def plot_map(*, netcdf: Path, sites: Sites, figures: Figures, picture: Path) -> None:
    day = DayMap.read(netcdf, ["et_mm"])
    caption = Caption(
        title=f"Evapotranspiration on {day.date}, {day.attributes['model']} model",
        reason=day.attributes["reason"],
        constants=day.attributes["constants"],
        synthetic="synthetic" in day.attributes,
    )
    figure = draw_daily_map(
        day.grid, day.stack, caption, sites=coordinates(read_sites(sites)), top_mm=figures.max_et_mm
    )
    write_picture(picture, figure)
