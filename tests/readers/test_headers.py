"""Which variable, unit and height a header names, and which of two headers is taken."""

import pytest

from etcore.readers.tables.headers import height_in, variable_in
from etcore.readers.tables.records import read_records
from etcore.readers.tables.settings import RecordSettings
from tests.readers.station_files import K, read

pytestmark = pytest.mark.usefixtures("study_folder")


@pytest.mark.parametrize("rival", ["Temp Out (C)", "Tmp (C)", "Ambient temperature (C)"])
def test_the_plainer_is_taken_and_the_other_named(tmp_path, rival):
    (path := tmp_path / "station.csv").write_text(f"date,{rival},Temp (C)\n2024-01-01,10,20\n2024-01-02,11,21\n")
    records = read_records(path, RecordSettings(), ["air_temperature_k"])
    assert records.values.air_temperature_k.tolist() == pytest.approx([293.15, 294.15])
    assert any(rival in note for note in records.notes)


@pytest.mark.parametrize(
    ("header", "meaning", "height"),
    [
        ("Temp. Máxima (ºC)", ("air_temperature_max_k", "c"), None),
        ("TEMPERATURA DEL AIRE", ("air_temperature_k", None), None),
        ("tmin_f", ("air_temperature_min_k", "f"), None),
        ("Humedad relativa mínima %", ("relative_humidity_min_pct", "pct"), None),
        ("Velocidad del viento [km/h]", ("wind_speed_ms", "kmh"), None),
        ("wind speed (m s-1)", ("wind_speed_ms", "ms"), None),
        ("Radiación solar (MJ/m²/día)", ("shortwave_down_wm2", "mjm2dia"), None),
        ("Punto de rocío", ("dew_point_k", None), None),
        ("Precipitación (mm)", ("precipitation_mm", "mm"), None),
        ("Heliofanía", ("sunshine_h", None), None),
        ("vapour_pressure_kpa", ("vapour_pressure_kpa", "kpa"), None),
        ("Temperatura del suelo", None, None),
        ("wind_dir", None, None),
        ("Viento máximo", None, None),
        ("Temperatura máxima do ar (°C)", ("air_temperature_max_k", "c"), None),
        ("Umidade relativa (%)", ("relative_humidity_pct", "pct"), None),
        ("Velocidade do vento a 10 m (km/h)", ("wind_speed_ms", "kmh"), 10),
        ("Radiação solar global (kJ/m²)", ("shortwave_down_wm2", "kjm2"), None),
        ("Chuva (0.1 mm)", ("precipitation_mm", "0.1 mm"), None),
        ("u10", ("wind_speed_ms", None), 10),
        ("wind_speed_2m_ms", ("wind_speed_ms", "ms"), 2),
        ("High Temp - °F", ("air_temperature_max_k", "f"), None),
        ("MinTemp", ("air_temperature_min_k", None), None),
        ("p (mbar)", ("pressure_kpa", "mbar"), None),
        ("Inside Temp - °C", None, None),
        ("Sea level pressure (hPa)", None, None),
        ("Temp (suelo)", None, None),
        ("wind_gusts_10m (km/h)", None, 10),
    ],
)
def test_headers(header, meaning, height):
    assert (variable_in(header), height_in(header)) == (meaning, height)


@pytest.mark.parametrize(
    ("header", "variable", "cell", "value"),
    [
        ("Anemo 3 (km/h)", "wind_speed_ms", 1.8, 0.5),
        ("anemo_mph", "wind_speed_ms", 2, 0.89408),
        ("Sonda [°F]", "air_temperature_k", 41, K + 5),
        ("Piranómetro (J/cm²)", "shortwave_down_wm2", 43.2, 5),
        ("Baro (mmHg)", "pressure_kpa", 750, 99.9915),
        ("Pluvio (in)", "precipitation_mm", 1, 25.4),
        ("Helio (min)", "sunshine_h", 12, 0.2),
    ],
)
def test_a_named_columns_own_unit_counts(header, variable, cell, value):
    for name in (header, 2):
        records = read(f"date,{header}\n2024-01-10,{cell}\n", columns={variable: name})
        assert records.values[variable].iloc[0] == pytest.approx(value)


def test_the_wind_nearest_to_2_m_is_taken_and_the_other_columns_are_named():
    records = read("date,wind 10m (m/s),wind 3m (m/s),soil temp\n2024-01-10,4,3,20\n")
    assert (records.values.wind_speed_ms.iloc[0], records.wind_height_m) == (3, 3)
    assert records.notes == ["station.csv: columns not used: 'wind 10m (m/s)', 'soil temp'"]


def test_a_rows_own_rain_and_the_absolute_pressure_win_over_their_rivals():
    records = read("date,lluvia acumulada,lluvia,REL Pressure(hpa),ABS Pressure(hpa)\n2024-01-10,80,2,1013,900\n")
    assert records.values.iloc[0].tolist() == pytest.approx([2, 90])


@pytest.mark.parametrize("humidities", [(60, 55), (18, 22), (100, 100)])
def test_hr_beside_dates_is_relative_humidity(humidities):
    content = "Fecha,Tmax,Tmin,HR\n2020-01-15,30,18,{}\n2020-01-16,31,19,{}\n".format(*humidities)
    for columns in ({}, {"relative_humidity_pct": "HR"}):
        assert tuple(read(content, columns=columns).values.relative_humidity_pct) == humidities


def test_hr_that_counts_through_a_date_is_the_hour():
    found = read("Date,HR,Temp,RH\n2020-01-15,13,30,50\n2020-01-15,14,31,45\n", stamp="start")
    assert [moment.hour for moment in found.values.index] == [13, 14]
    assert found.values.relative_humidity_pct.tolist() == [50, 45]
