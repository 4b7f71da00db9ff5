"""The tables of towers that `best` is fitted on, as the states that its series finds for their rows."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from etcore.errors import InputError
from etcore.layers.land_cover import Cover
from etcore.layers.stack import Stack
from etcore.layers.units import NAMES
from etcore.models.best.state import State
from etcore.models.best.view import STANDARD_H
from etcore.models.settings import BestSettings
from etcore.physics import air, first_known
from etcore.physics.sun import SolarDay, solar_day
from etcore.tools.history import states_of

CLOSURE = 1.2
"""Corrected over measured ET: the median of 131 FLUXNET2015 towers. It is applied where a table has no correction."""
USUAL_ELEVATION_M = 200
ALONE = "alone_"
OPENET_MONTHS = "openet_months.csv.gz"
TOO_WARM = ("US-Bi1", "US-Bi2", "US-Twt", "US-Tw3", "US-Sne", "US-NC4", "Ellendale")
"""The air that `benchmark_days` gives for these is warmer than at the overpass, so it is no daily mean."""
COVERS = {
    **dict.fromkeys(("CRO", "CVM"), Cover.CROPS),
    **dict.fromkeys(("GRA", "SAV"), Cover.GRASS),
    **dict.fromkeys(("OSH", "CSH"), Cover.SHRUBS),
    **dict.fromkeys(("ENF", "EBF", "DNF", "DBF", "MF", "WSA"), Cover.TREES),
    **{"WET": Cover.WETLAND, "BSV": Cover.BARE, "SNO": Cover.SNOW_AND_ICE},
}
"""The class of WorldCover that stands for a tower's IGBP label."""
TERRA, LANDSAT = 1, 8
_SURFACE = ["ndvi", "nir", "swir2130", "blue", "albedo", "lst_k"]


@dataclass(frozen=True)
class Table:
    file: str
    weight: float
    """Of each of its sites."""
    rows: str
    """`overpasses`; `days` with the tower's own energy; or `weather`, which is a daily record that is run as a map.

    With `seasons` it is such a record already, and each day's target is the mean of its month.
    """
    suffixes: tuple[str, ...] = ()
    """Of the weather that is used, in order of preference."""
    period_days: int = 1
    reach_days: int = 16
    satellite: int = TERRA
    view_every_days: int = 1
    """Above 1, only the first view of so many days is kept. Such a table measures what distance costs."""


TABLES = {
    "landsat": Table("landsat_overpasses.csv.gz", 1.8, "overpasses", ("_era5",), satellite=LANDSAT),
    "landsat_own_air": Table("benchmark_days.csv.gz", 0.9, "overpasses", satellite=LANDSAT),
    "seasons": Table("season_days.csv.gz", 1.8, "seasons", ("_era",), 30, reach_days=48, satellite=LANDSAT),
    "landsat_filled": Table("tower_days.csv.gz", 0.8, "weather", ("_tower",), reach_days=48, satellite=LANDSAT),
    "clear_days": Table("clear_days.csv", 0.5, "days"),
    "all_days": Table("all_days.csv.gz", 0.6, "days"),
    "fortnights": Table("fortnights.csv", 1.5, "days", period_days=14),
    "modis_filled": Table("all_days.csv.gz", 2.5, "weather"),
    "modis_every_16": Table("all_days.csv.gz", 0, "weather", reach_days=48, view_every_days=16),
    "modis_every_64": Table("all_days.csv.gz", 0, "weather", reach_days=48, view_every_days=64),
    "modis_era5": Table("modis_era5_days.csv.gz", 0.5, "weather", ("_era5", "_tower")),
    "dryland": Table("dryland_8day.csv.gz", 0.3, "weather", ("_tower",), 8),
    "fluxnet_months": Table("fluxnet_months.csv.gz", 0.3, "weather", ("_era",), 28),
    "ozflux_months": Table("ozflux_months.csv.gz", 0.4, "weather", ("_grid",), 28),
}


def find(folder: Path, file: str) -> Path | None:
    """A table in the folder, or in `matchups`, `scoreboard` or `seasons` within it or beside it."""
    places = [
        folder,
        *(parent / name for parent in (folder, folder / "..") for name in ("matchups", "scoreboard", "seasons")),
    ]
    return next((place / file for place in places if (place / file).is_file()), None)


def read_towers(folder: Path) -> pd.DataFrame:
    """The rows with an observation of every table that is found: each with its state, and its state `alone_…`."""
    if not (parts := [table_states(name, frame) for name, frame in frames(folder)]):
        raise InputError(f"{folder}: holds none of {', '.join(dict.fromkeys(each.file for each in TABLES.values()))}")
    rows, sites = pd.concat(parts, ignore_index=True), _sites(folder)
    group = rows["site"].replace(sites["group"].to_dict())
    return rows.assign(group=group, irrigated=rows["site"].map(sites["irrigated"]).isin(["yes", "likely"]))


def _sites(folder: Path) -> pd.DataFrame:
    listed = find(folder, "sites.csv")
    return pd.read_csv(listed, index_col="id") if listed else pd.DataFrame(columns=["group", "irrigated", "land_cover"])


def frames(folder: Path) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each table as `etcore points` would take it, with the closure-corrected ET as `target`."""
    read, covers = dict[str, pd.DataFrame](), _sites(folder)["land_cover"].map(COVERS)
    for name, table in TABLES.items():
        if (path := find(folder, table.file)) is None or (name.startswith("landsat_") and "landsat" not in read):
            continue
        frame = _plain(pd.read_csv(path, parse_dates=["date"]), table)
        if name == "seasons":
            frame = _with_months(frame, pd.read_csv(path.with_name(OPENET_MONTHS), parse_dates=["date"]))
        if name == "landsat_own_air":
            frame = _with_own_air(read["landsat"], frame, find(folder, TABLES["seasons"].file))
        if name == "modis_era5" and "all_days" in read:
            frame = frame[~frame["site"].isin(read["all_days"]["site"])]
        if table.rows == "weather":
            frame = as_map(frame, table.period_days)
        if table.view_every_days > 1:
            frame = _thinned(frame, table.view_every_days)
        if name == "landsat_filled":
            frame = _with_views(frame, read["landsat"])
        frame = frame.assign(satellite=table.satellite, land_cover=frame["site"].map(covers).astype(float))
        read[name] = frame.sort_values(["site", "date"], ignore_index=True)
        yield name, read[name]


def stack_of(frame: pd.DataFrame, rows_are_days: bool) -> tuple[Stack, SolarDay | None]:
    """The layers of a table's rows, and their sun."""
    stack = Stack.empty((len(frame),))
    for column in frame.select_dtypes("number").columns.intersection(list(NAMES)):
        stack.add(NAMES[column].layer, np.asarray(NAMES[column].convert(frame[column].to_numpy(float))))
    place = {name: stack.layers[name] for name in ("latitude", "longitude")}
    return stack.completed({}), None if rows_are_days else solar_day(frame["date"].to_numpy(), **place)


def _plain(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    for suffix in table.suffixes:
        named = {column: str(column).removesuffix(suffix) for column in frame}
        frame = frame.rename(columns={old: new for old, new in named.items() if new not in frame})
    target = frame.get("observed_et_mm", pd.Series(np.nan, frame.index))
    if (table.rows == "weather" and table.file != "all_days.csv.gz") or "observed_et_mm" not in frame:
        target = target.fillna(CLOSURE * frame["observed_et_raw_mm"])
    if "nirv" in frame:  # indices in place of the bands
        frame["nir"] = frame["nirv"] / frame["ndvi"]
        frame["swir2130"] = frame["nir"] * (1 - frame["lswi2130"]) / (1 + frame["lswi2130"])
    if "elevation_m" in frame:
        height = frame.pop("elevation_m").fillna(USUAL_ELEVATION_M).to_numpy()
        frame["pressure_kpa"] = first_known(np.asarray(frame.get("pressure_kpa", np.nan)), air.pressure_at(height))
    return frame.assign(target=target)


def as_map(frame: pd.DataFrame, period_days: int) -> pd.DataFrame:
    """A row for each day, with daily weather alone, and with a view where the surface had a temperature.

    A longer period's weather holds on each of its days. Its view and its ET are those of the middle one.
    """
    saturated = air.saturation_vapour_pressure(frame["air_temperature_c"].to_numpy() + air.ZERO_CELSIUS_K)
    weather = frame[["site", "date", "latitude", "longitude", "pressure_kpa", "precipitation_mm"]].assign(
        wind_speed_ms=frame.get("wind_speed_ms", np.nan),
        air_temperature_daily_c=frame["air_temperature_c"],
        vapour_pressure_daily_kpa=np.maximum(saturated - frame["vpd_kpa"], 0.05),
        shortwave_daily_wm2=frame["shortwave_down_wm2"],
        view_time_h=STANDARD_H,
    )
    views = frame.reindex(columns=_SURFACE)
    middle = weather.assign(**views.where(views["lst_k"].notna()), target=frame["target"])
    days = [middle if day == period_days // 2 else weather for day in range(period_days)]
    every = pd.concat(each.assign(date=each["date"] + pd.Timedelta(days=day)) for day, each in enumerate(days))
    return every.drop_duplicates(["site", "date"], keep="last")


def _thinned(frame: pd.DataFrame, days: int) -> pd.DataFrame:
    seen = frame.dropna(subset="ndvi")
    kept = seen.groupby(["site", seen["date"].to_numpy("datetime64[D]").astype(int) // days]).head(1)
    return frame.assign(**kept[_SURFACE])


def _with_views(days: pd.DataFrame, landsat: pd.DataFrame) -> pd.DataFrame:
    """The towers' days of Landsat 8's years, with its views."""
    days = days[days["site"].isin(landsat["site"]) & (days["date"] >= landsat["date"].min())]
    views = landsat[["site", "date", "view_time_h", *_SURFACE]]
    return days.drop(columns=["view_time_h", *_SURFACE]).merge(views, how="left", on=["site", "date"])


def _with_months(days: pd.DataFrame, months: pd.DataFrame) -> pd.DataFrame:
    """The days of the sites that have a station's weather, each with its tower's mean of that month as the target."""
    observed = months[months["observed_by"] == "volk_copied"].set_index(["site", "date"])["observed_et_mm"]
    days = days[days["site"].isin(observed.index.unique("site"))]
    firsts = days["date"].dt.to_period("M").dt.to_timestamp()
    return days.assign(target=observed.reindex(pd.MultiIndex.from_arrays([days["site"], firsts])).to_numpy())


def _with_own_air(landsat: pd.DataFrame, towers: pd.DataFrame, seasons: Path | None) -> pd.DataFrame:
    """The overpasses of the sites whose own mean air is known. Only the days that have it keep their target."""
    known = [towers[~towers["site"].isin(TOO_WARM)].rename(columns={"air_temperature_c_tower": "air"})]
    if seasons:
        known.append(pd.read_csv(seasons, parse_dates=["date"]).rename(columns={"air_temperature_daily_c_era": "air"}))
    own = pd.concat(known)[["site", "date", "air"]].dropna().drop_duplicates(["site", "date"])
    found = landsat[landsat["site"].isin(own["site"])].merge(own, how="left", on=["site", "date"])
    return found.assign(air_temperature_daily_c=found["air"], target=found["target"].where(found["air"].notna()))


def table_states(name: str, frame: pd.DataFrame) -> pd.DataFrame:
    """The rows that can be scored, with their states."""
    table, days = TABLES[name], frame["date"].to_numpy("datetime64[D]").astype(int)
    stack, sun = stack_of(frame, table.rows == "days")
    sites = [(places, days[places]) for places in map(np.asarray, frame.groupby("site").indices.values())]
    fill_days = table.reach_days if table.rows in ("weather", "seasons") else 0
    series, alone = (states_of(stack, sun, each, BestSettings(), fill_days)[0] for each in (sites, []))
    rows = frame[["site", "date", "target"]].assign(
        table=name, **series._asdict(), **{ALONE + field: values for field, values in alone._asdict().items()}
    )
    return rows.dropna(subset=["target", "equilibrium_mm", "drying_mm", "days_to_observation"]).query("is_lake == 0")


def state_of(rows: pd.DataFrame) -> State:
    return State(*(rows[field].to_numpy() for field in State._fields))


def each_alone(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows without their series. One that has no view or air of its own is left out."""
    return (
        rows.assign(**{field: rows[ALONE + field] for field in State._fields})
        .dropna(subset=["ndvi", "drying_mm"])
        .query("table != 'seasons'")
    )
