"""NASA's catalog, Earthdata Login, an archive with its storage, NOAA's buckets and POWER: loopback stand-ins with TLS.

They follow CMR's search API (hit count, search-after paging, UMM-G records), Earthdata's token and redirect flow,
S3's ListObjectsV2 and range requests, and POWER's recorded answers.
"""

import base64
import contextlib
import hashlib
import json
import threading
import time
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from urllib.parse import parse_qs, unquote, urlsplit

from tests.loopback import Loopback
from tests.power_table import power_table

USER, PASSWORD, TOKEN, SIGNATURE = "hydrologist", "made-up-password", "made-up-token", "made-up-signature"
BASIC = "Basic " + base64.b64encode(f"{USER}:{PASSWORD}".encode()).decode()
LOGIN_PAGE = b"<!DOCTYPE html><html><title>Earthdata Login</title></html>"
SERVICES = ("cmr", "login", "archive", "storage", "goes16", "goes19", "power")
KEYS_IN_A_PAGE = 7
VERSIONS = {"merg_": "1", "07_L2": "6.1", "021KM": "6.1", "CER_": "Edition4B", "GLDAS": "2.1", ".h5": "002"}


@dataclass
class Request:
    service: str
    path: str
    headers: dict
    time: float


@dataclass
class Granule:
    name: str
    content: bytes
    version: str
    described: str = "exactly"
    """Or `roughly`: a size in MB and no checksum."""

    @property
    def product(self):
        if self.name.startswith("CER_"):
            return self.name.partition("_Edition")[0]
        return "GPM_MERGIR" if self.name.startswith("merg_") else self.name.split(".")[0]

    @property
    def span(self):
        if self.product == "GPM_MERGIR":
            start = datetime.strptime(self.name[5:15], "%Y%m%d%H")
            return start, start + timedelta(minutes=59)
        if self.name.startswith("CER_"):
            start = datetime.strptime(self.name.split(".")[1], "%Y%m%d")
            return start, start + timedelta(1, seconds=-1)
        if self.name.startswith("GLDAS"):
            start = datetime.strptime(self.name.partition(".")[2][:14], "A%Y%m%d.%H%M")
            return start, start + timedelta(hours=3, seconds=-1)
        start = datetime.strptime(self.name.split(".")[1], "A%Y%j")
        start -= timedelta(8 if self.product[3:5] == "43" else 0)
        days = 16 if self.product[3:5] in ("13", "43") else 8 if self.product[3:7] in ("11A2", "09A1", "16A2") else 1
        return start, start + timedelta(days, seconds=-1)


class StandIn(Loopback):
    def __init__(self, folder):
        super().__init__(folder)
        self.granules, self.scans, self.requests = {}, {"goes16": {}, "goes19": {}}, []
        self.takes_tokens, self.pause_s, self.most_at_once = True, 0, 0
        self.power_air_until = self.power_sun_until = self.power_hours_until = date.max
        """POWER's later days are there, with −999 for their values."""
        self._faults, self._at_once, self._lock = {}, 0, threading.Lock()
        self._hosts = {service: self.serve(_Handler, service) for service in SERVICES}

    def host(self, service):
        return self._hosts[service]

    def settings(self, **changes):
        return {
            "cmr_url": f"https://{self.host('cmr')}/search/",
            "login_host": self.host("login"),
            "token_domains": ["127.0.0.1"],
            "goes16_url": f"https://{self.host('goes16')}",
            "goes19_url": f"https://{self.host('goes19')}",
            "power_url": f"https://{self.host('power')}/api/temporal/daily/point",
            "power_pause_s": 0,
            "retries": 2,
            "backoff_s": 0.01,
        } | changes

    def publish(self, *folders, version=None, described="exactly", bucket="goes16"):
        """Move the files of these folders to the archives."""
        for path in (path for folder in folders for path in sorted(Path(folder).iterdir())):
            if path.name.startswith("OR_ABI"):
                start = path.name.split("_s")[1]
                key = f"{path.name[3:].split('-M6')[0]}/{start[:4]}/{start[4:7]}/{start[7:9]}/{path.name}"
                self.scans[bucket][key] = path.read_bytes()
            else:
                usual = next((usual for sign, usual in VERSIONS.items() if sign in path.name), "061")
                self.granules[path.name] = Granule(path.name, path.read_bytes(), version or usual, described)
            path.unlink()

    def fail(self, service, fault, times=1000, when=""):
        """The next so many requests to a service, of those whose path holds `when`, meet a fault."""
        self._faults[service] = [fault, times, when]

    def mend(self):
        self._faults.clear()

    def seen(self, *services):
        return [request for request in self.requests if request.service in services]

    def next_fault(self, service, path):
        with self._lock:
            fault, times, when = entry = self._faults.get(service, [None, 0, ""])
            if times > 0 and when in path:
                entry[1] -= 1
                return fault
        return None

    @contextlib.contextmanager
    def transferring(self):
        with self._lock:
            self._at_once += 1
            self.most_at_once = max(self.most_at_once, self._at_once)
        yield
        with self._lock:
            self._at_once -= 1


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_GET(self):
        self.world, service = self.server.world, self.server.service
        self.world.requests.append(Request(service, self.path, dict(self.headers), time.time()))
        self.fault = self.world.next_fault(service, self.path)
        self.route = unquote(urlsplit(self.path).path)
        self.query = {name: values[0] for name, values in parse_qs(urlsplit(self.path).query).items()}
        if isinstance(self.fault, tuple):
            self.reply(*self.fault)
        elif self.fault == "stall":
            time.sleep(1)
        else:
            getattr(self, "bucket" if service.startswith("goes") else service)()

    do_POST = do_GET

    def reply(self, status, body=b"", headers=None):
        body = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.start(status, {"Content-Length": len(body)} | (headers or {}))
        self.wfile.write(body)

    def start(self, status, headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, str(value))
        self.end_headers()

    def redirect(self, service, path, **headers):
        self.reply(
            303 if service == "storage" else 302,
            headers={"Location": f"https://{self.world.host(service)}{path}", **headers},
        )

    def cmr(self):
        if self.route != "/search/granules.umm_json" or int(self.query["page_size"]) > 2000:
            return self.reply(400, {"errors": ["bad request"]})
        first, last = (datetime.fromisoformat(text.rstrip("Z")) for text in self.query["temporal[]"].split(","))
        found = [
            granule
            for _, granule in sorted(self.world.granules.items())
            if (granule.product, granule.version) == (self.query["short_name"], self.query["version"])
            and granule.span[0] <= last
            and granule.span[1] >= first
            and self.fault != "empty"
        ]
        start = json.loads(self.headers.get("CMR-Search-After", "[0]"))[0]
        page = found[start : start + int(self.query["page_size"])]
        headers = {"CMR-Hits": len(found)} | ({"CMR-Search-After": f"[{start + len(page)}]"} if page else {})
        items = [self.record(granule) for granule in page[1 if self.fault == "short page" else 0 :]]
        return self.reply(200, {"hits": len(found), "took": 1, "items": items}, headers)

    def record(self, granule):
        url = f"https://{self.world.host('archive')}/protected/{granule.name}"
        about = {"Name": "Not provided", "Size": len(granule.content) / 2**20, "SizeUnit": "MB"}
        if granule.described == "exactly":
            checksum = {"Value": hashlib.sha256(granule.content).hexdigest(), "Algorithm": "SHA-256"}
            about |= {"SizeInBytes": len(granule.content), "Checksum": checksum}
        links = [
            {"URL": f"s3://protected/{granule.name}", "Type": "GET DATA VIA DIRECT ACCESS"},
            {"URL": f"{url}.cmr.xml", "Type": "GET DATA"},
            {"URL": url, "Type": "GET DATA"},
        ]
        return {
            "meta": {
                "concept-id": f"G{hashlib.md5(granule.name.encode()).hexdigest()[:9]}",
                "revision-id": 1,
                "revision-date": "2024-08-10T11:32:12.503Z",
            },
            "umm": {"RelatedUrls": links, "DataGranule": {"ArchiveAndDistributionInformation": [about]}},
        }

    def login(self):
        if self.headers.get("Authorization") != BASIC:
            self.reply(401, {"error": "invalid_credentials", "error_description": "Invalid user credentials"})
        elif self.route == "/api/users/find_or_create_token":
            self.reply(200, {"access_token": TOKEN, "token_type": "Bearer", "expiration_date": "01/01/2100"})
        else:
            self.redirect("archive", f"/login?code=granted&state={self.query['state']}")

    def archive(self):
        has_token = self.world.takes_tokens and self.headers.get("Authorization") == f"Bearer {TOKEN}"
        if self.route == "/login":
            self.redirect("archive", self.query["state"], **{"Set-Cookie": "session=granted; Path=/"})
        elif has_token or "session=granted" in self.headers.get("Cookie", ""):
            self.redirect("storage", f"{self.route}?Signature={SIGNATURE}")
        else:
            self.redirect("login", f"/oauth/authorize?response_type=code&state={self.route}")

    def storage(self):
        granule = self.world.granules.get(self.route.rpartition("/")[2])
        self.send_file(granule and granule.content)

    def power(self):
        hourly, world = "/hourly/" in self.route, self.world
        sun_until = min(world.power_sun_until, world.power_hours_until if hourly else date.max)
        self.reply(200, power_table(self.query, world.power_air_until, sun_until, hourly=hourly))

    def bucket(self):
        scans = self.world.scans[self.server.service]
        if self.query.get("list-type") != "2":
            return self.send_file(scans.get(self.route[1:]))
        after = self.query.get("continuation-token", "")
        keys = sorted(key for key in scans if key.startswith(self.query["prefix"]) and key > after)
        page, more = keys[:KEYS_IN_A_PAGE], len(keys) > KEYS_IN_A_PAGE
        contents = "".join(
            f"<Contents><Key>{key}</Key><ETag>&quot;{hashlib.md5(scans[key]).hexdigest()}&quot;</ETag>"
            f"<Size>{len(scans[key])}</Size></Contents>"
            for key in page[1 if self.fault == "short page" else 0 :]
        )
        token = f"<NextContinuationToken>{page[-1]}</NextContinuationToken>" if more else ""
        listing = (
            f'<ListBucketResult xmlns="http://s3.amazonaws.com/doc/2006-03-01/"><KeyCount>{len(page)}</KeyCount>'
            f"<IsTruncated>{str(more).lower()}</IsTruncated>{token}{contents}</ListBucketResult>"
        )
        return self.reply(200, listing.encode())

    def send_file(self, content):
        if content is None:
            return self.reply(404)
        if self.fault == "wrong byte":
            content = content[:-1] + bytes([content[-1] ^ 1])
        first = int(self.headers.get("Range", "=0-").partition("=")[2].partition("-")[0])
        ranged = "Range" in self.headers and self.fault != "no ranges"
        if ranged and first >= len(content):
            return self.reply(416)
        body = content[first:] if ranged else content
        headers = {"Content-Range": f"bytes {first}-{len(content) - 1}/{len(content)}"} if ranged else {}
        if self.fault != "cut, with no length":
            headers["Content-Length"] = len(body)
        with self.world.transferring():
            self.start(206 if ranged else 200, headers)
            self.wfile.write(body[: len(body) // 2])
            time.sleep(1 if self.fault == "stall midway" else self.world.pause_s)
        if self.fault not in ("cut", "cut, with no length", "stall midway"):
            self.wfile.write(body[len(body) // 2 :])
        return None
