"""HTTP with timeouts and bounded retries. Messages name hosts but never URLs, which may be signed."""

import itertools
import json
import os
import random
import re
import time
from collections.abc import Callable
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urlsplit

import requests
from requests.utils import get_environ_proxies, select_proxy
from urllib3.exceptions import NewConnectionError

from etcore import __version__
from etcore.archive.settings import ArchiveSettings
from etcore.errors import InputError

Answer = TypeVar("Answer")
Authorizer = Callable[[requests.PreparedRequest], requests.PreparedRequest]

MAX_BACKOFF_S = 60
MAX_RETRY_AFTER_S = 600
SEARCH_PATIENCE, SEARCH_DOUBLINGS = 4, 2
"""A search gets so many times the retries, and its wait doubles only so often. If 70 % of the requests fail, as they
have for days on end, 21 tries lose one page in 1,800."""
PASSING_STATUSES = (408, 429, 500, 502, 503, 504)


class BlockedError(InputError):
    """No other download would fare better: the login, a licence or the network is at fault."""


class CacheError(BlockedError):
    """The cache cannot be written."""


class BadFileError(InputError):
    """The archive works, but cannot deliver this one file."""


class PassingError(Exception):
    """Worth another try. It becomes `final` when the tries run out."""

    def __init__(self, cause: str, *, wait_s: float = 0, final: type[InputError] = InputError) -> None:
        super().__init__(cause)
        self.wait_s, self.final = wait_s, final


def host_of(url: str | None) -> str:
    return urlsplit(url or "").netloc.rpartition("@")[2].lower()


class Session(requests.Session):
    """`authorize` alone decides which credentials a request carries, again after each redirect."""

    def __init__(self, settings: ArchiveSettings, authorize: Authorizer = lambda request: request) -> None:
        super().__init__()
        self._timeout_s = settings.timeout_s
        self.auth = self._authorize = authorize  # with this set, requests takes nothing from .netrc
        self.headers["User-Agent"] = f"etcore/{__version__}"
        self.hooks["response"].append(_raise_if_passing)

    def rebuild_auth(self, prepared_request: requests.PreparedRequest, response: requests.Response) -> None:
        prepared_request.headers.pop("Authorization", None)
        self._authorize(prepared_request)

    def send(self, request: requests.PreparedRequest, **options: Any) -> requests.Response:
        if isinstance(bundle := options.get("verify"), str) and not Path(bundle).exists():
            raise BlockedError(f"{_bundle_variable()} names {bundle}, which does not exist; correct it or unset it")
        try:
            return super().send(request, **options | {"timeout": self._timeout_s})
        except requests.RequestException as error:
            error.request = error.request or request  # so that a message can name the host that a redirect led to
            raise


def reason_in(body: str) -> str:
    """What a server's JSON says went wrong, on one line; empty if it says nothing."""
    try:
        stated = json.loads(body)
        reason = next(str(stated[key]) for key in ("error_description", "message", "error") if stated.get(key))
    except (AttributeError, StopIteration, ValueError):
        return ""
    return "".join(filter(str.isprintable, " ".join(reason.split())))[:300]


def with_retries(
    action: Callable[[], Answer], settings: ArchiveSettings, *, what: str, url: str, is_search: bool = False
) -> Answer:
    """`what` opens the message if every try fails. A search that reaches its host is tried more often, and sooner."""
    for attempt in itertools.count():
        try:
            return action()
        except PassingError as error:
            trouble = error
        except requests.RequestException as error:
            trouble = _classified(error, url, settings, what)
        if trouble.wait_s > MAX_RETRY_AFTER_S:
            raise BlockedError(f"{what}: {trouble} and asks to wait {trouble.wait_s / 60:.0f} minutes; run again later")
        is_patient = is_search and trouble.final is not BlockedError
        if attempt >= settings.retries * (SEARCH_PATIENCE if is_patient else 1):
            break
        doubled = settings.backoff_s * 2 ** min(attempt, SEARCH_DOUBLINGS if is_patient else attempt)
        time.sleep(max(min(doubled, MAX_BACKOFF_S) * random.uniform(1, 1.25), trouble.wait_s))
    raise trouble.final(f"{what}: {trouble}" + (f" ({attempt + 1} tries)" if attempt else ""))


def _raise_if_passing(response: requests.Response, **_: Any) -> None:
    host = host_of(response.url)
    if response.status_code == 407:
        raise BlockedError(_proxy_wants_login(response.url))
    if response.status_code in PASSING_STATUSES:
        with response:
            said = next(response.iter_content(1024), b"") if response.status_code == 429 else b""
        told = re.search(rb"again in (\d+) second", said)  # the Planetary Computer's way
        cause = f"{host} answered {response.status_code} {response.reason}"
        raise PassingError(
            cause, wait_s=_seconds(response.headers.get("Retry-After", told[1].decode() if told else ""))
        )
    if response.headers.get("CMR-Timed-Out", "").lower() == "true":
        raise PassingError(f"{host} timed out and gave only a part of its answer")


def _seconds(retry_after: str) -> float:
    """The header holds either seconds or a date."""
    if retry_after.isdigit():
        return float(retry_after)
    try:
        return (parsedate_to_datetime(retry_after).replace(tzinfo=UTC) - datetime.now(UTC)).total_seconds()
    except ValueError:
        return 0


def _classified(error: requests.RequestException, url: str, settings: ArchiveSettings, what: str) -> PassingError:
    """The trouble in plain words. What no further try can mend is raised."""
    failures, reached = requests.exceptions, getattr(error.request, "url", None) or url
    host, is_same = host_of(reached), host_of(reached) == host_of(url)
    named = host if is_same else f"{host}, to which {host_of(url)} redirects,"
    if lasting := _lasting(error, reached, named):
        raise BlockedError(f"{what}: {lasting}")
    if isinstance(error, failures.JSONDecodeError):
        return PassingError(f"{host} answered with something other than JSON")
    reason = getattr(error.args[0], "reason", None) if error.args else None
    if isinstance(error, failures.ConnectTimeout | failures.ProxyError) or isinstance(reason, NewConnectionError):
        through = f" through {_proxy_of(reached)}" if _proxy_url(reached) else ""
        advice = "check the network, and that a firewall allows this host"
        return PassingError(f"{named} cannot be reached{through}; {advice}", final=BlockedError)
    if isinstance(error, failures.Timeout) or "timed out" in str(error):
        return PassingError(f"{host} stalled, sending nothing for {settings.timeout_s:g} s")
    if error.request is not None and re.search("SSLError|ConnectionReset", str(error)):
        return PassingError(f"{named} cut the connection before any answer; a firewall may not allow this host")
    return PassingError(f"the connection to {host} was cut before the end of the answer")


def _lasting(error: requests.RequestException, url: str, host: str) -> str:
    """A fault of this machine's settings or of its proxy; empty if none. The libraries tell these only in words."""
    failures, text = requests.exceptions, str(error)
    if isinstance(error, failures.TooManyRedirects):
        return f"{host} redirects in a circle"
    if "CERTIFICATE_VERIFY_FAILED" in text:
        return f"the certificate of {host} is not trusted; behind a proxy, set REQUESTS_CA_BUNDLE to its authority's"
    if re.search("NO_CERTIFICATE_OR_CRL_FOUND|PEM lib", text):
        return f"{_bundle_variable()} names a file that holds no certificate in PEM form"
    if isinstance(error, failures.InvalidSchema) and "SOCKS" in text:
        return f"{_proxy_of(url)} is a SOCKS proxy, which needs one more package: pip install pysocks"
    if isinstance(error, failures.InvalidURL | failures.InvalidSchema) and _proxy_url(url):
        return f"{_proxy_of(url)} is not written like http://proxy.example.org:3128"
    if tunnel := re.search(r"Tunnel connection failed: (4\d\d)", text):
        barred = f"{host} is barred by {_proxy_of(url)}, which answered {tunnel[1]}; have that host allowed"
        return _proxy_wants_login(url) if tunnel[1] == "407" else barred
    return ""


def _proxy_url(url: str) -> str:
    return select_proxy(url, get_environ_proxies(url)) or ""


def _proxy_of(url: str) -> str:
    """The proxy for a URL and the variable that sets it, without its password."""
    proxy = _proxy_url(url)
    names = [name for name, value in os.environ.items() if name.lower().endswith("_proxy") and value == proxy]
    name = max(names, key=lambda each: each.lower() == f"{urlsplit(url).scheme}_proxy", default="")
    return f"the proxy {proxy.rpartition('@')[2]}".strip() + (f" (from {name})" if name else "")


def _proxy_wants_login(url: str) -> str:
    return (
        f"{_proxy_of(url)} answered 407: it wants a user name and password of its own, not Earthdata's; "
        "write it like http://NAME:PASSWORD@proxy.example.org:3128"
    )


def _bundle_variable() -> str:
    return "REQUESTS_CA_BUNDLE" if os.environ.get("REQUESTS_CA_BUNDLE") else "CURL_CA_BUNDLE"
