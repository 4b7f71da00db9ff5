"""Logins, licences, proxies and firewalls: each fault is named as what it is."""

import socket
import stat
import threading
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pytest

from etcore.archive import shared_token
from etcore.archive.download import Downloader
from etcore.archive.login import Earthdata
from etcore.archive.network import BadFileError, BlockedError
from etcore.archive.settings import ArchiveSettings
from etcore.demo.hdf import Dataset, write_hdf
from tests.archive.client import Client
from tests.stand_in import LOGIN_PAGE, PASSWORD, TOKEN
from tests.studies import BOX, downloading, run_day, save, write_modis

LOCKOUT = "Invalid user credentials. You have 2 more attempt(s) before being locked out for 10 minutes"


def test_earthdatas_own_reason_is_passed_on(archives):
    archives.fail("login", (401, {"error": "invalid_credentials", "error_description": LOCKOUT}))
    Client(archives).refused(r"refused the user name .* 2 more attempt\(s\) before being locked out", BlockedError)
    assert len(archives.seen("login")) == 1


def test_a_reason_that_repeats_the_password_is_not(archives):
    archives.fail("login", (401, {"error_description": f"{PASSWORD} is wrong"}))
    Client(archives).refused("from the environment$")


def test_a_page_in_place_of_a_token_does_not_blame_the_password(archives):
    archives.fail("login", (403, LOGIN_PAGE))
    Client(archives).refused("403 Forbidden with no token; a proxy or firewall")


@pytest.mark.parametrize("blank", ["", " \n"])
def test_a_blank_token_hides_no_password(archives, monkeypatch, blank):
    monkeypatch.setenv("EARTHDATA_TOKEN", blank)
    Client(archives).assert_fetched()


@pytest.mark.parametrize("then", [(200, LOGIN_PAGE), (401,), (404,), "circle"])
def test_a_redirect_to_a_licence(archives, then):
    client, page = Client(archives), f"https://{archives.host('goes16')}/profiles/licenses/MODIS"
    archives.fail("archive", (303, b"", {"Location": f"{page}?secret={TOKEN}"}))
    archives.fail("goes16", (302, b"", {"Location": page}) if then == "circle" else then)
    client.refused(f"not accepted the licence for MOD11A1; do so at {page}$", BlockedError)


def closed_port():
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{bound.getsockname()[1]}"


@pytest.mark.parametrize("fault", [(403, LOGIN_PAGE), (200, LOGIN_PAGE), "closed"])
def test_a_blocked_storage_host_is_named(archives, fault):
    client, storage = Client(archives), closed_port() if fault == "closed" else archives.host("storage")
    if fault == "closed":
        archives.fail("archive", (303, b"", {"Location": f"https://{storage}/file"}))
    archives.fail("storage", fault)
    client.refused(f"{storage}.*{archives.host('archive')}.*firewall", BlockedError)


@pytest.fixture
def proxy():
    """It answers every tunnel with its `status`."""

    class Handler(BaseHTTPRequestHandler):
        def do_CONNECT(self):
            self.server.asked += 1
            self.send_error(self.server.status)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked = 0
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize(
    ("status", "cause"), [(407, "answered 407: it wants a user name"), (403, "is barred by the proxy")]
)
def test_a_proxys_refusal(archives, etcore, monkeypatch, proxy, status, cause):
    proxy.status = status
    monkeypatch.setenv("HTTPS_PROXY", f"http://name:hidden@127.0.0.1:{proxy.server_port}")
    save(downloading(archives))
    message = etcore.error("check")
    assert cause in message
    assert f"the proxy 127.0.0.1:{proxy.server_port} (from HTTPS_PROXY)" in message
    assert ("hidden" in message, proxy.asked) == (False, 1)


@pytest.mark.parametrize(
    ("variable", "value", "cause"),
    [
        ("ALL_PROXY", "socks5://{}", "(from ALL_PROXY)"),
        ("HTTPS_PROXY", "http://{}", "cannot be reached through the proxy"),
        ("HTTPS_PROXY", "htp://{}", "is not written like"),
        ("REQUESTS_CA_BUNDLE", "mistyped.pem", "REQUESTS_CA_BUNDLE names mistyped.pem, which does not exist"),
        ("REQUESTS_CA_BUNDLE", "config/config.yaml", "REQUESTS_CA_BUNDLE names a file that holds no certificate"),
    ],
)
@pytest.mark.parametrize("service", ["modis", "landsat", "power"])
def test_a_mistaken_setting_of_the_network(archives, etcore, monkeypatch, variable, value, cause, service):
    given = downloading(archives, surface={"kind": service}, archive={"stac_url": f"https://{archives.host('cmr')}"})
    save(
        given | ({"sources": {"air": {"kind": "power"}}, "models": {"reference_et": {}}} if service == "power" else {})
    )
    monkeypatch.setenv(variable, value.format(closed_port()))
    assert cause in etcore.error("check")


def sign_in(archives, run_started):
    return Earthdata.sign_in(ArchiveSettings(**archives.settings()), run_started).token


def test_a_run_logs_in_once_and_stores_nothing_readable(archives):
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(sign_in, [archives] * 4, [100.0] * 4)) == {TOKEN}
    assert len(archives.seen("login")) == 1
    assert stat.S_IMODE(shared_token.PLACE.stat().st_mode) == 0o600
    assert not any(secret.encode() in shared_token.PLACE.read_bytes() for secret in (TOKEN, PASSWORD))
    assert (sign_in(archives, 200.0), len(archives.seen("login"))) == (TOKEN, 2)


def test_a_run_sends_a_wrong_password_once(archives, monkeypatch):
    monkeypatch.setenv("EARTHDATA_PASSWORD", "wrong")
    for _ in range(3):
        with pytest.raises(BlockedError, match="Invalid user credentials"):
            sign_in(archives, 100.0)
    assert len(archives.seen("login")) == 1
    monkeypatch.setenv("EARTHDATA_PASSWORD", PASSWORD)
    assert sign_in(archives, 100.0) == TOKEN


@pytest.mark.parametrize("described", ["exactly", "roughly"])
def test_a_whole_file_that_the_reader_refuses_is_fetched_once_and_kept(archives, described):
    (path,) = write_modis()
    content = write_hdf(path, {"renamed": Dataset(np.zeros((2, 2), np.int16))}, {}).read_bytes()
    archives.publish("modis", described=described)
    for _ in range(2):
        assert "has none of the layers of MOD11A1" in run_day(downloading(archives)).reason
    assert sum(path.name in request.path for request in archives.seen("storage")) == 1
    assert next(Path("data").rglob(path.name)).read_bytes() == content


def test_a_file_that_cannot_be_cut_is_kept_whole(archives):
    client = Client(archives, described="roughly")
    (granule,) = archives.granules.values()
    granule.content = write_hdf(Path("other.hdf"), {"renamed": Dataset(np.zeros((2, 2), np.int16))}, {}).read_bytes()
    for _ in range(2):
        with pytest.raises(BadFileError, match=f"/{granule.name}: has none of the layers"):
            Downloader(client.settings).fetch(client.records[0], BOX)
    assert len(archives.seen("storage")) == 1


def test_a_file_that_is_damaged_in_the_archive_is_fetched_twice_and_kept(archives):
    client = Client(archives)
    archives.fail("storage", (200, bytes(len(client.content))))
    record = client.records[0].model_copy(update={"checksum": None})
    assert Downloader(client.settings).fetch(record).stat().st_size == record.size
    assert len(archives.seen("storage")) == 2
