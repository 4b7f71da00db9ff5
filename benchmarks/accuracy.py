"""Every model's ET at towers, with `best` refitted for each group of sites: `python -m benchmarks.accuracy`."""

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import landsat, overpasses, rivals, scenes, seasons
from benchmarks.left_out import PERIOD_DAYS, LeftOut
from benchmarks.metric_towers import published_scores
from benchmarks.real_data import DATA
from benchmarks.stages import mapped_days
from etcore.models import reference_surface
from etcore.models.best.weather import day_of
from etcore.models.settings import BestSettings, Longwave
from etcore.physics import Array, radiation
from etcore.tools.refit import fitting, towers

Row = Sequence[object]
Frames = dict[str, pd.DataFrame]
SWIR, LST = ("swir2130",), ("surface_excess_k",)
OPENET = {"ensemble_mean": "OpenET's ensemble", "PTJPL": "OpenET's PT-JPL", "EEMETRIC": "OpenET's eeMETRIC"}
OPENET |= {"GEESEBAL": "OpenET's geeSEBAL, as published"}


def errors(estimated: "Array | pd.Series[float]", observed: "Array | pd.Series[float]", digits: int = 3) -> str:
    """RMSE, and bias in brackets."""
    missed = pd.Series(np.asarray(estimated) - np.asarray(observed)).dropna()
    return f"{np.sqrt(np.mean(missed**2)):.{digits}f} ({missed.mean():+.{min(digits, 2)}f})"


def score(rows: pd.DataFrame) -> str:
    return errors(rows["et_mm"], rows["target"])


def beside(left_out: LeftOut, table: str, frame: pd.DataFrame, others: pd.DataFrame) -> pd.DataFrame:
    """A column for each model, on the rows that `best` is scored on, by site and date."""
    keys, both = ["site", "date"], {"`best`": False, "`best`, each row alone": True}
    ours = {name: left_out.scored(table, alone=alone).set_index(keys)["et_mm"] for name, alone in both.items()}
    return pd.DataFrame(ours).join(others.set_index(pd.MultiIndex.from_frame(frame[keys])))


def scoreboard(left_out: LeftOut, frames: Frames) -> Iterator[Row]:
    frame, rows = frames["landsat"], left_out.scored("landsat").set_index(["site", "date"])
    groups = frame["site"].map(rows["group"].groupby("site").first())
    models = beside(left_out, "landsat", frame, rivals.on_overpasses(frame, groups)).reindex(rows.index)
    published = published_scores(DATA, rows.reset_index()["site"])
    sites, irrigated = published["site"].unique(), rows["irrigated"]
    yield "mm/day", "rows", "all sites", f"irrigated, {irrigated.sum()} rows", f"MAE at OpenET's {len(sites)} sites"
    for name, own in models.items():
        by_site = (own - rows["target"]).abs().groupby("site").mean()
        scores = errors(own, rows["target"]), errors(own[irrigated], rows["target"][irrigated])
        yield name, own.count(), *scores, f"{by_site[sites].mean():.2f}"
    means = published.groupby("openet_model")["MAE"].mean()
    yield from ((name, "", "", "", f"{means[model]:.2f}") for model, name in OPENET.items())


def as_maps(left_out: LeftOut, frames: Frames) -> Iterator[Row]:
    yield "run as a map, mm/day", "sites", "rows", "RMSE (bias)", "sum over the towers'", "the same without rain"
    for name, table in towers.TABLES.items():
        if table.rows == "weather":
            rows, dry = left_out.scored(name), left_out.scored(name, without=("topsoil_water", "root_water"))
            ratio = f"{rows['et_mm'].sum() / rows['target'].sum():.2f}"
            yield name, rows["site"].nunique(), len(rows), score(rows), ratio, score(dry)
    filled = left_out.scored("modis_filled").query("days_to_observation > 0")
    yield "modis_filled, days without a view", filled["site"].nunique(), len(filled), score(filled), "", ""


def own_energy(left_out: LeftOut, frames: Frames) -> Iterator[Row]:
    """A model that misses most of a table's rows is left out of its column."""
    columns = {}
    for table in ("clear_days", "all_days", "fortnights"):
        target = left_out.scored(table).set_index(["site", "date"])["target"]
        models = beside(left_out, table, frames[table], rivals.on_days(frames[table])).reindex(target.index)
        columns[table] = {"rows": str(len(target))} | {
            str(name): f"{own.corr(target) ** 2:.3f}" if table == "fortnights" else errors(own, target)
            for name, own in models.items()
            if own.notna().mean() > 0.9
        }
        columns[table]["`best`, calibrated"] = "" if table == "fortnights" else score(left_out.calibrated(table))
    yield "mm/day", "clear days: RMSE (bias)", "all days: RMSE (bias)", "fortnights: R²"
    yield from pd.DataFrame(columns).fillna("").itertuples()


def fewer_inputs(left_out: LeftOut, frames: Frames) -> Iterator[Row]:
    yield "without", "Landsat days", "MODIS clear days"
    for name, without in {"land cover": ("land_cover",), "SWIR": SWIR, "LST": LST, "both": SWIR + LST}.items():
        yield name, *(score(left_out.scored(table, without=without)) for table in ("landsat", "clear_days"))
    yield "calibrated", *(score(left_out.calibrated(table)) for table in ("landsat", "clear_days"))


def afternoon(left_out: LeftOut, frames: Frames) -> Iterator[Row]:
    """The days that both satellites saw, as a map from each alone."""
    both = frames["all_days"].assign(lst_k=lambda table: table["lst_k"].where(table["lst_aqua_k"].notna()))
    aqua = both.assign(lst_k=both["lst_aqua_k"].where(both["lst_k"].notna()))
    groups = left_out.rows.groupby("site")["group"].first()
    yield "temperature from", "days with both", "RMSE (bias)"
    for name, frame, hour in (("Terra", both, 10.5), ("Aqua", aqua, 13.5)):
        rows = towers.table_states(
            "modis_filled",
            towers.as_map(frame, 1).assign(view_time_h=hour, satellite=towers.TERRA, land_cover=both["land_cover"]),
        )
        rows = rows.assign(group=rows["site"].map(groups)).query("days_to_observation == 0")
        yield f"{name}, {hour} h", len(rows), score(fitting.left_out(rows, left_out.fits))


def intervals(left_out: LeftOut, frames: Frames) -> Iterator[Row]:
    cases = {"landsat": left_out.scored("landsat"), "landsat, each alone": left_out.scored("landsat", alone=True)}
    cases["modis_filled, each alone"] = left_out.scored("modis_filled", alone=True)
    for table in ("landsat_filled", "modis_filled", "modis_every_16", "modis_every_64"):
        cases[table] = days = left_out.scored(table)
        cases |= {f"{table}, {period}": left_out.totals(days, period) for period in PERIOD_DAYS}
    yield "mm", "rows", "in the 90 % interval", "mean observed", "mean width", "RMSE (bias)"
    for name, rows in cases.items():
        held = rows["target"].clip(lower=0).between(rows["et_low_mm"], rows["et_high_mm"]).mean()
        sizes = (f"{each.mean():.2f}" for each in (rows["target"], rows["et_high_mm"] - rows["et_low_mm"]))
        yield name, len(rows), f"{held:.1%}", *sizes, score(rows)


def radiation_chain(frames: Frames) -> Iterator[Row]:
    """The day's net radiation at the Landsat towers, and its longwave at the MODIS ones."""
    stack, sun = towers.stack_of(frames["landsat"], rows_are_days=False)
    days, their_sun = towers.stack_of(frames["modis_filled"], rows_are_days=False)
    assert sun is not None
    assert their_sun is not None
    yield "W/m²", "by Brutsaert", "by Prata"
    formulas: tuple[Longwave, ...] = ("brutsaert", "prata")
    skies = [day_of(days.layers, BestSettings(longwave=each), their_sun) for each in formulas]
    black = radiation.emitted(emissivity=1.0, temperature_k=skies[0].air.air_temperature_k)
    measured = frames["all_days"]["longwave_down_wm2"]
    yield "24-hour longwave", *(errors(np.asarray(black + each.real.deficit), measured, 1) for each in skies)
    net = frames["landsat"]["net_radiation_wm2_tower"]
    grass: list[reference_surface.Sky] = [day_of(stack.layers, BestSettings(longwave=x), sun).real for x in formulas]
    yield "24-hour net radiation of reference grass", *(errors(np.asarray(each.net()), net, 1) for each in grass)
    stack.layers["shortwave_measured_wm2"] = rivals.run("net_radiation", stack, sun, hours=[])["shortwave_down_wm2"]
    for name, model, chosen in (("`net_radiation`, 2c", "net_radiation", {"case": "2c"}), ("`best`", "best", {})):
        found = [rivals.run(model, stack, sun, longwave=each, **chosen) for each in formulas]
        yield f"24-hour net radiation, {name}", *(errors(each["net_radiation_daily_wm2"], net, 1) for each in found)
    at_overpass = frames["landsat"]["net_radiation_overpass_wm2_tower"]
    yield "net radiation at the overpass", *(errors(each["net_radiation_wm2"], at_overpass, 1) for each in found)


def ecostress() -> Iterator[Row]:
    yield "ECOSTRESS, W/m²", "rows", "RMSE (bias)", "R²"
    series, alone = (overpasses.ecostress(DATA, history=history) for history in (True, False))
    cases = {"best": series["latent_heat_wm2"], "best, each row alone": alone["latent_heat_wm2"]}
    for name, own in (cases | {"PT-JPL": series["ptjpl"]}).items():
        yield name, own.count(), errors(own, series["observed"], 1), f"{own.corr(series['observed']) ** 2:.3f}"


def fayoum() -> Iterator[Row]:
    yield "Fayoum, mm/day", "desert", "irrigated"
    for name, daily_means in (("with the day's mean weather", True), ("from the overpass alone", False)):
        means = overpasses.fayoum_means(overpasses.fayoum(DATA, daily_means=daily_means))
        yield name, *(f"{mean:.2f}" for mean in means.values())


def green_and_bare() -> Iterator[Row]:
    yield "mm/day", "bare", "green"
    for site in landsat.PEERED:
        with tempfile.TemporaryDirectory() as folder:
            (day,) = mapped_days(scenes.study(DATA, site, best={}), Path(folder))
        yield site, *(f"{day['et_mm'].where(own).mean():.2f}" for own in (day["ndvi"] < 0.25, day["ndvi"] > 0.6))


def show(rows: Iterator[Row]) -> None:
    """As Markdown."""
    header, *body = (f"| {' | '.join(map(str, row))} |" for row in rows)
    print(header, "|---" * (header.count("|") - 1) + "|", *body, "", sep="\n", flush=True)


def main() -> None:
    frames = dict(towers.frames(DATA))
    show(radiation_chain(frames))
    left_out = LeftOut.of(DATA)
    for table in (scoreboard, as_maps, own_energy, fewer_inputs, afternoon, intervals):
        show(table(left_out, frames))
    for scores in (seasons.beside_openet, seasons.own_air, seasons.intervals_by_cover):
        show(scores(left_out))
    show(ecostress())
    show(fayoum())
    show(green_and_bare())


if __name__ == "__main__":
    main()
