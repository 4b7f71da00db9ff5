"""Why an archive did not hand over a file, from where its redirects led and what was answered there."""

import re
from collections.abc import Sequence
from urllib.parse import urljoin, urlsplit

import requests

from etcore.archive.login import Earthdata
from etcore.archive.network import BadFileError, BlockedError, host_of
from etcore.archive.record import Record
from etcore.errors import InputError

_LICENCE_PATH = re.compile(r"licen[cs]e|eula|approve_app", re.IGNORECASE)
_LICENCE_WORDS = re.compile(r"\beula\b|approve_app|accept_eula|pre.?authoriz|licen[cs]e agreement", re.IGNORECASE)


def refusal(response: requests.Response, body: str, record: Record, login: Earthdata | None) -> InputError:
    """The error for an answer that is no data: a web page, a status of failure, or the last of too many redirects."""
    host, is_denial = host_of(response.url), response.status_code in (401, 403)
    answered = f"{host} answered {response.status_code} {response.reason}"
    if response.is_redirect:
        answered = f"{host} redirects in a circle"
    elif response.ok:
        answered = f"{host} sent a login page or other web page instead of data"
    if not (response.ok or is_denial or _LICENCE_PATH.search(urlsplit(response.url).path)):
        return BadFileError(f"{record.name}: {answered}")
    if login and (link := _licence_link([*response.history, response], body, login.settings.login_host)):
        return BlockedError(
            f"your Earthdata account has not accepted the licence for {record.product}; do so at {link}"
        )
    if login is None:
        kind = BlockedError if response.ok else BadFileError
        return kind(f"{record.name}: {answered}; a proxy or firewall may be in the way")
    if host not in (host_of(record.url), login.settings.login_host.lower()):
        return BlockedError(
            f"{answered}. {host_of(record.url)} keeps its files there, so a proxy or firewall must allow that host too"
        )
    said = login.quoted(body)
    if response.status_code == 403 and "token" not in body.lower():
        return InputError(
            f"{record.name}: {answered}{said}; your Earthdata account may lack access to {record.product}"
        )
    return BlockedError(f"{answered}{said}: {_login_advice(record, login)}")


def _licence_link(hops: Sequence[requests.Response], body: str, login_host: str) -> str:
    """Where to accept a licence, if that was asked for; else empty. Of a query, only the client's id is kept."""
    if named := re.search(rf"https://{re.escape(login_host)}/(approve_app|accept_eula)[\w?=&%.-]*", body):
        return named[0]
    for target in (urlsplit(urljoin(hop.url, hop.headers["Location"])) for hop in hops if hop.is_redirect):
        if _LICENCE_PATH.search(target.path):
            client = re.search(r"client_id=[\w-]+", target.query)
            return f"https://{host_of(target.geturl())}{target.path}" + (f"?{client[0]}" if client else "")
    return f"https://{login_host}" if _LICENCE_WORDS.search(body) else ""


def _login_advice(record: Record, login: Earthdata) -> str:
    site = f"https://{login.settings.login_host}"
    if not login.trusts(record.url):
        return f"your token was not sent, because {host_of(record.url)} is outside archive.token_domains"
    if login.pair:
        return f"the token has expired or is not accepted, though your password was; see what {site} asks of you"
    return f"the Earthdata token has expired or is not accepted; make a new one at {site}"
