"""One day's map as a picture."""

from pathlib import Path

from etcore.config.study import Figures
from etcore.report.daily_map import Caption, Scale, draw_daily_map
from etcore.sources.sites import Sites, coordinates, read_sites
from etcore.store.map_file import MapFile
from etcore.store.picture_file import write_picture

MOST_PIXELS = 880


def plot_map(*, netcdf: Path, sites: Sites, figures: Figures, picture: Path) -> None:
    with MapFile(netcdf) as day:
        layer = day.about.main_layer
        grid, stack = day.thinned_grid(MOST_PIXELS), day.thinned([layer], MOST_PIXELS)
    when = f"on {day.date}" if day.period.end == day.date else f"from {day.date} to {day.period.end}"
    caption = Caption(
        title=f"{day.about.title} {when}, {day.about.model} model",
        reason=day.about.reason,
        constants=day.about.constants,
        synthetic=bool(day.about.synthetic),
    )
    scale = (
        Scale("ET (mm/day)", figures.max_et_mm)
        if layer == "et_mm"
        else Scale("24-hour mean (W/m²)", figures.max_radiation_wm2)
    )
    write_picture(picture, draw_daily_map(grid, stack, caption, scale, sites=coordinates(read_sites(sites))))
