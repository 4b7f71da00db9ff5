"""A scene's band files as counts."""

from contextlib import ExitStack
from functools import lru_cache
from pathlib import Path

import numpy as np

from etcore.errors import InputError
from etcore.grid.geometry import Window
from etcore.layers.table import LANDSAT_BANDS
from etcore.physics import Array
from etcore.readers.geotiff import GeoTiff
from etcore.readers.landsat.bundle import Bundle
from etcore.readers.landsat.sensors import QUALITY
from etcore.readers.names import IS_METADATA

THERMAL, QUALITY_BAND = "thermal", "quality"
DARKEST_SHARE = 1e-4
"""So many cells may be darker than the dark object, so that a few faulty ones do not set it."""
ESPA_SCALE = 1e-4


class Bands:
    """The six reflective bands and, where the product has them, the thermal and quality bands. All share one grid."""

    def __init__(self, path: Path, bundle: Bundle, *, espa: bool) -> None:
        about, self._path, self._espa = bundle.metadata, path, espa
        prefix = "sr_" if espa or about.level == 2 else ""
        endings = {band: f"{prefix}(?:B|band)0?{about.sensor.number_of(band)}" for band in LANDSAT_BANDS}
        thermal = {each: f"(?:B|band)0?{each}" for each in about.sensor.thermal}
        if about.level == 2:
            thermal = {(own := f"ST_B{about.sensor.thermal[0].partition('_')[0]}"): own}
        self.thermal = next((each for each in thermal if bundle.find(thermal[each])), next(iter(thermal)))
        endings |= {THERMAL: thermal[self.thermal], QUALITY_BAND: QUALITY[about.collection].ending}
        self.names = {band: name for band, ending in endings.items() if (name := bundle.find(ending))}
        if missing := [band for band in (*LANDSAT_BANDS, *[THERMAL] * about.has_temperature) if band not in self.names]:
            kind = "ESPA reflectance" if espa else "band"
            what = (
                "none of its band files is"
                if set(missing) >= set(LANDSAT_BANDS) and THERMAL not in self.names
                else f"its {kind} files for {', '.join(missing)} are not"
            )
            raise InputError(f"{path}: describes a {about.product} scene of {about.time.date()}, but {what} with it")
        self.places = {band: bundle.files[name] for band, name in self.names.items()}
        with ExitStack() as opened:
            self._files = {
                band: opened.enter_context(GeoTiff(self._shown(band), place=place))
                for band, place in self.places.items()
            }
            self.grid = self._files["red"].geometry("")
            self._refuse_other_grids()
            self.close = opened.pop_all().close
        self.synthetic = self._files["red"].synthetic

    def counts(self, band: str, window: Window) -> Array:
        """A band's counts, with NaN for no data. That is 0, whatever the file's own tag says, which is often wrong."""
        stored = self._files[band].numbers(window)
        if band == QUALITY_BAND:
            return np.where(np.abs(stored) < 2**16, stored, 1).astype(np.int32) & 0xFFFF
        least = -2000 if self._espa and band != THERMAL else 1
        counts = np.where((stored >= least) & (stored < 2**16), stored, np.nan).astype(np.float32)
        if (counts % 1 > 0).any():
            raise InputError(f"{self._shown(band)}: holds fractions, not the counts that its MTL file describes")
        return counts

    def darkest(self, band: str) -> float:
        """The count of the whole file's dark object."""
        holder = Path(self.places[band]) if IS_METADATA.fullmatch(self._path.name) else self._path
        found = _known_darkest(holder.absolute(), self.places[band], holder.stat().st_mtime_ns)
        if not found:
            cells = np.zeros(2**16, np.int64)
            for strip in self.grid.strips():
                counts = self.counts(band, Window(strip.rows.start, strip.rows.stop, 0, self.grid.width))
                cells += np.bincount(counts[~np.isnan(counts)].astype(np.intp), minlength=cells.size)
            found.append(float(np.argmax(cells.cumsum() > DARKEST_SHARE * cells.sum())))
        return found[0]

    def _shown(self, band: str) -> Path:
        """The file, for messages."""
        return (
            Path(self.places[band])
            if Path(self.places[band]).parent == self._path.parent
            else self._path / self.names[band]
        )

    def _refuse_other_grids(self) -> None:
        for band, file in self._files.items():
            own = file.geometry("")
            if own.shape != self.grid.shape or not np.allclose(own.bounds, self.grid.bounds, 0, abs(own.dx) / 10):
                raise InputError(
                    f"{self._shown(band)}: is not on the same grid as {self.names['red']}; cut all bands alike"
                )


@lru_cache(maxsize=32)
def _known_darkest(*identity: object) -> list[float]:
    """The list that keeps a band's dark object, because a scene is opened anew for each strip of a map."""
    return []
