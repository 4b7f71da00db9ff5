"""The released code, to run beside today's."""

import io
import os
import subprocess
import tarfile
from pathlib import Path

COMMITS = ("d4c0765", "c70d9dd")
"""The releases, both of format_version 1. Speed is measured beside the last."""
CHECKOUT = Path(__file__).resolve().parents[1]


def unpack(folder: Path, commit: str = COMMITS[-1]) -> Path:
    """Write a release's tree into a folder, from the git history."""
    done = subprocess.run(["git", "archive", commit], cwd=CHECKOUT, capture_output=True, check=False)
    if done.returncode:
        raise RuntimeError(f"commit {commit} is not in this checkout; a shallow clone needs 'git fetch --unshallow'")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as tree:
        tree.extractall(folder, filter="data")
    return folder


def environment(tree: Path) -> dict[str, str]:
    """The variables with which Python takes etcore from that tree, and keeps it compiled as an install would."""
    kept = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    return kept | {"PYTHONPATH": str(tree)}
