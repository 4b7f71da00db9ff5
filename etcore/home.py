"""Where the workflow's own files are."""

from pathlib import Path


def workflow_folder() -> Path:
    """Inside the installed package, or the root of a checkout."""
    package = Path(__file__).resolve().parent
    return package / "workflow" if (package / "workflow").is_dir() else package.parent


def snakefile() -> str:
    """The path of etcore's Snakefile, for a `module` statement in another workflow."""
    return str(workflow_folder() / "Snakefile")
