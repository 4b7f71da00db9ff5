"""HTTP with timeouts and bounded retries. Messages name hosts but never URLs, which may be signed."""

import random
import time
from collections.abc import Callable
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Any, TypeVar
from urllib.parse import urlsplit

import requests
from urllib3.exceptions import NewConnectionError

from etcore import __version__
from etcore.archive.settings import ArchiveSettings
from etcore.errors import InputError

Answer = TypeVar("Answer")
Authorizer = Callable[[requests.PreparedRequest], requests.PreparedRequest]

MAX_BACKOFF_S = 60
MAX_RETRY_AFTER_S = 600
PASSING_STATUSES = (408, 429, 500, 502, 503, 504)


class BlockedError(InputError):
    """No other download would fare better: the login, a licence or the network is at fault."""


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
        return super().send(request, **options | {"timeout": self._timeout_s})


def with_retries(action: Callable[[], Answer], settings: ArchiveSettings, *, what: str, url: str) -> Answer:
    """`what` opens the message if every try fails."""
    for attempt in range(settings.retries + 1):
        try:
            return action()
        except PassingError as error:
            trouble = error
        except requests.RequestException as error:
            trouble = _classified(error, host_of(getattr(error.request, "url", None) or url), settings, what)
        if trouble.wait_s > MAX_RETRY_AFTER_S:
            raise BlockedError(f"{what}: {trouble} and asks to wait {trouble.wait_s / 60:.0f} minutes; run again later")
        if attempt < settings.retries:
            backoff = min(settings.backoff_s * 2**attempt, MAX_BACKOFF_S) * random.uniform(1, 1.25)
            time.sleep(max(backoff, trouble.wait_s))
    raise trouble.final(f"{what}: {trouble}" + (f" ({settings.retries + 1} tries)" if settings.retries else ""))


def _raise_if_passing(response: requests.Response, **_: Any) -> None:
    host = host_of(response.url)
    if response.status_code in PASSING_STATUSES:
        response.close()
        cause = f"{host} answered {response.status_code} {response.reason}"
        raise PassingError(cause, wait_s=_seconds(response.headers.get("Retry-After", "")))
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


def _classified(error: requests.RequestException, host: str, settings: ArchiveSettings, what: str) -> PassingError:
    failures = requests.exceptions
    if isinstance(error, failures.TooManyRedirects):
        raise BlockedError(f"{what}: {host} redirects in a circle; the Earthdata login is probably not accepted")
    if "CERTIFICATE_VERIFY_FAILED" in str(error):
        raise BlockedError(f"{what}: the certificate of {host} is not trusted; behind a proxy, set REQUESTS_CA_BUNDLE")
    if isinstance(error, failures.JSONDecodeError):
        return PassingError(f"{host} answered with something other than JSON")
    reason = getattr(error.args[0], "reason", None) if error.args else None
    if isinstance(error, failures.ConnectTimeout | failures.ProxyError) or isinstance(reason, NewConnectionError):
        return PassingError(f"{host} cannot be reached; check the network", final=BlockedError)
    if isinstance(error, failures.Timeout) or "timed out" in str(error):
        return PassingError(f"{host} stalled, sending nothing for {settings.timeout_s:g} s")
    return PassingError(f"the connection to {host} was cut before the end of the answer")
