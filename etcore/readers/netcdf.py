"""Opening netCDF files and decoding their variables, for every reader of that format."""

import re
import warnings
from collections.abc import Callable, Collection
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from etcore import zipped
from etcore.errors import DamagedError, InputError
from etcore.physics import Array
from etcore.readers.names import moment_in
from etcore.readers.no_data import no_data_numbers


class NetCdf:
    def __init__(self, path: Path, member: str = "") -> None:
        """Opens the file, or the `member` of it if it is a zip."""
        self.path, self.name = path, Path(member or path).name
        try:
            self._file = (
                netCDF4.Dataset(self.name, memory=zipped.content(path, member)) if member else netCDF4.Dataset(path)
            )
        except OSError:
            raise self._damaged() from None
        if not member and self._file.data_model in ("NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET"):
            self._refuse_if_cut()
        self._file.set_auto_maskandscale(False)
        self.variables: dict[str, Any] = self._file.variables
        self.attributes: dict[str, Any] = self._file.__dict__

    def close(self) -> None:
        self._file.close()

    def attributes_of(self, name: str) -> dict[str, Any]:
        if name not in self.variables:
            raise InputError(f"{self.path}: has no variable '{name}'")
        return self.variables[name].__dict__

    def refuse_other_axes(self, name: str, known: Collection[str | None]) -> None:
        """Raise if a variable has several steps along a dimension that is not among the known ones."""
        variable = self.variables[name]
        for dimension, size in zip(variable.dimensions, variable.shape, strict=True):
            if dimension not in known and size > 1:
                raise InputError(f"{self.path}: '{name}' has {size} steps of '{dimension}'; keep only one of them")

    def raw(self, name: str, index: Any = ...) -> Array:
        try:
            return np.asarray(self.variables[name][index])
        except (OSError, RuntimeError):
            raise self._damaged() from None

    def stored(self, name: str, index: Any = ..., *, masked: bool = True) -> Array:
        """The numbers as stored, as floats, with NaN for fill and for what lies outside the valid range."""
        self.attributes_of(name)  # raises if there is no such variable
        return self._numbers(name, self.raw(name, index), masked)

    def _numbers(self, name: str, raw: Array, masked: bool = True) -> Array:
        attributes = self.attributes_of(name)
        unsigned = raw.dtype.kind == "i" and str(attributes.get("_Unsigned")).lower() == "true"

        def numbers(values: Any) -> Array:
            array = np.asarray(values)
            if unsigned:
                array = array.astype(raw.dtype).view(f"u{raw.itemsize}")
            return (array.astype(raw.dtype) if raw.dtype.kind == "f" else array).astype(np.float64)

        values = numbers(raw)
        if not masked:
            return values
        default = netCDF4.default_fillvals[raw.dtype.str[1:]] if raw.dtype.kind == "f" else None
        is_map = len(self.variables[name].dimensions) > 1  # the file's own attributes are not meant for its axes
        declared = no_data_numbers(attributes) or no_data_numbers(self.attributes if is_map else {})
        for fill in (attributes.get("_FillValue", default), *declared):
            if fill is not None and not isinstance(fill, str):
                values = np.where(np.isin(values, numbers(fill)), np.nan, values)
        if self.variables[name].dimensions == (name,):  # longitudes get turned, and their stated range does not
            return values
        return np.where(self._outside_range(name, values, numbers), np.nan, values)

    def _outside_range(self, name: str, values: Array, numbers: Callable[[Any], Array]) -> Array:
        """Where stored values lie outside the stated range, unless that range was not meant for them."""
        attributes, kind = self.attributes_of(name), self.variables[name].dtype
        stated = attributes.get("valid_range", [attributes.get("valid_min"), attributes.get("valid_max")])
        stated = re.findall(r"-?[\d.]+(?:[eE][-+]?\d+)?", stated) if isinstance(stated, str) else list(np.ravel(stated))
        if len(stated) != 2 or stated == [None, None]:
            return np.zeros(values.shape, bool)
        low, high = (
            unset if each is None else float(numbers(float(each) if isinstance(each, str) else each))
            for each, unset in zip(stated, (-np.inf, np.inf), strict=True)
        )
        (scale, offset), in_floats = self.packing(name), any(isinstance(each, np.floating | float) for each in stated)
        if kind.kind != "f" and in_floats and (scale, offset) != (1, 0):  # as NOAA's reanalyses, in physical units
            ends = np.sort((np.array([low, high]) - offset) / scale)
            if np.iinfo(kind).min - 1 <= ends[0] and ends[1] <= np.iinfo(kind).max + 1:
                low, high = min(low, ends[0]), max(high, ends[1])
        outside = (values < low) | (values > high)
        is_stale = kind.kind == "f" and not in_floats and (outside | np.isnan(values)).all()  # unpacked by xarray
        return outside & (low <= high and not is_stale)

    def packing(self, name: str) -> tuple[float, float]:
        """Scale and offset, as the decimals that were meant where the file holds them in single precision."""
        attributes = self.attributes_of(name)
        scale, offset = (
            np.ravel(attributes.get(key, unset))[0] for key, unset in (("scale_factor", 1), ("add_offset", 0))
        )
        return float(str(scale)), float(str(offset))

    def values(self, name: str, index: Any = ...) -> Array:
        """The physical values, unpacked the CF way in double precision, with NaN for fill."""
        scale, offset = self.packing(name)
        raw = self.raw(name, index)
        if raw.dtype.kind in "iu" and raw.dtype.isnative and raw.size > 2 * 256**raw.itemsize:
            every = np.arange(256**raw.itemsize, dtype=f"u{raw.itemsize}")  # fewer than the cells, so decode these
            return (self._numbers(name, every.view(raw.dtype)) * scale + offset).take(raw.view(every.dtype))
        return self._numbers(name, raw) * scale + offset

    def times(self, name: str) -> list[datetime]:
        """A variable's moments, to the second.

        Dates are taken as written: AppEEARS calls the ordinary calendar 'julian'.
        """
        attributes = self.attributes_of(name)
        if " since " not in str(attributes.get("units")) and (written := self.written_times(name)):
            return written
        try:
            stamps: Any = netCDF4.num2date(
                np.ravel(self.values(name)), _with_minutes(attributes["units"]), attributes.get("calendar", "standard")
            )
            return [
                datetime(*stamp.timetuple()[:6]) + timedelta(seconds=round(stamp.microsecond / 1e6))
                for stamp in np.ravel(stamps)
            ]
        except (AttributeError, KeyError, OverflowError, ValueError):
            raise InputError(
                f"{self.path}: '{name}' has units '{attributes.get('units', '')}' or values that give no date; "
                "units such as 'days since 2000-01-01' are expected"
            ) from None

    def written_times(self, name: str) -> list[datetime]:
        """The moments of a variable that spells them out, as '2018-07-04' or 20180704. Empty if any is no date."""
        raw = self.raw(name)
        texts = netCDF4.chartostring(raw) if raw.dtype == "S1" else raw
        moments = [_written_moment(str(each).removesuffix(".0").strip()) for each in np.ravel(texts)]
        return [each for each in moments if each] if all(moments) else []

    def _damaged(self) -> InputError:
        return DamagedError(f"{self.path}: is a truncated or damaged netCDF file; download it again")

    def _refuse_if_cut(self) -> None:
        """Raise if a classic file is cut short. The netCDF library reads zeros past its end; SciPy's reader notices."""
        from scipy.io import netcdf_file

        with warnings.catch_warnings(), self.path.open("rb") as file:
            warnings.simplefilter("ignore", RuntimeWarning)
            try:
                netcdf_file(file, mmap=True).close()
                return
            except (IndexError, TypeError, ValueError):
                self.close()
        raise self._damaged()


def _written_moment(text: str) -> datetime | None:
    """In UTC, if the text names its time zone."""
    try:
        moment = datetime.fromisoformat(text.replace("/", "-"))
    except ValueError:
        return moment_in(text)
    return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment


def _with_minutes(units: str) -> str:
    """The units with minutes after a bare hour, which cftime would silently drop from 'hours since 2006-9-11 6'."""
    return re.sub(r"(since +\d+-\d+-\d+)(?: +|T)(\d\d?)(?![\d:])", r"\1 \2:00", units)
