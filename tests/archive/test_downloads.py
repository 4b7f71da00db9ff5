"""The downloader against each way in which an archive, a network or a disk fails."""

import base64
import errno
import json
import os
import shutil
import stat
import subprocess
import zlib
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from etcore.archive import checksums, network
from etcore.archive.network import BadFileError, BlockedError
from etcore.archive.record import file_name
from tests.archive.client import Client
from tests.stand_in import BASIC, LOGIN_PAGE, PASSWORD, TOKEN, USER

FAULTS = {
    "503": ((503,), "answered 503 Service Unavailable \\(3 tries\\)"),
    "429": ((429, b"", {"Retry-After": 0}), "answered 429"),
    "stall": ("stall", "stalled, sending nothing for 0.5 s"),
    "stall midway": ("stall midway", "stalled"),
    "cut": ("cut", "was cut before the end"),
    "cut, with no length": ("cut, with no length", "was cut before the end"),
    "wrong byte": ("wrong byte", "its SHA-256 checksum is not the catalog's"),
    "too long": ((200, b"\x0e\x03\x13\x01" * 10**5), "its size is .* but the catalog says"),
}


def patience_s(fault):
    """Short only for a stall, so that a busy machine cannot turn another fault into one."""
    return 0.5 if "stall" in fault else 60


@pytest.mark.parametrize("name", FAULTS)
def test_a_passing_fault_is_survived(archives, name):
    client = Client(archives, timeout_s=patience_s(name), retries=4)
    archives.fail("storage", FAULTS[name][0], times=2)
    client.assert_fetched()


@pytest.mark.parametrize("name", FAULTS)
def test_a_lasting_fault_is_named_and_a_later_run_recovers(archives, name):
    client = Client(archives, timeout_s=patience_s(name))
    archives.fail("storage", FAULTS[name][0])
    client.refused(FAULTS[name][1])
    assert len(archives.seen("storage")) <= 3
    archives.mend()
    client.assert_fetched()


def test_a_cut_download_is_resumed_not_restarted(archives):
    client = Client(archives)
    archives.fail("storage", "cut", times=1)
    client.assert_fetched()
    first, second = archives.seen("storage")
    assert "Range" not in first.headers
    assert 0 < int(second.headers["Range"][6:-1]) <= len(client.content) / 2


def test_a_server_that_cannot_resume(archives):
    client = Client(archives, retries=0)
    archives.fail("storage", "cut")
    client.refused("was cut")
    archives.fail("storage", "no ranges")
    client.assert_fetched()


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_honoured(archives, monkeypatch, as_date):
    client, waits, now = Client(archives), [], datetime(2024, 1, 1, tzinfo=UTC)
    monkeypatch.setattr(network, "time", mock.Mock(sleep=waits.append))
    monkeypatch.setattr(network, "datetime", mock.Mock(now=lambda _: now))
    stated = format_datetime(now + timedelta(seconds=40), usegmt=True) if as_date else 40
    archives.fail("archive", (429, b"", {"Retry-After": stated}), times=1)
    client.assert_fetched()
    assert (waits, len(archives.seen("archive"))) == ([40], 2)


def test_a_very_long_wait_is_left_to_the_user(archives):
    client = Client(archives)
    archives.fail("archive", (503, b"", {"Retry-After": 7200}))
    client.refused("asks to wait 120 minutes", BlockedError)


def test_without_a_checksum_or_a_length_the_files_structure_is_checked(archives):
    client = Client(archives, described="roughly")
    archives.fail("storage", "cut, with no length")
    client.refused("it is truncated", BadFileError)
    archives.fail("storage", (200, b'{"message": "moved"}'))
    client.refused("it is not an HDF4, netCDF or GeoTIFF file", BadFileError)
    archives.mend()
    client.assert_fetched()


def test_refusals_are_named_and_not_retried(archives):
    client, approve = Client(archives), f"https://{archives.host('login')}/approve_app?client_id=abc"
    for fault, cause, kind in (
        ((200, LOGIN_PAGE), "sent a login page", BlockedError),
        ((401, {"error": "invalid_token"}), "token has expired or is not accepted", BlockedError),
        (
            (403, {"error_description": "EULA Acceptance Failure", "resolution_url": approve}),
            "not accepted the licence for MOD11A1; .*client_id=abc$",
            BlockedError,
        ),
        ((404,), "answered 404 Not Found", BadFileError),
    ):
        archives.fail("archive", fault)
        archives.requests.clear()
        client.refused(cause, kind)
        assert len(archives.seen("archive")) == 1


def test_a_full_disk(archives, monkeypatch):
    client = Client(archives)

    def no_space(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", no_space)
    client.refused("data: the disk is full", BlockedError)
    assert not list(Path("data").rglob("*.download"))


def test_an_untrusted_certificate(archives, monkeypatch):
    client = Client(archives)
    monkeypatch.delenv("REQUESTS_CA_BUNDLE")
    client.refused("certificate of .* is not trusted", BlockedError)


def only_login(monkeypatch, **variables):
    for name in ("EARTHDATA_USERNAME", "EARTHDATA_PASSWORD"):
        monkeypatch.delenv(name)
    for name, value in variables.items():
        monkeypatch.setenv(f"EARTHDATA_{name}", value)


@pytest.mark.parametrize(
    ("login", "takes_tokens"), [("token", True), ("password", True), ("password", False), ("netrc", False)]
)
def test_credentials_go_only_where_they_belong(archives, monkeypatch, login, takes_tokens):
    Path("netrc").write_text(
        f"machine {archives.host('login')} login {USER} password {PASSWORD}\ndefault login a password b\n"
    )
    Path("netrc").chmod(0o600)
    if login != "password":
        only_login(monkeypatch, **{"TOKEN": TOKEN} if login == "token" else {})
    archives.takes_tokens = takes_tokens
    Client(archives).assert_fetched()
    allowed = {"login": BASIC, "archive": f"Bearer {TOKEN}"}
    assert all(request.headers.get("Authorization") == allowed.get(request.service) for request in archives.requests)
    assert any("/oauth/authorize" in request.path for request in archives.requests) != takes_tokens


def test_no_token_for_an_archive_outside_the_trusted_domains(archives, monkeypatch):
    only_login(monkeypatch, TOKEN=TOKEN)
    Client(archives, token_domains=["nasa.gov"]).refused(
        "token was not sent, because .* is outside archive.token_domains"
    )
    assert not any("Authorization" in request.headers for request in archives.requests)


EXPIRED = "x." + base64.urlsafe_b64encode(json.dumps({"exp": 1_700_000_000}).encode()).decode().rstrip("=") + ".y"


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({}, "no Earthdata login was found"),
        ({"TOKEN": EXPIRED}, "token expired on 2023-11-14"),
        ({"TOKEN": "revoked"}, "token has expired or is not accepted"),
        ({"TOKEN": f"{TOKEN}\nmore"}, "holds a line break"),
        ({"USERNAME": USER, "PASSWORD": "wrong"}, "refused the user name and password from the environment"),
    ],
)
def test_bad_logins(archives, monkeypatch, variables, cause):
    only_login(monkeypatch, **variables)
    Client(archives).refused(cause, BlockedError)
    assert len(archives.seen("login")) <= 1


def test_two_studies_fill_one_cache_within_the_cap(archives):
    client = Client(archives, days=6, connections=2)
    archives.pause_s = 0.3
    with ThreadPoolExecutor(12) as pool:
        paths = list(pool.map(client.fetch, [*range(6)] * 2))
    assert [path.read_bytes() for path in paths] == [archives.granules[path.name].content for path in paths]
    assert (len(archives.seen("storage")), archives.most_at_once) == (6, 2)


@pytest.mark.parametrize(("root", "file", "folder"), [(0o750, 0o640, 0o750), (0o770, 0o660, 0o770)])
def test_the_group_can_use_the_cache_whatever_the_umask(archives, root, file, folder):
    client = Client(archives)
    Path("data").mkdir()
    Path("data").chmod(root)
    before = os.umask(0o077)
    try:
        path = client.fetch()
    finally:
        os.umask(before)
    assert stat.S_IMODE(path.stat().st_mode) == file
    assert {stat.S_IMODE(each.stat().st_mode) for each in path.parents[:4]} == {folder}


@given(
    st.lists(st.sampled_from(["..", "/", "%2F", "%5C", "\\", "%2e", "%00", "%0A", "a", ".hdf", "?", " ", ":"])).map(
        "".join
    )
)
def test_a_name_from_a_server_stays_in_its_folder(tail):
    name = file_name(f"https://archive.example/files/{tail}")
    assert name is None or (Path("/cache", name).resolve().parent == Path("/cache") and name.isprintable())


@pytest.mark.parametrize(
    ("algorithm", "value"),
    [
        ("MD5", "900150983CD24FB0D6963F7D28E17F72"),  # RFC 1321
        ("SHA-1", "a9993e364706816aba3e25717850c26c9cd0d89d"),  # FIPS 180
        ("SHA-2", "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"),
        ("Adler-32", f"{zlib.adler32(b'abc'):08x}"),
        ("POSIX", "1219131554"),
    ],
)
def test_checksums(tmp_path, algorithm, value):
    for content in (b"abc", b"abd"):
        (tmp_path / "file").write_bytes(content)
        assert checksums.matches(tmp_path / "file", algorithm, value) is (content == b"abc")
    assert checksums.matches(tmp_path / "file", "Fletcher-64", "1") is None


@pytest.mark.skipif(not shutil.which("cksum"), reason="needs the cksum program")
def test_posix_checksum_of_a_long_file_matches_cksum(tmp_path):
    (path := tmp_path / "file").write_bytes(np.random.default_rng(0).bytes(3_000_001))
    assert checksums.matches(path, "POSIX", subprocess.check_output(["cksum", path], text=True).split()[0])
