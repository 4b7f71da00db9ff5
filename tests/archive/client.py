"""A downloader of synthetic granules from the stand-in archives, and what it must leave behind."""

from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest

from etcore import InputError
from etcore.archive import cmr
from etcore.archive.download import Downloader
from etcore.archive.settings import ArchiveSettings
from etcore.demo import modis_tiles
from tests.stand_in import PASSWORD, SIGNATURE, TOKEN
from tests.studies import BOX, DAY

(TILE,) = modis_tiles.tiles_over([-60.5, -37.5, -58, -35.5])


class Client:
    def __init__(self, archives, days=1, described="exactly", **changes):
        for shift in range(days):
            noisy = np.random.default_rng(shift).uniform(280, 320, TILE.grid.shape)
            modis_tiles.write_temperature(Path("new"), TILE, DAY + timedelta(shift), lst_k=noisy, view_time_h=10.5)
        archives.publish("new", described=described)
        self.settings = ArchiveSettings(**archives.settings(**changes))
        self.records = list(cmr.search(self.settings, "MOD11A1", BOX, DAY, DAY + timedelta(days)).records.values())
        self.content = archives.granules[self.records[0].name].content

    def fetch(self, index=0):
        return Downloader(self.settings).fetch(self.records[index])

    def assert_fetched(self):
        assert self.fetch().read_bytes() == self.content
        assert not list(Path("data").rglob("*.download"))

    def refused(self, cause, kind=InputError):
        with pytest.raises(kind, match=cause) as caught:
            self.fetch()
        assert not any(secret in str(caught.value) for secret in (PASSWORD, TOKEN, SIGNATURE))
        for path in Path("data").rglob("*.hdf*"):  # at most a sound beginning, hidden, to resume from
            assert path.name.startswith(".")
            assert self.content.startswith(path.read_bytes())
