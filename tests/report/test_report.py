"""The report, in a browser and in Spanish."""

import contextlib
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pyproj
import pytest
import xarray as xr
import yaml
from jinja2 import Environment, nodes
from playwright.sync_api import expect, sync_playwright

from etcore.config.loading import load_study
from etcore.flags import GAP_LABELS
from etcore.layers.stack import Stack
from etcore.planning.workflow import STUDY_CONFIG
from etcore.report import frames
from etcore.report.maps import BESIDE
from etcore.report.validation import SENSITIVITY_LABELS
from etcore.report.words import PAGE, Words
from etcore.stages.write_report import write_report

pytestmark = pytest.mark.xdist_group("demo")

RESULTS = Path("results/demo")
SPANISH = yaml.safe_load((PAGE / "es.yaml").read_text("utf-8"))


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
    figure = page.locator(f"article:visible figure[data-role={role}]")
    box = figure.locator("canvas").bounding_box()
    figure.locator("canvas").hover(position={"x": shares[0] * box["width"], "y": shares[1] * box["height"]})
    shown, south, west = re.fullmatch(r"(.*) · (\S+)° S, (\S+)° [WO]", figure.locator("output").inner_text()).groups()
    place = (-float(degrees.replace(",", ".")) for degrees in (west, south))
    x, y = pyproj.Transformer.from_crs(4326, 5347, always_xy=True).transform(*place)
    with xr.open_dataset(netcdf) as file:
        return shown, file[layer].sel(x=x, y=y, method="nearest", tolerance=150).item()


@pytest.mark.parametrize("model", ["best", "complementary"])
def test_the_slider_shows_each_days_values(browser, demo, model):
    results = demo / RESULTS
    with opened(browser, results / "report.html") as page:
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


def test_in_spanish_on_a_phone_with_markup_in_a_name(browser, demo, study_folder):
    shutil.copytree(demo / RESULTS, RESULTS, copy_function=os.link, ignore=shutil.ignore_patterns("report.html"))
    site = {"name": "<b>Ñandú</b> & $1$ </script>", "latitude": -36.8, "longitude": -59.9}
    write_report(
        study=load_study([demo / STUDY_CONFIG], {"language": "es", "sites": [site]}),
        maps=sorted(RESULTS.glob("daily/*/*.nc")),
        filled=sorted(RESULTS.glob("filled/*/*")),
        notes=RESULTS / "manifests/notes.json",
        page=RESULTS / "report.html",
    )
    with opened(browser, study_folder / RESULTS / "report.html", width=360) as page:
        page.locator("article:visible .calendar button").nth(2).click()
        expect(page.locator("article:visible .slider strong")).to_have_text("2013-01-06", timeout=60_000)
        shown, value = pointed_at(page, "et_mm", RESULTS / "daily/best/2013-01-06.nc")
        assert shown == f"{value:.2f} mm/día".replace(".", ",")
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        text = page.locator("body").inner_text()
    assert site["name"] in text
    assert not {english for english, spanish in SPANISH.items() if english != spanish} & set(text.splitlines())


def test_every_text_has_its_spanish():
    texts = {*GAP_LABELS.values(), *SENSITIVITY_LABELS.values(), *BESIDE.values()}
    for path in PAGE.glob("*.html"):
        for call in Environment().parse(path.read_text("utf-8")).find_all(nodes.Call):
            if getattr(call.node, "name", "") == "_" and isinstance(call.args[0], nodes.Const):
                texts.add(call.args[0].value)
    for path in [*PAGE.parent.glob("*.py"), *PAGE.parents[1].glob("stages/write_report.py")]:
        texts.update(re.findall(r'\b(?:_|words|self)\(\s*"([^"]+)"', path.read_text("utf-8")))
    assert len(texts) > 80
    assert texts - SPANISH.keys() == set()
    for english, spanish in SPANISH.items():
        assert sorted(re.findall(r"{\w+}", english)) == sorted(re.findall(r"{\w+}", spanish))


def test_numbers_follow_the_language():
    assert Words("en").number(-1234.56, 1) == "−1\N{NARROW NO-BREAK SPACE}234.6"
    assert Words("es").number(-0.001, 2, signed=True) == "+0,00"
    assert Words("es").number(np.nan) == "–"
    assert [Words("en").percent(share)[:-2] for share in (0, 0.001, 0.5, 0.999, 1)] == ["0", "<1", "50", "99.9", "100"]


@pytest.mark.parametrize(("shape", "count"), [((1200, 1200), 365 * 3), ((4800, 4800), 365 * 6), ((7800, 7700), 46 * 2)])
def test_a_years_frames_of_pure_noise_leave_room_under_20_mb(shape, count):
    every = -(-max(shape) // frames.longest_side(shape, count))
    noise = np.random.default_rng(0).uniform(0, 12, [-(-side // every) for side in shape])
    stack = Stack(np.zeros(noise.shape, np.int32))
    stack.layers["et_mm"] = noise
    assert count * len(frames.packed(stack, "et_mm", frames.Packing(0.01))) < 15e6
