"""The disk that `etcore check` says the results will take."""

import shutil

import pytest

from tests.studies import config, save, write_modis


@pytest.mark.parametrize(("free", "warns"), [(10**12, False), (1000, True)])
def test_too_little_room_is_a_warning(etcore, study_folder, monkeypatch, free, warns):
    write_modis()
    save(config())
    usage = shutil.disk_usage(".")._replace(free=free)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    assert ("the results may not fit" in etcore("check")) == warns
