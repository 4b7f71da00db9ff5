"""One login for all the jobs of a run, which share no memory and may be on several machines.

The first job leaves the server's answer in a file that only its owner can read, masked with a pad that scrypt derives
from the password and a fresh salt. So the file gives no token to anyone who could not get one with the password.
"""

import hashlib
import os
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

from filelock import FileLock

from etcore.archive.network import BlockedError

PLACE = Path(".snakemake/etcore/login")
SALT_BYTES = 16
_GRANTED, _REFUSED = b"granted:", b"refused:"


class RefusedError(BlockedError):
    """The login host gave no token. Asking again could lock the account."""


def shared_token(log_in: Callable[[], str], secret: str, run_started: float) -> str:
    """The token that a job of this run got with the same secret, or else a new one. A refusal is shared too."""
    with ExitStack() as held:
        with suppress(OSError):  # where nothing can be written, each job logs in
            PLACE.parent.mkdir(parents=True, exist_ok=True)
            held.enter_context(FileLock(PLACE.with_suffix(".lock"), mode=0o600))
        secret, answer = f"{secret} {run_started!r}", b""
        with suppress(OSError):
            stored = PLACE.read_bytes()
            answer = _masked(stored[SALT_BYTES:], secret, stored[:SALT_BYTES])
        if not answer.startswith((_GRANTED, _REFUSED)):
            try:
                answer = _GRANTED + log_in().encode()
            except RefusedError as refusal:
                answer = _REFUSED + str(refusal).encode()
            with suppress(OSError):
                PLACE.unlink(missing_ok=True)
                PLACE.touch(0o600, exist_ok=False)
                PLACE.write_bytes((salt := os.urandom(SALT_BYTES)) + _masked(answer, secret, salt))
    if answer.startswith(_REFUSED):
        raise RefusedError(answer.removeprefix(_REFUSED).decode())
    return answer.removeprefix(_GRANTED).decode()


def _masked(content: bytes, secret: str, salt: bytes) -> bytes:
    """The content under its pad; done twice, it is as it was."""
    pad = hashlib.scrypt(secret.encode(), salt=salt, n=2**14, r=8, p=1, dklen=len(content) + 1)
    return bytes(one ^ other for one, other in zip(content, pad, strict=False))
