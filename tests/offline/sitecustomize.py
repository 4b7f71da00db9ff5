"""Keeps a Python from looking up any host but loopback. conftest.py runs it in the tests' own and in all they start."""

import socket

_resolve = socket.getaddrinfo


def loopback_only(host, *more, **options):
    assert host == "127.0.0.1", f"a test tried to reach {host}"
    return _resolve(host, *more, **options)


socket.getaddrinfo = loopback_only
