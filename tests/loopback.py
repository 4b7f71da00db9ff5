"""What the stand-in services share: servers on loopback, with TLS, and the shape of an answer."""

import ssl
import threading
from concurrent.futures import ThreadPoolExecutor
from http.server import ThreadingHTTPServer

import trustme


class Loopback:
    """`certificate` is the file of the authority that clients must trust."""

    def __init__(self, folder):
        authority, self._context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        authority.issue_cert("127.0.0.1").configure_cert(self._context)
        self.certificate, self._running = str(folder / "authority.pem"), []
        authority.cert_pem.write_to_path(self.certificate, append=True)  # another stand-in may share the file

    def serve(self, handler, service=None):
        """Gives the new server's host and port. The handler finds `world` and `service` on its server."""
        server = _Server(("127.0.0.1", 0), handler)
        server.socket = self._context.wrap_socket(server.socket, server_side=True, do_handshake_on_connect=False)
        server.world, server.service = self, service
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        self._running.append(server)
        return f"127.0.0.1:{server.server_port}"

    def close(self):
        with ThreadPoolExecutor(len(self._running)) as pool:  # each waits for its server's next poll
            pool.map(_Server.shutdown, self._running)
        for server in self._running:
            server.server_close()


class _Server(ThreadingHTTPServer):
    def handle_error(self, request, client_address):
        """Clients hang up, or are killed, in many tests."""


def paths_in(value, path=""):
    """Each place in a JSON document that holds a value, with the value's kind."""
    if isinstance(value, dict):
        return {found for key, each in value.items() for found in paths_in(each, f"{path}/{key}")}
    if isinstance(value, list | tuple):
        return {found for each in value for found in paths_in(each, path)}
    return {(path, isinstance(value, str))}
