"""Run a model on one day's layers."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from etcore.flags import Flag
from etcore.layers.land_cover import why_not_worldcover
from etcore.layers.stack import Stack
from etcore.models import Model, model_named
from etcore.models.blocks import by_blocks
from etcore.models.result import Driver, Result
from etcore.models.scene import Survey
from etcore.models.settings import Models
from etcore.physics.sun import SolarDay
from etcore.schema import Settings
from etcore.series import demand
from etcore.sources.missing import why_missing
from etcore.store.geotiff_file import writing_both
from etcore.store.map_file import MapFile
from etcore.store.scene import FileScene
from etcore.store.tally import Tally


@dataclass(frozen=True)
class _Day:
    """A model, ready for the blocks of one day."""

    model: Model
    settings: Settings
    survey: Survey
    gap: Flag | None
    """What every pixel's flag says, if the model cannot run."""
    driver: demand.Follows
    passed_on: tuple[str, ...]
    """The layers that the map takes as they are given."""

    def __call__(self, stack: Stack, sun: SolarDay) -> Result:
        if self.gap is None:
            result = self.model.run(stack, self.settings, sun, self.survey)
        else:
            result = Result(
                {}, np.int32(self.gap) | stack.flag & (Flag.CLOUD_AT_OVERPASS if self.gap == Flag.NO_ANCHORS else 0)
            )
        nothing = np.array(np.nan, np.float32)
        maps = {name: result.layers.get(name, nothing) for name in self.model.gives(self.settings)}
        maps |= {name: stack.layers.get(name, nothing) for name in self.passed_on}
        if self.driver == demand.OWN_DRIVER:
            if self.gap is not None:
                maps["demand_mm"] = demand.weather_of(stack.layers, self.driver, self.settings, sun)["demand_mm"]
            if "ndvi_floor" in stack.layers:
                maps["ndvi_floor"] = stack.layers["ndvi_floor"]
        elif "et_mm" in maps:
            maps["demand_mm"] = demand.demand_mm(stack.layers, self.driver, sun)
            if "et_fraction" not in maps or "demand_mm" in result.layers or self.driver != self.model.ABOUT.driver:
                maps["et_fraction"] = demand.et_fraction(maps, stack.layers, self.driver, sun)
        if not (outside := stack.flag == Flag.OUTSIDE_REGION).any():
            return Result(maps, result.flag)
        return Result(
            {name: np.where(outside, nothing, each) for name, each in maps.items()},
            np.where(outside, stack.flag, result.flag),
        )


def map_et(
    *,
    layers: Path,
    model: str,
    settings: dict[str, Any],
    netcdf: Path,
    geotiff: Path | None,
    driver: Driver | None = None,
) -> None:
    """Writes the model's map of a day. A day without usable input gets an empty one that gives the reason."""
    chosen, runner, tally = Models.settings_of(model).model_validate(settings), model_named(model), Tally()
    main, constants = runner.gives(chosen)[0], set[str]()
    with MapFile(layers) as given, writing_both(netcdf, geotiff, given.period, given.grid, main) as file:
        needed = runner.needs(chosen, given.layers, False)
        if missing := [name for name in needed if name not in given.layers]:
            lacking = given.about.lacking
            survey, gap = Survey(failure=why_missing(missing, given.layers, lacking)), Flag.NO_INPUT
        else:
            survey, gap = runner.survey(FileScene(given), chosen), Flag.NO_ANCHORS
        follows, stated = demand.driver_of(runner, chosen, driver), given.about.settings
        are_several, foreign = "surface_2" in stated["sources"], _foreign_land_cover(given)
        follows_ndvi = are_several and follows == "etr_mm"
        passed_on = ("satellite",) * are_several + ("ndvi",) * (follows_ndvi or runner.ABOUT.maps_water)
        passed_on += ("land_cover",) * ("land_cover" in given.layers and not foreign)
        day = _Day(runner, chosen, survey, gap if survey.failure else None, follows, passed_on)
        used = [] if survey.failure else [*needed, *runner.ABOUT.optional]
        if foreign and model == "best":
            used, survey = [name for name in used if name != "land_cover"], replace(survey, remarks=(foreign,))
        for rows, strip in given.grid.strips():
            stack = given.read([*used, *passed_on, *demand.reads(day.driver), "ndvi_floor"], rows)
            maps = by_blocks(day, stack, given.period.middle, strip.lonlat_roughly)
            file.write(rows, maps)
            tally.add(maps.layers[main], maps.flag)
            constants.update(each for name in used for each in stack.constants.get(name, ()))

        reason = survey.failure or tally.why_empty()
        attributes: dict[str, Any] = {
            "title": runner.ABOUT.title,
            "model": model,
            "main_layer": main,
            **tally.attributes(survey.failure),
            **({} if main == "et_mm" else {"mean_et_mm": np.nan}),
            "clipped_fraction": tally.clipped_fraction,
            "driver": day.driver,
            **({"follows_ndvi": 1} if follows_ndvi else {}),
            "clear_sky_assumed": int(demand.assumes_clear_sky(given.layers, day.driver)),
            "constants": ", ".join(
                f"{name} = {stated['constants'][name]:g}" for name in sorted(constants) if not reason
            ),
            "settings": json.dumps(stated | {"model": chosen.model_dump(mode="json")}),
            **{
                name: given.attributes[name]
                for name in ("granules", "problems", "synthetic")
                if name in given.attributes
            },
        }
        remarks = [f"{model}: {each}" for each in (*survey.remarks, *tally.remarks())]
        attributes["problems"] = "\n".join([*attributes.get("problems", "").splitlines(), *remarks])
        file.attributes |= attributes | survey.facts


def _foreign_land_cover(given: MapFile) -> str:
    """Why the layer `land_cover` has other classes than WorldCover's, if it has."""
    strips = (
        given.grid.strips()
        if "land_cover" in given.layers and "land_cover" not in given.about.settings["sources"]
        else ()
    )
    return next(filter(None, (why_not_worldcover(given.layer("land_cover", rows)) for rows, _ in strips)), "")
