"""Miniatures of files from networks that have no row, and where the advice of their refusals leads."""

import pandas as pd
import pytest

from etcore import InputError
from tests.readers.station_files import K, read, said

pytestmark = pytest.mark.usefixtures("study_folder")


def test_dates_without_a_year_are_warned_of():
    text = "day,tmax\n1,20\n2,21\n"
    assert "warning: its dates have no year" in said(read(text, date_format="%j", columns={"date": "day"}))
    assert "no year" not in said(read("date,tmax\n1900 1,20\n1900 2,21\n", date_format="%Y %j"))
