"""The real services' recorded answers, served on loopback to the real clients, and the stand-ins held against them."""

import csv
import json
import re
from datetime import date

import pytest
import requests

from etcore.archive import cmr, network, stac
from etcore.archive.login import Earthdata
from etcore.archive.network import BlockedError
from etcore.archive.power import fetch_point
from etcore.archive.record import Record
from etcore.archive.settings import ArchiveSettings
from etcore.archive.signing import SignedStorage, Tokens
from etcore.period import Period
from etcore.readers.names import is_viirs
from etcore.readers.products import CATALOG_VERSIONS
from etcore.readers.weather_products import CERES_DAILY
from etcore.sources.landsat.search import SCENES
from tests import valley
from tests.archive.client import Client
from tests.loopback import paths_in
from tests.studies import BOX, DAY
from tests.weather_files import one_day

TASMANIA, LANDSAT_DAY = [148.0, -43.2, 148.2, -43.0], date(2024, 4, 17)


@pytest.fixture
def recorded(data):
    return lambda name: json.loads((data / "services" / name).read_text())


def found_by_cmr(archives, body, product, **renamed):
    """The recorded products are not ones that etcore reads, so their names are replaced."""
    text = json.dumps(body)
    for new, old in renamed.items():
        text = re.sub(old, new, text)
    archives.fail("cmr", (200, text.encode(), {"CMR-Hits": len(body["items"])}))
    return list(cmr.search(ArchiveSettings(**archives.settings()), product, BOX, DAY, DAY).records.values())


def test_a_page_from_laads(archives, recorded):
    first, second = found_by_cmr(
        archives, recorded("cmr/laads_MOD02QKM_page.json")["body"], "MOD07_L2", MOD07_L2="MOD02QKM"
    )
    assert first.name == "MOD07_L2.A2000055.0005.061.2017171194850.hdf"
    assert network.host_of(first.url) == "data.laadsdaac.earthdatacloud.nasa.gov"
    assert [(each.size, each.size_is_exact, each.checksum) for each in (first, second)] == [
        (27_984_421, True, ("MD5", "f354ac721cb0f66e1da78b420e734c6a")),
        (47_859_665, True, ("MD5", "00d5aff45c4f45d0ae15476c347deb6f")),
    ]


def test_a_record_without_a_checksum(archives, recorded):
    (record,) = found_by_cmr(archives, recorded("cmr/laads_MYD021KM_no_checksum.json"), "MYD07_L2", MYD07_L2="MYD021KM")
    assert re.fullmatch(r"https://ladsweb\.modaps\.eosdis\.nasa\.gov/archive/.*\.hdf", record.url)
    assert (record.size, record.size_is_exact, record.checksum) == (69_035_465, True, None)


def test_a_record_from_ges_disc(archives, recorded):
    renamed = {"merg_2019022000_4km-pixel.nc4": r"3B-HHR[\w.-]+HDF5"}
    (record,) = found_by_cmr(archives, recorded("cmr/gesdisc_GPM_3IMERGHH.json"), "GPM_MERGIR", **renamed)
    assert record.url.startswith("https://data.gesdisc.earthdata.nasa.gov/data/")
    assert (record.size, record.size_is_exact, record.checksum) == (10_562_588, False, None)


def test_each_collection_asked_for_has_one_provider(data):
    with (data / "services/cmr/collections.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    products = {row["ShortName"] for row in rows} - {"GLDAS_NOAH025_3H_EP"}
    unrecorded = {name for name in set(CATALOG_VERSIONS) - products if not is_viirs(name)}
    assert unrecorded == {CERES_DAILY, "MCD43A4", "MOD021KM"}
    for product in products:
        version = ArchiveSettings().version_of(product)
        own = [row for row in rows if row["ShortName"] == product]
        assert (
            sum(
                row["Version"] == version or (not row["Version"] and f"{product}.{version}'" in row["s3-links"])
                for row in own
            )
            == 1
        )


def test_the_catalogs_stand_in_says_nothing_that_the_catalog_does_not(archives, recorded):
    real = recorded("cmr/laads_MOD02QKM_page.json")
    Client(archives)
    answer = requests.get(f"https://{archives.host('cmr')}{archives.seen('cmr')[-1].path}")
    assert paths_in(answer.json()) <= paths_in(real["body"])
    assert {name for name in real["headers"] if name.startswith("CMR")} <= set(answer.headers)


def test_the_logins_refusal(archives, recorded):
    real = recorded("earthdata_login/invalid_credentials.json")
    assert requests.post(f"https://{archives.host('login')}/api/users/find_or_create_token").json() == real
    archives.fail("login", (401, real))
    with pytest.raises(BlockedError, match=r"refused the user name and password.*Invalid user credentials"):
        Earthdata.sign_in(ArchiveSettings(**archives.settings()))


def test_landsat_items_over_pages_that_are_not_counted(planet, recorded):
    items, page = (
        recorded("planetary_computer/landsat-c2-l2_items.json"),
        recorded("planetary_computer/search_page_links.json"),
    )
    links = json.loads(json.dumps(page["body"]["links"]).replace("https://planetarycomputer.microsoft.com", planet.url))
    planet.faults["/search"] = [(200, page["body"] | {"features": items[2:], "links": links[1:]}), 2]
    planet.faults["v1/search"] = [(200, page["body"] | {"features": items[:2], "links": links}), 1]
    answer = stac.search(ArchiveSettings(**planet.settings()), SCENES, TASMANIA, LANDSAT_DAY, LANDSAT_DAY)
    first, second, *_ = records = list(answer.records.values())
    assert ([len(each.bands) for each in records], answer.unusable, len(planet.requests)) == ([8] * 4, [], 2)
    assert (first.name, first.cloud_pct) == ("LC09_L2SP_089090_20240417_20240418_02_T1.tar", 97.54)
    assert (first.grid.crs, first.grid.x0, first.grid.y0, first.grid.shape) == (
        "EPSG:32655",
        520185,
        -4663485,
        (7971, 7971),
    )
    assert (second.grid.width, second.grid.height) == (7971, 7981)


def test_the_stac_stand_in_says_nothing_that_the_service_does_not(planet, recorded):
    planet.items += [planet.publish(valley.write_scene())] * 2
    asked = {
        "limit": 10,
        "bbox": valley.BOX,
        "collections": ["landsat-c2-l2"],
        "datetime": "2000-01-01T00:00Z/2030-01-01T00:00Z",
    }
    answer = requests.post(f"{planet.url}/api/stac/v1/search", json=asked).json()
    real = recorded("planetary_computer/search_page_links.json")["body"]
    real["features"] = recorded("planetary_computer/landsat-c2-l2_items.json")
    assert answer["links"]
    assert paths_in(answer) - paths_in(real) == {("/links/body/datetime", True)}  # the recorded search had no dates


def test_the_signers_wait_is_honoured(planet, recorded, monkeypatch):
    waits, settings = [], ArchiveSettings(**planet.settings())
    monkeypatch.setattr(network.time, "sleep", waits.append)
    planet.blobs["a.TIF"] = b"bytes"
    planet.fail("/token/", (429, recorded("planetary_computer/sas_429.json")), times=1)
    record = Record(product="a", time="2024-01-01", name="a.TIF", url=f"{planet.url}/any/a.TIF", needs_login=False)
    with SignedStorage(settings, Tokens(settings, shared=False), record) as storage:
        assert storage.read(record.url) == (b"bytes", 5)
    assert waits == [23]


def test_powers_table(archives, data):
    real, day = (data / "services/power/daily_ag_point.csv").read_bytes(), date(1983, 1, 1)

    def fetched(longitude):
        return fetch_point(
            ArchiveSettings(**archives.settings()), longitude, -89.5, Period(day, day), today=day, renew=False
        )

    def skeleton(table):
        lines = table.decode().split("\r\n")
        return [line[:9] for line in lines if not re.match(r"[A-Z_\d]+  ", line)]

    assert skeleton(fetched(0).read_bytes())[:-2] == skeleton(real)[:-2]
    archives.fail("power", (200, real))
    found = one_day((-179.5, -89.5), day, air={"kind": "power", "path": fetched(-179.5)})
    assert (found["air_temperature_daily_k"], found["pressure_kpa"]) == pytest.approx((248.79, 69.23), abs=0.005)
