"""MOD16's codes and packing."""

import numpy as np
import pytest
from pyhdf.SD import SD, SDC

from etcore import Flag
from tests.composites import FIRST, composites, write_mod16
from tests.studies import has, run_day

pytestmark = pytest.mark.usefixtures("study_folder")


def mod16_alone(day=FIRST):
    given = composites(day, models={"mod16": {}}, constants={})
    return given | {"sources": {"comparison": {"kind": "mod16", "path": "mod16"}}}


def edited(dataset, value=None, **attributes):
    for path in write_mod16():
        file = SD(str(path), SDC.WRITE)
        stored = file.select(dataset)
        if value is not None:
            stored[:] = np.full(stored.info()[2], value, np.int16)
        for name, stated in attributes.items():
            setattr(stored, name, stated)
        stored.endaccess()
        file.end()
    return path


@pytest.mark.parametrize("code", range(32761, 32768))
def test_mod16s_codes_are_gaps(code):
    edited("ET_500m", code)
    mapped = run_day(mod16_alone())
    assert has(mapped, {32764: Flag.SNOW, 32766: Flag.WATER}.get(code, Flag.NO_SURFACE_DATA)).all()


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"units": "W/m^2"}, "'ET_500m' is in 'W/m^2'"),
        ({"scale_factor": 0.01}, "was it rescaled?"),
        ({"value": 24000}, "values such as 300"),
    ],
)
def test_mod16_fails_loudly(etcore, wrong, message):
    assert message in etcore.error("inspect", edited("ET_500m", **wrong))
    mapped = run_day(mod16_alone())
    assert has(mapped, Flag.NO_INPUT).all()
    assert message in str(mapped.attrs)
