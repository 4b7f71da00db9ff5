"""`etcore check --probe`, against the stand-ins."""

import re
from pathlib import Path

import pytest

from etcore.cli import main
from tests import valley
from tests.archive.test_outages import TINY, config, publish_heights
from tests.archive.test_providers import BOTH, SENTINEL2, publish
from tests.sources.test_sentinel2 import LEAVES
from tests.stand_in import PASSWORD, TOKEN
from tests.studies import downloading, publish_modis, save


def findings(printed):
    """By archive, its verdict and what was found."""
    return {name: (verdict, said) for verdict, name, said in re.findall(r"(?m)^(ok|FAILED) +(.*?): (.*)$", printed)}


def test_each_archive_is_read_and_nothing_is_kept(planet, archives, etcore):
    planet.publish(valley.write_scene(grid=TINY))
    publish(planet)
    publish_heights(planet)
    given = config(planet, surface=[{"kind": "landsat"}, SENTINEL2], terrain={}, air={"kind": "power"})
    save(given | {"archive": archives.settings() | planet.settings()})
    found = findings(printed := etcore("check", "--probe"))
    assert {name: verdict for name, (verdict, _) in found.items()} == dict.fromkeys(
        [
            "dem from the Planetary Computer",
            "landsat",
            "sentinel2 from the Planetary Computer",
            "sentinel2 from Earth Search",
            "power",
        ],
        "ok",
    )
    assert "elevation_m 920" in found["dem from the Planetary Computer"][1]
    assert "lst_k 3" in found["landsat"][1]
    assert float(re.search(r"nir (\S+),", found["sentinel2 from Earth Search"][1])[1]) == pytest.approx(0.44, abs=0.002)
    assert "shortwave_daily_wm2 300" in found["power"][1]
    assert not re.search("made-up|https:", printed)
    assert not [name for name in ("data", "results", ".snakemake") if Path(name).exists()]


def test_each_archive_that_fails_is_named_with_its_cause(planet, capsys):
    planet.publish(valley.write_scene(grid=TINY))
    publish(planet, bands=[band - 0.095 for band in LEAVES])
    publish_heights(planet, 8500)
    planet.fail("SR_B4", (403,))
    save(config(planet, surface=[{"kind": "landsat"}, {"kind": "sentinel2"}], terrain=BOTH))
    assert main(["check", "--probe"]) == 1
    printed = capsys.readouterr()
    causes = {
        "landsat": "403 Forbidden to a fresh token",
        "sentinel2 from the Planetary Computer": "lost the offset",
        "dem from the Planetary Computer": "elevation_m is 8500",
        "dem from Earth Search": "has no Copernicus DEM tile",
    }
    for name, (verdict, said) in findings(printed.out).items():
        assert (verdict, causes.pop(name) in said) == ("FAILED", True), said
    assert (causes, "made-up" in printed.out) == ({}, False)
    assert printed.err.startswith("error: 4 of 4 archives failed the probe")


def test_of_whole_tiles_only_the_first_bytes_are_asked_for(archives, etcore):
    publish_modis(archives)
    save(downloading(archives))
    printed = etcore("check", "--probe")
    assert re.search("ok +modis: .*MOD11A1.* can be had", printed)
    assert {request.headers["Range"] for request in archives.seen("storage")} == {"bytes=0-511"}
    assert not re.search(f"{PASSWORD}|{TOKEN}", printed)
