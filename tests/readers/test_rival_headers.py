"""A table with two headers for one variable."""

import pytest

from etcore.readers.tables.records import read_records
from etcore.readers.tables.settings import RecordSettings


@pytest.mark.parametrize("rival", ["Temp Out (C)", "Tmp (C)", "Ambient temperature (C)"])
def test_the_plainer_is_taken_and_the_other_named(tmp_path, rival):
    (path := tmp_path / "station.csv").write_text(f"date,{rival},Temp (C)\n2024-01-01,10,20\n2024-01-02,11,21\n")
    records = read_records(path, RecordSettings(), ["air_temperature_k"])
    assert records.values.air_temperature_k.tolist() == pytest.approx([293.15, 294.15])
    assert any(rival in note for note in records.notes)
