"""What `open_results` must give of a study's files."""

import numpy as np
import xarray as xr


def assert_equal_to_the_files(found, paths):
    assert found.sizes["time"] == len(paths) > 0
    for number, path in enumerate(paths):
        with xr.open_dataset(path, decode_timedelta=False) as file:
            one = found.isel(time=number)
            assert (one.time, one.days, one.crs.attrs) == (file.time, file.days, file.crs.attrs)
            for name in (*(each for each in file.data_vars if file[each].dims == ("y", "x")), "x", "y"):
                np.testing.assert_array_equal(one[name], file[name])
                assert one[name].attrs.get("units") == file[name].attrs.get("units")
