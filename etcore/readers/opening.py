"""Opening a file by what it holds or, where that cannot tell, by its name. A library is imported only when met."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from etcore import zipped
from etcore.errors import InputError, counted
from etcore.files import read_bytes
from etcore.readers.granule import Granule
from etcore.readers.names import is_scene, is_viirs, parse_name
from etcore.readers.products import family
from etcore.readers.raster import Raster
from etcore.readers.sentinel2.files import is_product as is_sentinel2
from etcore.readers.weather_products import Variable, product_of

if TYPE_CHECKING:
    from etcore.readers.cubes import Cube
    from etcore.readers.weather_grid import WeatherGrid

_NETCDF = (".nc", ".nc4")
_SIGNATURES = {
    "hdf4": (b"\x0e\x03\x13\x01",),
    "netcdf": (b"CDF", b"\x89HDF"),
    "tiff": (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
    "jpeg2000": (b"\0\0\0\x0cjP  ",),
}


def looks_like_html(head: bytes) -> bool:
    return b"<html" in head[:512].lower() or b"<!doctype html" in head[:512].lower()


def format_of(path: Path) -> str:
    """The file's format by its leading bytes: `hdf4`, `netcdf`, `tiff` or `jpeg2000`. Any other is refused."""
    head = read_bytes(path, 512)
    for name, signatures in _SIGNATURES.items():
        if head.startswith(signatures):
            return name
    if not head:
        raise InputError(f"{path}: is empty; download it again")
    if looks_like_html(head):
        raise InputError(f"{path}: is an HTML page, not data; the download probably met a login or error page")
    if head.startswith(b"GRIB"):
        raise InputError(f"{path}: is a GRIB file; ask the Climate Data Store for netCDF instead")
    if head.startswith((b"PK\x03\x04", b"\x1f\x8b")):
        raise InputError(f"{path}: is a compressed archive; unpack it first")
    raise InputError(f"{path}: is not an HDF4, netCDF or GeoTIFF file (it starts with {head[:12]!r})")


def open_granule(path: Path, *, mod07_level: str = "lowest") -> Granule:
    """Open any file that etcore reads, with the reader of its product."""
    if is_sentinel2(path):
        from etcore.readers.sentinel2.scene import Sentinel2Scene

        return Sentinel2Scene(path)
    if path.suffix == ".tar" and (named := parse_name(path.name)) and named.tile:
        return _open_modis_window(path)
    if is_scene(path):
        from etcore.readers.landsat.scene import LandsatScene

        return LandsatScene(path)
    if _is_srtm(path):
        return open_raster(path)
    if zipped.is_zip(path):
        return open_weather(path) if zipped.members(path, (*_NETCDF, ".grib")) else open_raster(path)
    match format_of(path):
        case "hdf4" if "CER_" in path.name:
            return open_weather(path)
        case "hdf4":
            return _open_modis(path, mod07_level)
        case "netcdf":
            return _open_netcdf(path)
    return open_raster(path)


def open_raster(path: Path, crs: str | None = None) -> Raster:
    """A GeoTIFF, netCDF, JPEG 2000 or SRTM file as plain layers, or a zip of one. `crs` overrules the file's own."""
    member = _only_raster_in(path) if zipped.is_zip(path) else ""
    if member.lower().endswith(_NETCDF) or (not member and not _is_srtm(path) and format_of(path) == "netcdf"):
        from etcore.readers.cf_grid import CfGrid
        from etcore.readers.netcdf import NetCdf

        with _unless_opened() as on_error:
            on_error.callback((file := NetCdf(path, member)).close)
            return CfGrid(file, crs)
    if not member and not _is_srtm(path) and format_of(path) == "hdf4":
        raise InputError(f"{path}: is an HDF4 granule, not GeoTIFF or netCDF; use a source of kind 'modis' or 'mod07'")
    from etcore.readers.geotiff import GeoTiff, Jpeg2000, SrtmTile

    reader = SrtmTile if _is_srtm(Path(member or path)) else GeoTiff
    if reader is GeoTiff and not member and format_of(path) == "jpeg2000":
        return Jpeg2000(path, crs)
    if member:
        return reader(path, crs, place=zipped.place(path, member), verify=partial(zipped.verify, path, member))
    return reader(path, crs, place=f"/vsigzip/{path}" if path.name.endswith(".hgt.gz") else None)


def open_weather(
    path: Path, told: Sequence[Variable] = (), running: bool | None = None, usual: str | None = None
) -> "WeatherGrid":
    """A file of weather on a grid, or a zip of such. The arguments are `WeatherGrid`'s."""
    from etcore.readers.weather_grid import WeatherGrid

    with _unless_opened() as on_error:
        return WeatherGrid(_open_cube(path, on_error), told, running, usual)


@contextmanager
def _unless_opened() -> Iterator[ExitStack]:
    """A stack whose callbacks run only on an error. Otherwise the reader that was made closes its own files."""
    with ExitStack() as on_error:
        yield on_error
        on_error.pop_all()


def _open_cube(path: Path, on_error: ExitStack) -> "Cube":
    from etcore.readers.cubes import CeresCube, NetCdfCube
    from etcore.readers.joined_cube import JoinedCube
    from etcore.readers.netcdf import NetCdf

    if zipped.is_zip(path):
        if not (members := zipped.members(path, _NETCDF)):
            raise InputError(f"{path}: is a zip without netCDF files; from the Climate Data Store, ask for netCDF")
    elif (kind := format_of(path)) == "netcdf":
        members = [""]
    elif kind == "hdf4":
        on_error.callback((cube := CeresCube(path)).close)
        return cube
    else:
        raise InputError(f"{path}: is a GeoTIFF, which has no time axis; use a source of kind 'rasters'")
    parts = []
    for member in members:
        on_error.callback((file := NetCdf(path, member)).close)
        parts.append(NetCdfCube(file))
    return parts[0] if len(parts) == 1 else JoinedCube(parts)


def _is_srtm(path: Path) -> bool:
    """Whether it is an SRTM tile. Those are bare numbers, so only the name can tell."""
    return path.name.lower().endswith((".hgt", ".hgt.gz"))


def _only_raster_in(path: Path) -> str:
    if len(found := zipped.members(path, (".hgt",)) or zipped.members(path, (".tif", ".tiff", *_NETCDF))) != 1:
        raise InputError(f"{path}: is a zip of {counted(len(found), 'raster')}; unpack it first")
    return found[0]


def _open_modis(path: Path, mod07_level: str) -> Granule:
    from etcore.readers.hdfeos import HdfEos
    from etcore.readers.level1b import SCAN_ROWS, Level1bGranule
    from etcore.readers.mod07 import ProfileGranule
    from etcore.readers.modis import ModisGranule, stated_product

    with _unless_opened() as on_error:
        on_error.callback((file := HdfEos(path)).close)
        product = family(stated_product(file))
        reader = Level1bGranule if product in SCAN_ROWS else ModisGranule
        return ProfileGranule(file, mod07_level) if product == "MOD07_L2" else reader(file)


def _open_modis_window(path: Path) -> Granule:
    from etcore.readers.modis import ModisGranule
    from etcore.readers.modis_window import ModisWindow

    with _unless_opened() as on_error:
        on_error.callback((file := ModisWindow(path)).close)
        return ModisGranule(file)


def _open_netcdf(path: Path) -> Granule:
    from etcore.readers import abi, goes_imager, merged_ir, weather_grid
    from etcore.readers.cf_grid import CfGrid
    from etcore.readers.cubes import NetCdfCube
    from etcore.readers.netcdf import NetCdf

    with _unless_opened() as on_error:
        on_error.callback((file := NetCdf(path)).close)
        if not file.variables and is_viirs(str(file.attributes.get("ShortName", path.name))):
            from etcore.readers.hdfeos5 import HdfEos5
            from etcore.readers.viirs import ViirsGranule

            on_error.close()
            on_error.callback((tile := HdfEos5(path)).close)
            return ViirsGranule(tile)
        if abi.is_abi(file):
            return abi.AbiGranule(file)
        if goes_imager.is_goes_imager(file):
            return goes_imager.GoesImagerGranule(file)
        if product_of(file.variables):
            return weather_grid.WeatherGrid(NetCdfCube(file))
        variable = merged_ir.merged_ir_variable(plain := CfGrid(file))
        return merged_ir.MergedIrGranule(plain, variable) if variable else plain
