"""Earthdata credentials, and who may see them.

Only earthaccess's `Auth` is used. Its top-level `login` also builds a store, which probes a cloud metadata address.
"""

import base64
import json
import logging
from dataclasses import replace
from datetime import UTC, datetime
from urllib.parse import urlsplit

import requests
from earthaccess.auth import Auth
from earthaccess.exceptions import LoginAttemptFailure, LoginStrategyUnavailable
from earthaccess.system import PROD, CMRBaseURL, EDLHostname

from etcore.archive.network import BlockedError, Session, host_of, with_retries
from etcore.archive.settings import ArchiveSettings

logging.getLogger("earthaccess").addHandler(logging.NullHandler())  # it would print servers' answers


class Earthdata(Auth):
    """Anonymous until `sign_in`."""

    def __init__(self, settings: ArchiveSettings) -> None:
        super().__init__()
        self._settings = settings
        catalog = CMRBaseURL(settings.cmr_url.rstrip("/") + "/")
        self.system = replace(PROD, cmr_base_url=catalog, edl_hostname=EDLHostname(settings.login_host))
        self.origin = ""
        """Where the credentials were found."""

    def sign_in(self) -> "Earthdata":
        """From the environment or else .netrc; never from a prompt."""
        host = self._settings.login_host
        for strategy in ("environment", "netrc"):
            self.origin = "the environment" if strategy == "environment" else ".netrc"
            try:
                self._exchange(strategy)
            except LoginStrategyUnavailable as unavailable:
                if "Unable to parse" in str(unavailable):
                    raise BlockedError("your .netrc file cannot be parsed, or others may read it") from None
                continue
            except (KeyError, LoginAttemptFailure):
                raise BlockedError(f"{host} refused the user name and password from {self.origin}") from None
            if self.token and self.token["access_token"].strip():
                self._refuse_bad_token(self.token["access_token"].strip())
                return self
        raise BlockedError(
            "no Earthdata login was found; set EARTHDATA_TOKEN, or EARTHDATA_USERNAME and EARTHDATA_PASSWORD, "
            f"or add {host} to ~/.netrc. An account is free at https://{host}"
        )

    def trusts(self, url: str) -> bool:
        name = urlsplit(url).hostname or ""
        return any(name == domain or name.endswith(f".{domain}") for domain in self._settings.token_domains)

    def get_session(self, archive_url: str = "") -> Session:
        """The password goes to the login host and the token to this archive, over HTTPS, and neither further."""

        def authorize(request: requests.PreparedRequest) -> requests.PreparedRequest:
            host = host_of(request.url) if str(request.url).startswith("https://") else None
            if host == self._settings.login_host.lower() and self.username and self.password:
                pair = base64.b64encode(f"{self.username}:{self.password}".encode()).decode()
                request.headers["Authorization"] = f"Basic {pair}"
            elif host == host_of(archive_url) and self.trusts(archive_url) and self.token:
                request.headers["Authorization"] = f"Bearer {self.token['access_token'].strip()}"
            return request

        return Session(self._settings, authorize)

    def _exchange(self, strategy: str) -> None:
        url = f"https://{self._settings.login_host}"
        with_retries(lambda: self.login(strategy, system=self.system), self._settings, what="Earthdata login", url=url)

    def _refuse_bad_token(self, token: str) -> None:
        """Earthdata's tokens are JSON web tokens, which state their own end."""
        renew = f"make a new one at https://{self._settings.login_host}"
        if not (token.isascii() and token.isprintable()):
            raise BlockedError(f"the Earthdata token holds a line break or a strange character; {renew}")
        try:
            claims = json.loads(base64.urlsafe_b64decode(token.split(".")[1] + "=="))
            end = datetime.fromtimestamp(claims["exp"], UTC)
        except (IndexError, KeyError, OverflowError, TypeError, ValueError):
            return
        if end < datetime.now(UTC):
            raise BlockedError(f"the Earthdata token expired on {end.date()}; {renew}")
