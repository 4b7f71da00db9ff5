"""What to cite for a study."""

from collections.abc import Iterable

_ALLEN_1998 = "Allen, R. G. et al. (1998). Crop evapotranspiration. FAO Irrigation and Drainage Paper 56."
_CARMONA = "Carmona, F. (2013). PhD thesis, Universitat de València."
WORKS = {
    "best": (
        "Penman, H. L. (1948). Proceedings of the Royal Society A 193, 120–145.",
        "Fisher, J. B., Tu, K. P. and Baldocchi, D. D. (2008). Remote Sensing of Environment 112, 901–919.",
        "Pastorello, G. et al. (2020). Scientific Data 7, 225. doi:10.1038/s41597-020-0534-3",
        "Volk, J. M. et al. (2023). The towers of OpenET's benchmark. doi:10.5281/zenodo.7636781",
        _CARMONA,
    ),
    "complementary": (
        "Venturini, V., Islam, S. and Rodriguez, L. (2008). Remote Sensing of Environment 112, 132–141.",
        "Girolimetto, D. and Venturini, V. (2013). Revista de Teledetección.",
        "Calvo (2019). MSc thesis, Universidad Nacional de La Plata.",
    ),
    "metric": (
        "Allen, R. G., Tasumi, M. and Trezza, R. (2007). Journal of Irrigation and Drainage Engineering 133, 380–394.",
        "Gordillo Salinas (2013). MSc thesis, Colegio de Postgraduados.",
    ),
    "net_radiation": (_CARMONA,),
    "priestley_taylor": (
        "Priestley, C. H. B. and Taylor, R. J. (1972). Monthly Weather Review 100, 81–92.",
        "Degano, M. F. (2021). PhD thesis, Universitat de València.",
    ),
    "reference_et": (_ALLEN_1998,),
    "mod16": ("Mu, Q., Zhao, M. and Running, S. W. (2011). Remote Sensing of Environment 115, 1781–1800.",),
    "modis": ("MODIS land products: NASA LP DAAC.",),
    "viirs": ("VIIRS land products: NASA LP DAAC.",),
    "mod07": ("MODIS atmospheric profiles: NASA LAADS DAAC.",),
    "landsat": ("Landsat: U.S. Geological Survey.",),
    "sentinel2": ("Contains modified Copernicus Sentinel data.",),
    "worldcover": ("ESA WorldCover (CC BY 4.0): Zanaga, D. et al. Contains modified Copernicus Sentinel data.",),
    "downloaded dem": (
        "Copernicus DEM: © DLR e.V. 2010–2014 and © Airbus Defence and Space GmbH 2014–2018, provided under "
        "COPERNICUS by the European Union and ESA; all rights reserved.",
    ),
    "goes": ("GOES: NOAA.",),
    "mergir": ("Merged infrared: NOAA CPC, from NASA GES DISC.",),
    "era5": ("ERA5: Hersbach, H. et al. (2020). Contains modified Copernicus Climate Change Service information.",),
    "power": ("NASA Langley Research Center, POWER project.",),
    "ceres": ("CERES SYN1deg: NASA Langley Research Center.",),
    "gleam": ("GLEAM: Martens, B. et al. (2017). Geoscientific Model Development 10, 1903–1925.",),
    "gldas": ("GLDAS: Rodell, M. et al. (2004). Bulletin of the American Meteorological Society 85, 381–394.",),
}
"""By model and by kind of source."""


def works_for(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(work for name in names for work in WORKS.get(name, ())))
