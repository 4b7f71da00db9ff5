"""Configs that would hang the program or exhaust it are refused at once."""

from datetime import date
from pathlib import Path

import pytest

from etcore.config.days import PeriodSettings
from etcore.config.yaml_file import read_yaml
from tests.studies import config, save

pytestmark = pytest.mark.usefixtures("study_folder")

DOUBLINGS = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12))


@pytest.mark.parametrize(
    ("period", "cause"),
    [
        ({"start": "2024-01-01", "end": "9024-01-10"}, "period.end: 9024-01-10 is not within the years 1900 to 2199"),
        ({"start": "0224-01-01"}, "period.start: 0224-01-01 is not within"),
        ({"start": "2014-01-01", "end": "2141-01-10"}, "spans 127 years, and a study may span 100"),
        ({"start": "1914-01-01"}, "years, and a study may span 100"),
    ],
)
def test_a_mistyped_year(etcore, period, cause):
    save(config(period=period))
    assert cause in etcore.error("check")


def test_a_century_is_allowed():
    assert PeriodSettings(start=date(1940, 1, 1), end=date(2039, 12, 31)).end.year == 2039


@pytest.mark.parametrize("command", ["check", "run"])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name: " + "[" * 20_000 + "]" * 20_000, "line 1: is nested more than 32 deep"),
        ("name: " + "{a: " * 20_000 + "1" + "}" * 20_000, "line 1: is nested more than 32 deep"),
        ("".join(f"{' ' * depth}a:\n" for depth in range(2000)), "is nested more than 32 deep"),
        ("name: &self [*self]", "line 1: is nested more than 32 deep"),
        ("a0: &a0 [x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}]\n" for n in range(1, 2000)), "nested more than 32 deep"),
        (DOUBLINGS, "has more than 1,000,000 values"),
    ],
    ids=["lists", "groups", "indents", "itself", "chained aliases", "multiplied aliases"],
)
def test_endless_nesting(etcore, command, text, cause):
    Path("deep.yaml").write_text(text)
    message = etcore.error(command, "--configfile", "deep.yaml")
    assert message.startswith("error: deep.yaml, line ")
    assert cause in message


def test_ordinary_aliases_still_serve():
    Path("a.yaml").write_text("one: &shared {x: 1}\ntwo: {<<: *shared, y: 2}")
    assert read_yaml(Path("a.yaml"))["two"] == {"x": 1, "y": 2}
