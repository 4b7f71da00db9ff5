"""The Planetary Computer on loopback, with TLS: its STAC search, its token service and its blob storage.

The search follows STAC API Item Search (POST, `limit` as an upper bound, `next` links with a body). A token is a whole
query string. Storage answers range requests, and hides its files from a request without their container's token.
"""

import json
from datetime import datetime
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from urllib.parse import urlsplit

import rasterio
import rasterio.warp

from etcore.readers.landsat.metadata import Metadata
from tests.loopback import Loopback

ITEMS_IN_A_PAGE = 2
OLI = {"blue": "SR_B2", "green": "SR_B3", "red": "SR_B4", "nir08": "SR_B5", "swir16": "SR_B6", "swir22": "SR_B7"}
TM = {"blue": "SR_B1", "green": "SR_B2", "red": "SR_B3", "nir08": "SR_B4", "swir16": "SR_B5", "swir22": "SR_B7"}
ASSETS = {"LC": OLI | {"lwir11": "ST_B10"}, "LT": TM | {"lwir": "ST_B6"}}


class PlanetaryComputer(Loopback):
    def __init__(self, folder):
        super().__init__(folder)
        self.items, self.blobs, self.requests, self.faults = [], {}, [], {}
        self.tokens, self.bytes_sent = 0, 0
        self.url = f"https://{self.serve(_Handler)}"

    def settings(self):
        signing = f"{self.url}/api/sas/v1/token/landsateuwest/landsat-c2"
        return {"stac_url": f"{self.url}/api/stac/v1", "signing_url": signing, "retries": 2, "backoff_s": 0}

    def publish(self, metadata, cloud_pct=0):
        """A Level-2 scene, from its MTL.txt. Gives its item."""
        about = Metadata.parse(Path(metadata).read_bytes(), "")
        endings = {key: f"{each}.TIF" for key, each in (ASSETS[about.name[:2]] | {"qa_pixel": "QA_PIXEL"}).items()}
        paths = {key: metadata.with_name(f"{about.name}_{each}") for key, each in endings.items()}
        paths["mtl.txt"] = metadata
        self.blobs |= {path.name: path.read_bytes() for path in paths.values()}
        with rasterio.open(paths["red"]) as red:
            box = rasterio.warp.transform_bounds(red.crs, "EPSG:4326", *red.bounds)
            place = {"proj:epsg": red.crs.to_epsg(), "proj:shape": red.shape, "proj:transform": red.transform[:6]}
        parts = about.name.split("_")
        item = {
            "type": "Feature",
            "id": "_".join(parts[:4] + parts[5:]),
            "collection": "landsat-c2-l2",
            "bbox": box,
            "properties": {"datetime": f"{about.time.isoformat()}.396428Z", "eo:cloud_cover": cloud_pct} | place,
            "assets": {key: {"href": f"{self.url}/landsat-c2/level-2/{path.name}"} for key, path in paths.items()},
        }
        self.items.append(item)
        return item

    def fail(self, when, fault, times=1000):
        """The next so many requests whose path holds `when` meet a fault."""
        self.faults[when] = [fault, times]

    def seen(self, part):
        return [path for path in self.requests if part in path]


class _Handler(BaseHTTPRequestHandler):
    protocol_version, disable_nagle_algorithm = "HTTP/1.1", True

    def log_message(self, *_):
        pass

    def do_GET(self):
        self.world, self.fault, url = self.server.world, None, urlsplit(self.path)
        self.world.requests.append(url.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        for when, entry in self.world.faults.items():
            if when in url.path and entry[1] > 0:
                self.fault, entry[1] = entry[0], entry[1] - 1
        if isinstance(self.fault, tuple):
            self.reply(*self.fault)
        elif url.path == "/api/stac/v1/search" and self.command == "POST":
            self.search(json.loads(body))
        elif url.path.startswith("/api/sas/v1/token/") and url.path.count("/") == 6:
            self.world.tokens += 1
            token = f"sr={url.path.split('/')[-1]}&sp=rl&sig=made-up%2B{self.world.tokens}%3D"
            self.reply(200, {"msft:expiry": "2100-01-01T00:00:00Z", "token": token})
        elif url.query.startswith(f"sr={url.path.split('/')[1]}&sp=rl&sig=made-up%2B"):
            self.blob(self.world.blobs.get(url.path.rpartition("/")[2]))
        else:
            self.reply(404)

    do_POST = do_GET

    def reply(self, status, body=b"", headers=None):
        body = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | (headers or {})).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.close_connection = self.fault == "cut"
        self.wfile.write(body[: len(body) // 2] if self.fault == "cut" else body)

    def search(self, asked):
        first, last = map(datetime.fromisoformat, asked["datetime"].split("/"))
        west, south, east, north = asked["bbox"]
        found = [
            item
            for item in self.world.items
            if item["collection"] in asked["collections"]
            and first <= datetime.fromisoformat(item["properties"]["datetime"]) <= last
            and item["bbox"][0] <= east
            and item["bbox"][1] <= north
            and item["bbox"][2] >= west
            and item["bbox"][3] >= south
            and self.fault != "empty"
        ]
        start = int(asked.get("token", "next:0")[5:])
        end = start + min(asked["limit"], ITEMS_IN_A_PAGE)
        link = {"rel": "next", "type": "application/geo+json", "method": "POST", "href": self.world.url + self.path}
        links = [link | {"body": asked | {"token": f"next:{end}"}}] * (end < len(found) and self.fault != "no next")
        page = {"type": "FeatureCollection", "features": found[start:end], "links": links}
        self.reply(200, page | ({"numberMatched": len(found)} if self.fault == "no next" else {}))

    def blob(self, content):
        if content is None:
            return self.reply(404)
        if "Range" not in self.headers or self.fault == "no ranges":
            self.world.bytes_sent += len(content)
            return self.reply(200, content)
        first, last = map(int, self.headers["Range"].removeprefix("bytes=").split("-"))
        if not (part := content[first : last + 1]):
            return self.reply(416)
        self.world.bytes_sent += len(part)
        return self.reply(206, part, {"Content-Range": f"bytes {first}-{first + len(part) - 1}/{len(content)}"})
