"""Small maps held in memory from one job to the next. Opening one costs far more than reading it."""

from collections import OrderedDict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from etcore.physics import Array
from etcore.store.map_file import MapFile

MOST_CELLS = 50_000
"""Of a map that is held."""
MOST_BYTES = 64 * 2**20
"""Of all that a process holds."""
_held: OrderedDict[tuple[object, ...], "HeldMap"] = OrderedDict()


class HeldMap:
    """Some layers of a map, which answer as its file would."""

    def __init__(self, file: MapFile, layers: Collection[str]) -> None:
        self.attributes, self.about, self.period, self.grid = file.attributes, file.about, file.period, file.grid
        self.layers = [name for name in file.layers if name in layers]
        self._values = {name: file.layer(name, ...) for name in ("flag", *self.layers)}
        self.size = sum(each.nbytes for each in self._values.values()) + len(
            repr((self.attributes, self.about, self.grid))
        )

    def layer(self, name: str, index: Any) -> Array:
        return self._values[name][index]


@contextmanager
def held_or_open(path: Path, layers: tuple[str, ...]) -> Iterator[HeldMap | MapFile]:
    """A small map from memory, if its file is still the one that was read; a large one as its open file."""
    status = path.stat()
    key = (path.absolute(), status.st_ino, status.st_mtime_ns, status.st_ctime_ns, status.st_size, layers)
    if key not in _held:
        with MapFile(path) as file:
            if file.shape[0] * file.shape[1] > MOST_CELLS:
                yield file
                return
            _held[key] = HeldMap(file, layers)
        size = sum(each.size for each in _held.values())
        while size > MOST_BYTES and len(_held) > 1:
            size -= _held.popitem(last=False)[1].size
    _held.move_to_end(key)
    yield _held[key]
