"""The quick start against server software that others wrote: `make test-services`."""

import re
from pathlib import Path

import pandas as pd
import pytest
import yaml

from tests.flanders_archive import SERIES
from tests.studies import run_workflow, save


@pytest.fixture
def study(services, data, study_folder, etcore):
    """The config that `etcore init` writes for Flanders' fields, led to the local servers."""
    etcore("init", ".", "--fields", data / SERIES / "fields.geojson", "--start", "2018-06-01", "--end", "2018-06-30")
    given = yaml.safe_load(Path("config/config.yaml").read_text("utf-8"))
    return given | {"name": "farm", "archive": services.archive, "figures": {"daily": False}}


def totals(name):
    rows = pd.read_csv(f"results/{name}/periods/best/totals.csv").query("period == 'total'")
    return dict(zip(rows.zone, rows.et_mm, strict=True))


def test_the_probe_passes(study, etcore):
    save(study)
    assert len(re.findall(r"(?m)^ok .* \w+ \d", etcore("check", "--probe"))) == 7


def test_its_totals_are_those_of_the_same_scenes_on_disk(study, services):
    tokens = services.planet.tokens
    run_workflow(study, cores=2, verbose=False)
    assert Path("results/farm/report.html").stat().st_size > 10_000
    assert services.planet.tokens - tokens > 2  # one for each container, and more as they expired
    assert re.search(r'"GET .*\.(tif|TIF)\?.*" 403', (services.folder / "azurite.log").read_text())
    study["sources"] |= {
        "surface": [{"kind": kind, "path": str(services.folder / kind)} for kind in ("landsat", "sentinel2")],
        "terrain": {"path": str(services.folder / "heights.tif")},
        "land_cover": {"path": str(services.folder / "cover.tif")},
    }
    run_workflow(study | {"name": "disk", "figures": {"daily": False, "report": False}}, cores=2, verbose=False)
    fetched, on_disk = totals("farm"), totals("disk")
    print(
        "downloaded over on disk, %:", {zone: round(100 * (mm / on_disk[zone] - 1), 3) for zone, mm in fetched.items()}
    )
    assert len(fetched) > 5
    assert fetched == pytest.approx(on_disk, rel=0.005)


def test_with_the_first_provider_down_the_season_comes_from_earth_search(study, services):
    services.planet.fail("/api/stac/", (504,))
    study["archive"] = study["archive"] | {"stac_url": services.planet.settings()["stac_url"], "retries": 1}
    study["totals"]["lead_in_days"] = 0
    assert "skip_unreachable" in run_workflow(study, code=1, verbose=False)
    study["archive"]["skip_unreachable"] = True
    said = run_workflow(study, cores=2, verbose=False)
    assert re.search(r"Sentinel-2 scenes of .* from Earth Search, as the Planetary Computer failed", said)
    assert "without those Landsat scenes" in said
    assert all(1 < mm / 30 < 5 for mm in totals("farm").values())
    again = run_workflow(verbose=False)
    assert again.startswith("Nothing to be done")
    assert "'etcore update' tries again" in again
