"""Sites that cannot be sampled."""

from pathlib import Path

import pytest

from etcore import InputError
from etcore.sources.sites import Site
from etcore.stages.sample_sites import sample_sites
from tests.studies import DAY, config, run_day, write_modis


@pytest.mark.parametrize(
    ("sites", "cause"),
    [
        ([Site(name="Saladillo", latitude=-60.1, longitude=-36.1)], "'Saladillo' at latitude -60.1"),
        (Path("sites.csv"), "sites.csv: cannot be read"),
    ],
    ids=["swapped", "no file"],
)
def test_the_cause_is_named(study_folder, sites, cause):
    write_modis()
    run_day(config())
    with pytest.raises(InputError, match=cause):
        sample_sites(maps=[Path(f"results/{DAY}.nc")], sites=sites, table=Path("out.csv"))
