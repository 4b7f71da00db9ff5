"""The Planetary Computer on loopback, with TLS: its STAC search, its token service and its blob storage.

The search follows STAC API Item Search (POST, `limit` as an upper bound, `next` links with a body). A token is a whole
query string. Storage answers range requests, and hides its files from a request without their container's token.
Earth Search stands under `/earth`, with files that anyone may read.
"""

import json
import threading
import time
from datetime import datetime, timedelta
from functools import lru_cache
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from urllib.parse import urlsplit

import rasterio
import rasterio.warp

from etcore.readers.hdfeos import HdfEos
from etcore.readers.landsat.metadata import Metadata
from etcore.readers.names import parse_name
from tests.loopback import Loopback

OLI = {"blue": "SR_B2", "green": "SR_B3", "red": "SR_B4", "nir08": "SR_B5", "swir16": "SR_B6", "swir22": "SR_B7"}
TM = {"blue": "SR_B1", "green": "SR_B2", "red": "SR_B3", "nir08": "SR_B4", "swir16": "SR_B5", "swir22": "SR_B7"}
ASSETS = {"LC": OLI | {"lwir11": "ST_B10"}, "LT": TM | {"lwir": "ST_B6"}}
EARTH_SEARCH_KEYS = {"B02": "blue", "B03": "green", "B04": "red", "B08": "nir", "B8A": "nir08", "SCL": "scl"}
EARTH_SEARCH_KEYS |= {"B11": "swir16", "B12": "swir22", "product-metadata": "product_metadata"}


class PlanetaryComputer(Loopback):
    def __init__(self, folder, handler=None):
        super().__init__(folder)
        self.items, self.blobs, self.requests, self.faults = [], {}, [], {}
        self.tokens, self.bytes_sent, self.items_in_a_page = 0, 0, 2
        self.earth_items = []
        self.counting = threading.Lock()
        self.url = f"https://{self.serve(handler or Handler)}"

    def settings(self):
        signing = f"{self.url}/api/sas/v1/token/landsateuwest/landsat-c2"
        catalogs = {"stac_url": f"{self.url}/api/stac/v1", "earth_search_url": f"{self.url}/earth/v1"}
        return catalogs | {"signing_url": signing, "retries": 2, "backoff_s": 0}

    def publish(self, metadata, cloud_pct=0):
        """A Level-2 scene, from its MTL.txt. Gives its item."""
        about = Metadata.parse(Path(metadata).read_bytes(), "")
        endings = {key: f"{each}.TIF" for key, each in (ASSETS[about.name[:2]] | {"qa_pixel": "QA_PIXEL"}).items()}
        paths = {key: metadata.with_name(f"{about.name}_{each}") for key, each in endings.items()}
        paths = {key: path for key, path in paths.items() if about.has_temperature or "lwir" not in key}
        paths["mtl.txt"] = metadata
        self.blobs |= {path.name: path.read_bytes() for path in paths.values()}
        box, place = _place_of(paths["red"].read_bytes())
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

    def publish_sentinel2(self, safe, cloud_pct=0, strip="142701"):
        """A product whose bands are GeoTIFFs, from its SAFE folder. Gives its item."""
        _, _, stamp, _, *rest = safe.stem.split("_")
        assets = {"product-metadata": self._stored(f"sentinel2-l2/{safe.name}", safe / "MTD_MSIL2A.xml")}
        for path in sorted(safe.rglob("*.tif")):
            box, place = _place_of(path.read_bytes())
            epsg = place.pop("proj:epsg")
            assets[path.name.split("_")[2]] = self._stored(f"sentinel2-l2/{safe.name}", path) | place
        about = {
            "datetime": f"{datetime.fromisoformat(stamp).isoformat()}.024000Z",
            "proj:epsg": epsg,
            "eo:cloud_cover": cloud_pct,
            "s2:product_uri": safe.name,
            "s2:datastrip_id": f"S2A_OPER_MSI_L2A_DS_2APS_20240401T000000_S{stamp[:9]}{strip}_N05.10",
        }
        return self.add("sentinel-2-l2a", "_".join(["S2A_MSIL2A", stamp, *rest]), box, about, assets)

    def publish_modis(self, *granules):
        """Each dataset of these HDF files as a GeoTIFF, with the granule's metadata and its own among the tags."""
        for path in granules:
            file, layers = HdfEos(path), {}
            for name in file.shapes:
                tags = {"INPUTPOINTER": file.inventory("INPUTPOINTER")} | file.dataset_attributes(name)
                tags |= {key: text for key, text in file.attributes.items() if key == "synthetic"}
                layers[name] = geotiff(file.stored(name, slice(None), slice(None)), file.grid(name), tags)
            file.close()
            self.publish_layers(path.stem, layers)

    def publish_layers(self, granule, layers):
        """A MODIS granule, from its datasets' GeoTIFFs."""
        (box, place), named, assets = _place_of(next(iter(layers.values()))), parse_name(f"{granule}."), {}
        for name, content in layers.items():
            self.blobs[blob := f"{granule}_{name.replace(' ', '_')}.tif"] = content
            assets[name.replace(" ", "_")] = {"href": f"{self.url}/modis-061-cogs/{named.product}/{blob}"}
        end = named.time + timedelta({"11A1": 1, "13A1": 16, "13Q1": 16}.get(named.product[3:], 8), -1)
        about = {
            "datetime": None,
            "start_datetime": f"{named.time.isoformat()}Z",
            "end_datetime": f"{end.isoformat()}Z",
        }
        self.add(f"modis-{named.product[3:]}-061", granule, box, about | place, assets)

    def publish_heights(self, path, resolution=30):
        box, place = _place_of(path.read_bytes())
        about, asset = {"datetime": "2021-04-22T00:00:00Z"} | place, self._stored("copernicus-dem", path)
        self.add(f"cop-dem-glo-{resolution}", path.stem, box, about, {"data": asset})

    def publish_land_cover(self, path, year=2021):
        box, place = _place_of(path.read_bytes())
        about = {"datetime": None, "proj:epsg": place.pop("proj:epsg")}
        about |= {"start_datetime": f"{year}-01-01T00:00:00Z", "end_datetime": f"{year}-12-31T23:59:59Z"}
        self.add("esa-worldcover", path.stem, box, about, {"map": self._stored("esa-worldcover", path) | place})

    def copy_to_earth_search(self, item, offset=-0.1):
        """A Sentinel-2 scene or a tile of the DEM, with the names that Earth Search gives it. Gives its item there."""
        assets, is_scene = {}, item["collection"] == "sentinel-2-l2a"
        for key, asset in item["assets"].items():
            stored = asset["href"].removeprefix(f"{self.url}/")
            name = "product_metadata.xml" if key == "product-metadata" else f"{key}.tif"
            copy = f"earth/{item['id']}/{name if is_scene else stored.rpartition('/')[2]}"
            self.blobs[copy] = self.blobs[stored]
            packing = {"raster:bands": [{"scale": 0.0001, "offset": offset}]} if key.startswith("B") else {}
            assets[EARTH_SEARCH_KEYS.get(key, key)] = asset | {"href": f"{self.url}/{copy}"} | packing
        collection = "sentinel-2-c1-l2a" if is_scene else item["collection"]
        self.earth_items.append(item | {"collection": collection, "assets": assets})
        return self.earth_items[-1]

    def add(self, collection, name, box, about, assets):
        item = {"type": "Feature", "id": name, "collection": collection, "bbox": box}
        self.items.append(item := item | {"properties": about, "assets": assets})
        return item

    def _stored(self, folder, path):
        self.blobs[f"{folder}/{path.name}"] = path.read_bytes()
        return {"href": f"{self.url}/{folder}/{path.name}"}

    def fail(self, when, fault, times=1000):
        """The next so many requests whose path holds `when` meet a fault, or what a function makes of each body."""
        self.faults[when] = [fault, times]

    def seen(self, part):
        return [path for path in self.requests if part in path]


def geotiff(values, grid, tags=None, block=512):
    """As GDAL makes a cloud-optimised file, by default."""
    layout = {"width": grid.width, "height": grid.height, "count": 1, "dtype": values.dtype, "crs": grid.crs}
    transform = rasterio.Affine(grid.dx, 0, grid.x0, 0, grid.dy, grid.y0)
    with rasterio.MemoryFile() as memory:
        with memory.open(driver="COG", transform=transform, compress="deflate", blocksize=block, **layout) as file:
            file.write(values, 1)
            file.update_tags(**tags or {})
        return memory.read()


@lru_cache(maxsize=8)
def _described(content):
    with rasterio.MemoryFile(content) as memory, memory.open() as file:
        box = rasterio.warp.transform_bounds(file.crs, "EPSG:4326", *file.bounds)
        return box, file.crs.to_epsg() if "Sinusoidal" not in file.crs.wkt else None, file.shape, file.transform[:6]


def _place_of(content):
    box, *place = _described(content)
    return box, dict(zip(("proj:epsg", "proj:shape", "proj:transform"), place, strict=True))


def _is_within(about, asked):
    """Whether an item's dates overlap those asked for."""
    if "datetime" not in asked:
        return True
    first, last = map(datetime.fromisoformat, asked["datetime"].split("/"))
    start, end = (
        datetime.fromisoformat(about.get(f"{each}_datetime") or about["datetime"]) for each in ("start", "end")
    )
    return start <= last and first <= end


class Handler(BaseHTTPRequestHandler):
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
        if callable(self.fault):
            self.fault = self.fault(json.loads(body or "{}"))
        if self.fault == "stall":
            time.sleep(1)
        if isinstance(self.fault, tuple):
            self.reply(*self.fault)
        elif url.path in ("/api/stac/v1/search", "/earth/v1/search") and self.command == "POST":
            self.search(json.loads(body), self.world.earth_items if "earth" in url.path else self.world.items)
        elif url.path.startswith("/earth/") and not url.query:
            self.blob(self.world.blobs.get(url.path[1:]))
        elif url.path.startswith("/api/sas/v1/token/") and url.path.count("/") == 6:
            self.world.tokens += 1
            token = f"sr={url.path.split('/')[-1]}&sp=rl&sig=made-up%2B{self.world.tokens}%3D"
            self.reply(200, {"msft:expiry": "2100-01-01T00:00:00Z", "token": token})
        elif url.query.startswith(f"sr={url.path.split('/')[1]}&sp=rl&sig=made-up%2B"):
            self.blob(self.world.blobs.get(url.path[1:], self.world.blobs.get(url.path.rpartition("/")[2])))
        else:
            self.reply(404)

    do_POST = do_GET

    def reply(self, status, body=b"", headers=None):
        body = body if isinstance(body, bytes) else json.dumps(body).encode()
        with self.world.counting:
            self.world.bytes_sent += len(body)
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | (headers or {})).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.close_connection = self.fault == "cut"
        self.wfile.write(body[: len(body) // 2] if self.fault == "cut" else body)

    def search(self, asked, items):
        west, south, east, north = asked["bbox"]
        found = [
            item
            for item in items
            if item["collection"] in asked["collections"]
            and _is_within(item["properties"], asked)
            and item["bbox"][0] <= east
            and item["bbox"][1] <= north
            and item["bbox"][2] >= west
            and item["bbox"][3] >= south
            and self.fault != "empty"
        ]
        start = int(asked.get("token", "next:0")[5:])
        end = start + min(asked["limit"], self.world.items_in_a_page)
        link = {"rel": "next", "type": "application/geo+json", "method": "POST", "href": self.world.url + self.path}
        links = [link | {"body": asked | {"token": f"next:{end}"}}] * (end < len(found) and self.fault != "no next")
        page = {"type": "FeatureCollection", "features": found[start:end], "links": links}
        self.reply(200, page | ({"numberMatched": len(found)} if self.fault == "no next" else {}))

    def blob(self, content):
        if content is None:
            return self.reply(404)
        if "Range" not in self.headers or self.fault == "no ranges":
            return self.reply(200, content)
        first, last = map(int, self.headers["Range"].removeprefix("bytes=").split("-"))
        if not (part := content[first : last + 1]):
            return self.reply(416)
        return self.reply(206, part, {"Content-Range": f"bytes {first}-{first + len(part) - 1}/{len(content)}"})
