"""Writing a figure."""

from pathlib import Path

from matplotlib.figure import Figure

from etcore.files import replacing


def write_picture(path: Path, figure: Figure) -> None:
    """As a PNG whose bytes do not depend on Matplotlib's version string."""
    with replacing(path) as temporary:
        figure.savefig(temporary, format="png", metadata={"Software": None})
