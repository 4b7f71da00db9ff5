"""Server software that others wrote, on loopback: rustac as a STAC catalog, and Azurite as Azure's blob storage."""

import base64
import json
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

import trustme
from azure.storage.blob import BlobServiceClient, generate_container_sas

AZURITE = Path(sys.prefix, "azurite/node_modules/azurite/dist/src/blob/main.js")
ACCOUNT, START_S = "planet", 60


@contextmanager
def serving(command_for, log, env=None):
    """Gives the port of a server, once it listens."""
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    with log.open("w") as file:
        server = subprocess.Popen(command_for(port), stdout=file, stderr=file, cwd=log.parent, env=env)
    try:
        started = time.monotonic()
        while not _listens(port):
            assert server.poll() is None, log.read_text()
            assert time.monotonic() < started + START_S, log.read_text()
            time.sleep(0.1)
        yield port
    finally:
        server.kill()
        server.wait()


def _listens(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def catalog(items, path):
    """Gives the address of a STAC API that holds these items."""
    path.write_text(json.dumps({"type": "FeatureCollection", "features": items}))
    serve = [Path(sys.executable).with_name("rustac"), "serve", "--use-duckdb", "false", "--create-collections", path]
    with serving(lambda port: [*serve, "--addr", f"127.0.0.1:{port}"], path.with_suffix(".log")) as port:
        yield f"http://127.0.0.1:{port}"


class Storage:
    def __init__(self, url, key, certificate):
        self.url, self._key = url, key
        credential = {"account_name": ACCOUNT, "account_key": key}
        self._client = BlobServiceClient(url, credential, connection_verify=certificate)

    def fill(self, container, blobs, *, is_public=False):
        client = self._client.create_container(container, public_access="blob" if is_public else None)
        for name, content in blobs.items():
            client.upload_blob(name, content)

    def token(self, container, seconds):
        expiry = datetime.now(UTC) + timedelta(seconds=seconds)
        return generate_container_sas(ACCOUNT, container, self._key, permission="rl", expiry=expiry)


@contextmanager
def storage(folder, certificate):
    """Gives an empty account with a new key. Its authority is added to the file `certificate`."""
    authority, key = trustme.CA(), base64.b64encode(os.urandom(64)).decode()
    authority.cert_pem.write_to_path(certificate, append=True)
    own = authority.issue_cert("127.0.0.1")
    own.cert_chain_pems[0].write_to_path(folder / "cert.pem")
    own.private_key_pem.write_to_path(folder / "key.pem")
    command = ["node", AZURITE, "--blobHost", "127.0.0.1", "--cert", "cert.pem", "--key", "key.pem"]
    command += ["--inMemoryPersistence", "--disableTelemetry", "--skipApiVersionCheck"]
    env = os.environ | {"AZURITE_ACCOUNTS": f"{ACCOUNT}:{key}"}
    with serving(lambda port: [*command, "--blobPort", str(port)], folder / "azurite.log", env) as port:
        yield Storage(f"https://127.0.0.1:{port}/{ACCOUNT}", key, certificate)
