"""The works' example configs hold what the works print."""

from datetime import date

from etcore.config.loading import load_study
from etcore.planning.workflow import example_configs


def test_deganos_example_has_her_eight_sites():
    study = load_study([example_configs()["degano2021"]])
    assert (len(study.sites), study.is_scattered, study.models.priestley_taylor.et) == (8, True, "actual")


def test_the_theses_configs_are_valid_and_name_their_scenes():
    gordillo, carmona = (load_study([example_configs()[name]]) for name in ("gordillo2013", "carmona2013"))
    days = [69, 85, 101, 117, 133, 165, 181, 197, 229, 261, 293, 309]  # his table 8
    assert [day.timetuple().tm_yday for day in gordillo.models.metric.scenes] == days
    assert (carmona.period.start, carmona.period.end) == (date(2008, 11, 16), date(2013, 1, 6))
