"""How VIIRS's bands differ from MODIS's over land: `python -m benchmarks.viirs_bands FOLDER`.

FOLDER holds `spectra.sli`, its header and `spectra.csv`, from the package earthlib 1.1.0 (MIT): measured soils and dry
plants, and canopies simulated by PROSAIL. Bands are flat between their limits. The conversion of the 2.25 µm band is
fitted on mixtures of half of the spectra, and scored on mixtures of the other half.
"""

import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from etcore.physics import surface

BANDS_NM = {
    "red": (620, 670),
    "nir": (841, 876),
    "swir2130": (2105, 2155),
    "I1": (600, 680),
    "I2": (846, 885),
    "M11": (2225, 2275),
}
COVERS = {"vegetation": 1, "bare": 1, "npv": 0.5}
"""With their weight in the mixtures."""
MIXTURES = 20_000


def in_bands(folder: Path) -> pd.DataFrame:
    """Each spectrum's reflectance in the bands, by its cover."""
    listed = re.findall(r"wavelength = \{(.*?)\}", (folder / "spectra.sli.hdr").read_text(), re.S)[0]
    nanometres = 1000 * np.array(listed.split(","), float)
    spectra = np.fromfile(folder / "spectra.sli", "<f4").reshape(-1, nanometres.size)
    units = np.eye(nanometres.size)
    found = {
        band: spectra @ [np.interp(np.linspace(*limits, 30), nanometres, each).mean() for each in units]
        for band, limits in BANDS_NM.items()
    }
    return pd.DataFrame(found, pd.Index(pd.read_csv(folder / "spectra.csv")["LEVEL_2"]))


def mixed(bands: pd.DataFrame) -> pd.DataFrame:
    random = np.random.default_rng(0)
    shares = random.dirichlet(list(COVERS.values()), MIXTURES).T[..., None]
    parts = [random.choice(bands.loc[[cover]].to_numpy(), MIXTURES) for cover in COVERS]
    return pd.DataFrame((shares * parts).sum(axis=0), columns=bands.columns)


def main(folder: Path) -> None:
    bands = in_bands(folder)
    fitted, scored = mixed(bands[::2]), mixed(bands[1::2])
    relative = fitted[["M11", "I2"]].div(fitted["swir2130"], axis=0)
    print("swir2130 from M11 and I2:", np.linalg.lstsq(relative, np.ones(MIXTURES), rcond=None)[0].round(3))
    own = {name: scored[name].to_numpy() for name in BANDS_NM}
    ndvi = np.asarray(surface.ndvi(red=own["red"], nir=own["nir"]))
    errors = {
        "M11, %": 100 * (own["M11"] / own["swir2130"] - 1),
        "converted, %": 100 * (surface.swir2130_from_viirs(swir2250=own["M11"], nir=own["I2"]) / own["swir2130"] - 1),
        "NDVI": surface.ndvi(red=own["I1"], nir=own["I2"]) - ndvi,
    }
    classes = pd.Series(np.ceil(4 * ndvi) / 4, name="NDVI up to")
    print(pd.DataFrame(errors).groupby(classes).agg(["mean", "std"]).round(3).to_string())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
