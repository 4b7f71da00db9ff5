"""Real tables of stations and towers."""

import numpy as np
import pandas as pd
import pytest

from etcore.readers.tables.records import read_records
from etcore.readers.tables.settings import RecordSettings
from etcore.readers.tables.table import read_table
from etcore.sources.sites import read_sites
from tests.readers.station_files import LANGLEY_A_DAY, K

ECOSTRESS = {
    "station": "US-NC3",
    "step_minutes": 30,
    "stamp": "start",
    "columns": {"date": "time_utc", "latent_heat_wm2": {"name": "LEcorr50", "unit": "W/m2"}},
}
# Each value was read off the file's text.
REAL = [
    ("stations/inta/NH0472.csv", {}, "INTA SIGA", 20425, "1961-07-01", "wind_speed_ms", 14.4 / 3.6),
    ("stations/inta/datos.xlsx", {}, "INTA SIGA", 19998, "2024-09-30", "pressure_kpa", 98.57),
    ("stations/agrimet/*daily*.csv", {}, "AgriMet", 365, "2015-01-02", "shortwave_down_wm2", 222.96 * LANGLEY_A_DAY),
    (
        "stations/agrimet/*hourly*.csv",
        {},
        "AgriMet",
        8758,
        "2015-07-15 12:00",
        "shortwave_down_wm2",
        85.2 * LANGLEY_A_DAY * 24,
    ),
    ("stations/cimis/*", {}, "CIMIS", 9131, "1994-01-03", "precipitation_mm", 0.04 * 25.4),
    ("stations/coagmet/*", {}, "CoAgMET", 366, "2020-01-01", "relative_humidity_min_pct", 47),
    ("reanalysis/power/nasa_power_daily.csv", {}, "NASA POWER", 4383, "2013-01-03", "precipitation_mm", 7.26),
    ("reanalysis/power/POWER_Point*LST.csv", {}, "NASA POWER", 32, "2022-01-02", "shortwave_down_wm2", 10.07e6 / 86400),
    ("reanalysis/power/POWER_Point*LST.txt", {}, "NASA POWER", 32, "2022-01-13", "dew_point_k", K - 1.02),
    ("landsat/mendoza*/INTA.csv", {}, "table", 24, "2016-02-09 00:00", "air_temperature_k", K + 19.75),
    ("landsat/talca*/apples.csv", {}, "table", 96, "2013-02-15 00:15", "wind_speed_ms", 2.1),
    ("towers/fluxnet/*AU-Fog*", {}, "FLUXNET", 1096, "2006-01-01", "vpd_kpa", 0.555),
    ("towers/formats/AMF*", {}, "FLUXNET", 17520, "2011-01-01 00:00", "soil_heat_flux_wm2", (27.4496 + 37.31582) / 2),
    ("towers/formats/*EDDYPRO*", {}, "EddyPro", 468, "2024-03-29 01:00", "vapour_pressure_kpa", 0.506626),
    ("towers/formats/*FULLSET*", {}, "FLUXNET", 99, "2005-01-01 00:00", "latent_heat_corrected_wm2", -12.0815),
    ("towers/formats/*TOA5*", {}, "TOA5", 96, "2022-06-29 17:13", "pressure_kpa", 95.9666),
    ("towers/formats/surfrad*", {}, "SURFRAD", 1440, "2015-12-31 23:59", "net_radiation_wm2", -90.7),
    ("towers/ecostress/combined*", ECOSTRESS, "table", 1, "2019-10-02 19:00", "latent_heat_wm2", 331.7231),
    ("towers/ecostress/ECOv002*", ECOSTRESS, "table", 1, "2019-10-02 19:00", "latent_heat_wm2", 331.7231),
    ("modis/appeears_point/*Terra*csv", {"station": "pit2s10"}, "AppEEARS", 29, "2020-02-02", "lst_k", 271.96),
    ("modis/appeears_point/*Aqua*csv", {"station": "pit2s10"}, "AppEEARS", 29, "2020-02-02", "view_time_h", 13.2),
    ("modis/appeears_point/NPS*", {"station": 0}, "AppEEARS", 47, "2017-12-27", "lst_k", 283.88),
]


@pytest.mark.parametrize(
    ("pattern", "settings", "agency", "rows", "when", "variable", "value"), REAL, ids=[case[0] for case in REAL]
)
def test_real_files(data, pattern, settings, agency, rows, when, variable, value):
    (path,) = data.glob(pattern)
    records = read_records(path, RecordSettings(**settings), *([[variable]] if settings is ECOSTRESS else []))
    assert (records.agency, len(records.values)) == (agency, rows)
    assert records.values.loc[pd.Timestamp(when), variable] == pytest.approx(value, rel=1e-6)
    assert not records.synthetic


@pytest.mark.parametrize("site", ["CN-Cng", "IT-Tor", "US-Var"])
def test_the_other_real_fluxnet_files_agree_with_pandas(data, site):
    (path,) = data.glob(f"towers/fluxnet/*{site}*")
    values, theirs = read_records(path, RecordSettings()).values, pd.read_csv(path, na_values=[-9999])
    np.testing.assert_allclose(values[["latent_heat_wm2", "net_radiation_wm2"]], theirs[["LE_F_MDS", "NETRAD"]])


@pytest.mark.parametrize(
    ("file", "count", "name", "place"),
    [
        ("stations/smn-ar/estaciones_smn.txt", 118, "TANDIL AERO", (-37 - 14 / 60, -59 - 13 / 60)),
        ("stations/inta/metadatos.csv", 258, "Lima - EEA San Pedro", (-34.08, -59.21)),
    ],
)
def test_real_station_lists(data, file, count, name, place):
    sites = read_sites(data / file)
    assert len(sites) == count
    assert next((site.latitude, site.longitude) for site in sites if site.name == name) == pytest.approx(place)


def test_real_climate_normals(data):
    table = read_table(next(data.glob("stations/smn-ar/Estad*")))
    assert (len(table.lines), table.text(table.require("estacion"))[8]) == (98 * 8, "ORÁN AERO*")
    np.testing.assert_equal(table.numbers("Ene")[[0, 12]], [13.2, np.nan])
