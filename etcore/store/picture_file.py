"""Writing a picture."""

import zlib
from pathlib import Path
from typing import TYPE_CHECKING

from PIL import Image

from etcore.files import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def write_picture(path: Path, picture: "Figure | Image.Image") -> None:
    """Write a PNG whose bytes do not depend on Matplotlib's version string."""
    with replacing(path) as temporary:
        if isinstance(picture, Image.Image):
            picture.save(temporary, "png", compress_level=zlib.Z_BEST_SPEED)
        else:
            picture.savefig(temporary, format="png", metadata={"Software": None})
