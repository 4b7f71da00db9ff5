"""A version for each stage's code, so that an edit reruns the stages that it can affect and no others.

It is a hash of the stage's script and the etcore modules that this imports, directly or not. File times, comments,
docstrings and layout do not enter it.
"""

import ast
import hashlib
import json
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from etcore.errors import InputError
from etcore.files import write_text
from etcore.home import workflow_folder

ROOT = Path(__file__).resolve().parents[2]
NOT_FOLLOWED = (
    "etcore.archive.download.",
    "etcore.config.",
    "etcore.schema.",
    "etcore.stages.job.",
    "etcore.sources.fetching.",
    "etcore.sources.table.",
    "etcore.values.",
)
"""Settings are compared by value, and how a job starts or a file arrives changes no result."""
PLANNING = (
    "etcore.archive.",
    "etcore.sources.listing.",
    "etcore.sources.archives.",
    "etcore.sources.folder.",
)
"""What these do shows in the manifests."""
NOT_ENTERED = ("etcore", "etcore.models")
"""The release's number, and the way to a model by its name: a stage names the one that it runs."""


@cache
def code_version(rule: str, *more_modules: str, files: str = "") -> str:
    """`files` is a folder of the package whose other files the stage reads."""
    skipped = NOT_FOLLOWED if rule == "list_inputs" else NOT_FOLLOWED + PLANNING
    endings = (".settings",) if rule == "list_inputs" else (".settings", ".search")
    known_before = len(_known())
    script, imports = _parsed(workflow_folder() / "scripts" / f"{rule}.py")
    hashes, waiting = {"": script}, [*imports, *more_modules]
    while waiting:
        module = waiting.pop()
        is_followed = not (module in NOT_ENTERED or module.endswith(endings) or f"{module}.".startswith(skipped))
        if is_followed and module not in hashes:
            hashes[module], imports = _parsed(_file_of(module))
            waiting += imports
    if len(_known()) > known_before:
        _remember()
    for path in (ROOT / "etcore" / files).glob("*.*") if files else ():
        hashes[path.name] = hashlib.sha256(path.read_bytes().replace(b"\r", b"")).hexdigest()
    return hashlib.sha256(repr(sorted(hashes.items())).encode()).hexdigest()[:16]


def _file_of(module: str) -> Path:
    path = ROOT.joinpath(*module.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


@cache
def _parsed(path: Path) -> tuple[str, list[str]]:
    """The hash of a file's statements, and the etcore modules that it imports."""
    source = path.read_bytes()
    if (key := hashlib.sha256(source).hexdigest()) not in _known():
        _known()[key] = _statements(source)
    digest, *names = _known()[key]
    return digest, [name if name.islower() and _file_of(name).exists() else name.rpartition(".")[0] for name in names]


def _statements(source: bytes) -> list[str]:
    """Their hash, and then each name that they import from etcore."""
    tree, names = ast.parse(source), list[str]()
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = [
                line for line in node.body if not (isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant))
            ]
        elif isinstance(node, ast.ImportFrom) and (node.module or "").split(".")[0] == "etcore":
            names += (f"{node.module}.{alias.name}" for alias in node.names)
    return [hashlib.sha256(ast.unparse(tree).encode()).hexdigest(), *names]


@cache
def _known() -> dict[str, list[str]]:
    """What `_statements` gave for each source, by its hash."""
    try:
        return dict(json.loads(_store().read_bytes()))
    except (OSError, TypeError, ValueError):
        return {}


@cache
def _store() -> Path:
    method = hashlib.sha256(Path(__file__).read_bytes() + sys.version.encode()).hexdigest()[:12]
    return Path(f".snakemake/etcore-code-{method}.json")


def _remember() -> None:
    """Where Snakemake has run. Parsing the whole package would otherwise be a third of every start."""
    if _store().parent.is_dir():
        with suppress(InputError):
            write_text(_store(), json.dumps(_known()))
