"""The report, in a browser and in Spanish."""

import contextlib
import os
import re
import shutil
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
import xarray as xr
import yaml
from playwright.sync_api import expect, sync_playwright

from benchmarks.walk import sum_up
from etcore.config.study import Study
from etcore.period import Period
from etcore.planning.workflow import STUDY_CONFIG
from etcore.report.words import PAGE
from etcore.stages.write_report import write_report
from etcore.store.table_file import read_frame
from tests.field_files import write_geojson

pytestmark = pytest.mark.xdist_group("demo")

RESULTS = Path("results/demo")
SPANISH = yaml.safe_load((PAGE / "es.yaml").read_text("utf-8"))
TO_GRID = pyproj.Transformer.from_crs(4326, 5347, always_xy=True)
ODD_NAMES = [
    *('<img src=x onerror="console.log(1)">Ñandú</script>', 'a, "b"; c', "=1+1", "@SUM(A1)", "+cmd|' /C calc'!A0"),
    *("-2+3", "NA", "007", "__proto__"),
]


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        reason = "there is no chromium on the PATH to open the report with"
        pytest.fail(reason) if os.environ.get("CI") == "true" else pytest.skip(reason)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@contextlib.contextmanager
def opened(browser, path, width=1200):
    """Fails on any message in the console, and on any request but for the page itself."""
    with browser.new_page(viewport={"width": width, "height": 900}, offline=True) as page:
        messages, requests = [], []
        page.on("console", lambda message: messages.append(message.text))
        page.on("pageerror", lambda error: messages.append(str(error)))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        expect(page.locator("article:visible .slider strong")).not_to_be_empty(timeout=60_000)
        yield page
        assert messages == []
        assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]


def slide_to(page, number, label):
    page.locator("article:visible input[type=range]").fill(str(number))
    expect(page.locator("article:visible .slider strong")).to_have_text(label, timeout=60_000)


def pointed_at(page, role, netcdf, layer="et_mm", shares=(0.45, 0.4)):
    """What the page reads at a place, and the file's value at the longitude and latitude that the page gives."""
    shown, place = read_at(page, role, shares)
    x, y = TO_GRID.transform(*place)
    with xr.open_dataset(netcdf) as file:
        return shown, file[layer].sel(x=x, y=y, method="nearest", tolerance=150).item()


def read_at(page, role, shares):
    figure = page.locator(f"article:visible figure[data-role={role}]")
    box = figure.locator("canvas").bounding_box()
    figure.locator("canvas").hover(position={"x": shares[0] * box["width"], "y": shares[1] * box["height"]})
    shown, south, west = re.match(r"(.*) · (\S+)° S, (\S+)° [WO]", figure.locator("output").inner_text()).groups()
    return shown, [-float(degrees.replace(",", ".")) for degrees in (west, south)]


def as_number(text):
    return float(text.replace("\N{NARROW NO-BREAK SPACE}", "").replace("–", "nan"))


def write_again(demo, **changes):
    """The report of the demo's `best` with other settings, from a copy of its results in the working folder."""
    shutil.copytree(demo / RESULTS, RESULTS, copy_function=os.link, ignore=shutil.ignore_patterns("report.html"))
    stated = yaml.safe_load((demo / STUDY_CONFIG).read_text("utf-8"))
    study = Study.model_validate(stated | {"models": {"best": {}}, "sensitivity": None} | changes)
    folder, filled = RESULTS / "periods/best", sorted(RESULTS.glob("filled/best/*"))
    if study.totals:
        maps = sorted(RESULTS.glob("daily/best/*.nc"))
        period, weather = (
            Period(study.period.start, date.fromisoformat(maps[-1].stem)),
            sorted(RESULTS.glob("history/best/weather_*")),
        )
        summed = sum_up(
            maps, period, Path("summed"), study.totals.model_copy(update={"daily_maps": False}), weather, study.sites
        )
        tables = {
            key: (summed / name).replace(folder / name)
            for key, name in (("table", "totals.csv"), ("daily", "daily.csv"))
        }
        daily, invented = stored(RESULTS / "report.html", "daily.csv"), ["precipitation_mm", "et0_mm"]
        daily[invented] = np.random.default_rng(0).uniform(0, 9, (len(daily), 2)).round(3)  # the demo has neither
        daily.to_csv(tables["daily"], index=False)
    write_report(
        study=study,
        maps=sorted(RESULTS.glob("daily/best/*.nc")),
        filled=filled if study.totals else [],
        notes=RESULTS / "manifests/notes.json",
        page=RESULTS / "report.html",
    )
    return (RESULTS / "report.html").resolve()


@pytest.fixture(scope="module")
def with_fields(demo, tmp_path_factory):
    """The report of 60 fields in rows of ten, with the odd names first, and one more off the map."""
    names = [*ODD_NAMES, *(f"Lote {number}" for number in range(60 - len(ODD_NAMES)))]
    corners = [(-61.5 + 0.3 * (number % 10), -37.5 + 0.3 * (number // 10)) for number in range(60)]
    rings = [list(shapely.box(x, y, x + 0.2, y + 0.2).exterior.coords) for x, y in [*corners, (-50, -20)]]
    with contextlib.chdir(tmp_path_factory.mktemp("fields")):
        write_geojson(zip([*names, "far away"], rings, strict=True))
        return write_again(demo, totals={"polygons": "fields.geojson"}, sites=[], validation=None)


def stored(report, name):
    return pd.read_csv(report.parent / "periods/best" / name, keep_default_na=False, na_values=[""])


@pytest.mark.parametrize("model", ["best", "complementary"])
def test_the_slider_shows_each_days_values(browser, demo, model):
    results = demo / RESULTS
    with opened(browser, results / "report.html") as page:
        expect(page.locator("article:visible .maps figure").first).to_have_attribute("data-role", "filled")
        expect(page.get_by_role("alert")).to_contain_text("SYNTHETIC")
        page.get_by_role("button", name=model).click()
        for number, day in ((2, "2013-01-06"), (4, "2013-01-08")):
            slide_to(page, number, day)
            for layer in ("et_mm", "et_clear_sky_mm"):
                shown, value = pointed_at(page, layer, results / f"daily/{model}/{day}.nc", layer)
                assert shown == f"{value:.2f} mm/day"
        slide_to(page, 3, "2013-01-07")
        assert pointed_at(page, "et_mm", results / f"daily/{model}/2013-01-07.nc")[0] == "cloud at the overpass"
        shown, value = pointed_at(page, "filled", results / f"filled/{model}/2013-01-01/2013-01-07.nc")
        assert shown == f"{value:.2f} mm/day"
        shown, value = pointed_at(page, "total", results / f"periods/{model}/total.nc")
        assert shown == f"{value:.2f} mm"
        total = pd.read_csv(results / f"periods/{model}/totals.csv").query("kind == 'region' and period == 'total'")
        expect(page.locator("article:visible .big")).to_have_text(f"{total.et_mm.item():.1f} mm")


def test_a_map_zooms_and_pans_and_keeps_its_values_and_scale_true(browser, with_fields):
    with opened(browser, with_fields) as page:
        figure, spans = page.locator("figure[data-role=total]"), []
        canvas, bar = figure.locator("canvas"), figure.locator(".scale")
        box = canvas.bounding_box()
        expect(bar).not_to_be_empty()
        for _ in range(2):
            before = bar.inner_text()
            figure.get_by_role("button", name="Zoom in").click(click_count=2)
            expect(bar).not_to_have_text(before)
            west, east = (read_at(page, "total", (share, 0.5))[1] for share in (0.1, 0.9))
            spans.append(pyproj.Geod(ellps="WGS84").inv(*west, *east)[2] / 1000)
            shown = float(bar.inner_text().removesuffix(" km")) * 0.8 * box["width"] / bar.bounding_box()["width"]
            assert shown == pytest.approx(spans[-1], abs=1.2)  # places are those of cells of 1 km
        assert spans[0] == pytest.approx(4 * spans[1], abs=5)

        held = read_at(page, "total", (0.3, 0.3))
        page.mouse.down()
        page.mouse.move(box["x"] + 0.7 * box["width"], box["y"] + 0.6 * box["height"], steps=3)
        page.mouse.up()
        assert read_at(page, "total", (0.7, 0.6)) == held
        before = bar.inner_text()
        page.mouse.wheel(0, -150)
        page.mouse.wheel(0, -150)
        expect(bar).not_to_have_text(before)
        assert read_at(page, "total", (0.7, 0.6)) == held
        shown, value = pointed_at(page, "total", with_fields.parent / "periods/best/total.nc")
        assert shown == f"{value:.2f} mm"
        expect(page.locator(".through figcaption span")).to_have_text("All fields")  # a drag chooses nothing


def test_a_click_on_a_field_shows_its_days(browser, with_fields):
    daily = stored(with_fields, "daily.csv").set_index(["zone", "date"])
    depths = stored(with_fields, "totals.csv").query("period == 'total'").set_index("zone").et_mm
    with opened(browser, with_fields) as page:
        chart, canvas = page.locator(".through"), page.locator(".total canvas")

        def assert_days_of(zone, title):
            expect(chart.locator("figcaption span")).to_have_text(title)
            for share, day in ((0.1, "2013-01-04"), (0.52, "2013-01-07"), (0.95, "2013-01-10")):
                svg = chart.locator("svg")
                svg.hover(position={"x": share * svg.bounding_box()["width"], "y": 90})
                expect(chart.locator(".day")).to_have_text(day)
                texts = chart.locator("li b").all_text_contents()
                shown = [as_number(each) for each in (texts[0], *texts[1].split(" – "), *texts[2:4])]
                wanted = daily.loc[(zone, day), ["et_mm", "et_low_mm", "et_high_mm", "et0_mm", "precipitation_mm"]]
                assert shown == pytest.approx(wanted.tolist(), abs=0.0051)

        assert_days_of("all_polygons", "All fields")
        with xr.open_dataset(with_fields.parent / "periods/best/total.nc") as total:
            middle, height_m = (total.x.mean().item(), total.y.mean().item()), 1000 * total.y.size
        for name, place in (("Lote 46", (-59.9, -35.9)), (ODD_NAMES[1], (-61.1, -37.4))):
            box = canvas.bounding_box()
            east, north = (np.array(TO_GRID.transform(*place)) - middle) * box["height"] / height_m
            canvas.click(position={"x": box["width"] / 2 + east, "y": box["height"] / 2 - north})
            assert_days_of(name, name)
            expect(page.locator(".big:visible")).to_have_text(f"{depths[name]:.1f} mm")
        chart.get_by_role("button", name="All fields").click()
        expect(chart.locator("figcaption span")).to_have_text("All fields")
        expect(page.locator(".big:visible")).to_have_text(f"{depths['all_polygons']:.1f} mm")


def test_the_table_sorts_searches_and_saves_and_names_stay_text(browser, with_fields):
    totals = stored(with_fields, "totals.csv").query("kind == 'polygon' and period == 'total'")
    totals = totals.sort_values("volume_m3", ascending=False, kind="stable")
    with opened(browser, with_fields) as page:
        table = page.locator(".places")
        table.get_by_role("button", name="ET (m³)").click()
        table.get_by_role("button", name="Later").click()
        expect(table.locator("output")).to_have_text("16–30 / 61")
        headings = table.locator("th").all_inner_texts()
        for heading, column in (("ET (m³)", "volume_m3"), ("ET (mm)", "et_mm"), ("Area (ha)", "area_ha")):
            cells = table.locator(f"td:nth-child({headings.index(heading) + 1})").all_inner_texts()
            assert list(map(as_number, cells)) == pytest.approx(totals[column][15:30].tolist(), abs=0.051)

        with page.expect_download() as download:
            table.get_by_role("button", name="Save as CSV").click()
        saved = pd.read_csv(download.value.path(), keep_default_na=False, na_values=[""])
        pd.testing.assert_frame_equal(saved, totals[saved.columns].reset_index(drop=True), check_dtype=False)
        assert {"'=1+1", "'@SUM(A1)", "'+cmd|' /C calc'!A0", "'-2+3", "NA", "007"} < set(saved.zone)

        table.get_by_role("button", name="ET (m³)").click()
        expect(table.locator("td").first).to_have_text(totals.dropna(subset="volume_m3").zone.iloc[-1].lstrip("'"))
        for name in ODD_NAMES:
            table.get_by_role("searchbox").fill(name)
            assert name in table.locator("td:first-child").all_text_contents()
        table.get_by_role("searchbox").fill("nandu")
        expect(table.get_by_role("button", name="Later")).to_be_hidden()
        read_at(page, "total", (0.5, 0.5))
        table.locator("td button").dispatch_event("click")
        expect(page.locator(".total output")).to_have_text("Point at the map to read a value.")
        expect(page.locator(".through .sums")).to_contain_text(re.compile(r"ET\s[\d.]+\smm"))
        expect(page.locator(".through figcaption span")).to_have_text(ODD_NAMES[0])
        assert read_at(page, "total", (0.5, 0.5))[1] == pytest.approx([-61.4, -37.4], abs=0.01)
        page.get_by_label("Each field's mean").check()
        page.locator(".total canvas").hover()
        mean = totals.set_index("zone").et_mm[ODD_NAMES[0]]
        expect(page.locator(".total output")).to_contain_text(f"{ODD_NAMES[0]}: {mean:.1f} mm")


def test_the_page_says_which_days_and_which_soil_its_totals_rest_on(demo, study_folder, monkeypatch):
    """The demo has no rain, so some is put into its table, and its transpiration is taken out, as METRIC has none."""

    def with_rain(path):
        table = read_frame(path)
        return table.assign(precipitation_mm=12.0, et_irrigation_mm=7.0, transpiration_mm=np.nan)

    monkeypatch.setattr("etcore.stages.write_report.read_frame", with_rain)
    totals = {"lead_in_days": 3, "irrigation": {"capacity_mm": 80, "initial_share": 0.5}}
    period = {"start": "2013-01-04", "end": "2013-01-31"}  # as if the rest were held back
    text = write_again(demo, totals=totals, validation=None, period=period).read_text("utf-8")
    assert "2013-01-04 to 2013-01-10" in text
    assert "runs to 2013-01-31, but the days after 2013-01-10 have no results yet" in text
    assert "Rain was 12.0 mm." in text
    assert "cannot have supplied 7.0 mm" in text
    assert "stores 80 mm, taken as 50\N{NO-BREAK SPACE}% full on 2013-01-01" in text


def test_without_totals_a_site_shows_the_days_that_it_was_seen(browser, demo, study_folder):
    report = write_again(demo, totals=None, validation=None)
    seen = pd.read_csv(RESULTS / "sites.csv").query("model == 'best' and site == 'Ezeiza'").et_mm
    with opened(browser, report) as page:
        expect(page.locator(".through figcaption span")).to_have_text("Ezeiza")
        assert page.locator(".through path.observed").get_attribute("d").count("M") == seen.count() > 0


def test_in_spanish_on_a_phone_with_markup_in_a_name(browser, demo, study_folder):
    site = {"name": "<b>Ñandú</b> & $1$ </script>", "latitude": -36.8, "longitude": -59.9}
    write_again(demo, language="es", sites=[site])
    with opened(browser, study_folder / RESULTS / "report.html", width=360) as page:
        page.locator("article:visible .calendar button").nth(2).click()
        expect(page.locator("article:visible .slider strong")).to_have_text("2013-01-06", timeout=60_000)
        shown, value = pointed_at(page, "et_mm", RESULTS / "daily/best/2013-01-06.nc")
        assert shown == f"{value:.2f} mm/día".replace(".", ",")
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        text = page.locator("body").inner_text()
        messages = " ".join(page.locator("details li").all_text_contents())
    assert "ET en" in messages
    assert not re.search(r"\b(the|of|is|has|and|on|by|not)\b", messages), messages
    assert site["name"] in text
    assert not {english for english, spanish in SPANISH.items() if english != spanish} & set(text.splitlines())
