"""Earthdata credentials, and who may see them.

earthaccess's login is not used: it drops the server's reason, and its top-level form probes a cloud metadata address.
"""

import base64
import json
import netrc
import os
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import urlsplit

import requests

from etcore.archive.network import BlockedError, Session, host_of, reason_in, with_retries
from etcore.archive.settings import ArchiveSettings
from etcore.archive.shared_token import RefusedError, shared_token


@dataclass(frozen=True)
class Earthdata:
    """A login that has a token."""

    settings: ArchiveSettings
    origin: str
    """Where the credentials were found."""
    token: str = field(default="", repr=False)
    pair: str = field(default="", repr=False)
    """The user's name and password, joined by a colon, if the token came from these."""

    @classmethod
    def sign_in(cls, settings: ArchiveSettings, run_started: float | None = None) -> "Earthdata":
        """The first credentials in the environment or .netrc, never from a prompt. A blank variable counts as unset.

        Jobs that give the same `run_started` send the password once between them.
        """
        token, user, password = _from_environment()
        host = settings.login_host
        if token := token.strip():
            if fault := _fault_of(token):
                raise BlockedError(
                    f"the Earthdata token {fault}; make a new one at https://{host}, or unset EARTHDATA_TOKEN"
                )
            return cls(settings, "the environment", token)
        if user.strip() and password:
            login = cls(settings, "the environment", pair=f"{user.strip()}:{password}")
        elif pair := _from_netrc(host):
            login = cls(settings, ".netrc", pair=pair)
        else:
            raise BlockedError(
                "no Earthdata login was found; set EARTHDATA_TOKEN, or both EARTHDATA_USERNAME and EARTHDATA_PASSWORD, "
                f"or add {host} to ~/.netrc. An account is free at https://{host}"
            )
        if run_started is None:
            return replace(login, token=login._new_token())
        return replace(login, token=shared_token(login._new_token, f"{host} {login.pair}", run_started))

    def trusts(self, url: str) -> bool:
        name = urlsplit(url).hostname or ""
        return any(name == domain or name.endswith(f".{domain}") for domain in self.settings.token_domains)

    def session(self, archive_url: str = "") -> Session:
        """A session whose password goes to the login host and token to this archive, over HTTPS, and no further."""

        def authorize(request: requests.PreparedRequest) -> requests.PreparedRequest:
            host = host_of(request.url) if str(request.url).startswith("https://") else None
            if host == self.settings.login_host.lower() and self.pair:
                request.headers["Authorization"] = f"Basic {base64.b64encode(self.pair.encode()).decode()}"
            elif host == host_of(archive_url) and self.trusts(archive_url) and self.token:
                request.headers["Authorization"] = f"Bearer {self.token}"
            return request

        return Session(self.settings, authorize)

    def quoted(self, body: str) -> str:
        """The server's own reason, to end a message with, unless it repeats a secret."""
        reason = reason_in(body)
        is_safe = reason and not any(secret and secret in body for secret in (self.token, self.pair.partition(":")[2]))
        return f' (it says: "{reason}")' if is_safe else ""

    def _new_token(self) -> str:
        host = self.settings.login_host

        def ask() -> str:
            with self.session() as session:
                url = f"https://{host}/api/users/find_or_create_token"
                answer = session.post(url, headers={"Accept": "application/json"})
            said = self.quoted(answer.text)
            if answer.status_code == 401 or (not answer.ok and "credentials" in answer.text):
                raise RefusedError(f"{host} refused the user name and password from {self.origin}{said}")
            try:
                token = str(answer.json()["access_token"]).strip()
            except (KeyError, TypeError, ValueError):
                advice = said or "; a proxy or firewall may have answered in its place"
                raise RefusedError(
                    f"{host} answered {answer.status_code} {answer.reason} with no token{advice}"
                ) from None
            if fault := _fault_of(token):
                raise RefusedError(f"the token that {host} gave {fault}; check this machine's clock")
            return token

        return with_retries(ask, self.settings, what="Earthdata login", url=f"https://{host}")


def has_login(settings: ArchiveSettings) -> bool:
    """Whether `Earthdata.sign_in` would find credentials. They are not tried."""
    token, user, password = _from_environment()
    return bool(token.strip() or (user.strip() and password) or _from_netrc(settings.login_host))


def _from_environment() -> list[str]:
    return [os.environ.get(f"EARTHDATA_{name}", "") for name in ("TOKEN", "USERNAME", "PASSWORD")]


def _from_netrc(host: str) -> str:
    """The user's name and password for this host, joined by a colon; empty if there are none."""
    path = Path(os.environ.get("NETRC") or Path.home() / ("_netrc" if os.name == "nt" else ".netrc"))
    try:
        user, _, password = netrc.netrc(path).hosts.get(host, ("", "", ""))
    except FileNotFoundError:
        return ""
    except (OSError, UnicodeError, netrc.NetrcParseError):
        raise BlockedError(f"{path}: your .netrc file cannot be read or parsed") from None
    return f"{user}:{password}" if user and password else ""


def _fault_of(token: str) -> str:
    """What is wrong with a token; empty if nothing. Earthdata's are JSON web tokens, which state their own end."""
    if not (token.isascii() and token.isprintable()):
        return "holds a line break or a strange character"
    try:
        claims = json.loads(base64.urlsafe_b64decode(token.split(".")[1] + "=="))
        end = datetime.fromtimestamp(claims["exp"], UTC)
    except (IndexError, KeyError, OverflowError, TypeError, ValueError):
        return ""
    return f"expired on {end.date()}" if end < datetime.now(UTC) else ""
