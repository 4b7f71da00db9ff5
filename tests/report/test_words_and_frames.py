"""The report's texts, numbers and packed maps, without a browser."""

import re

import numpy as np
import pytest
import yaml
from jinja2 import Environment, nodes

from etcore.flags import GAP_LABELS
from etcore.layers.stack import Stack
from etcore.report import frames
from etcore.report.maps import BESIDE, TOTALS
from etcore.report.table import COLUMNS
from etcore.report.validation import SENSITIVITY_LABELS
from etcore.report.words import PAGE, Words

SPANISH = yaml.safe_load((PAGE / "es.yaml").read_text("utf-8"))


def test_every_text_has_its_spanish():
    texts = {*GAP_LABELS.values(), *SENSITIVITY_LABELS.values(), *BESIDE.values(), *TOTALS.values()}
    texts.update(heading for heading, _ in COLUMNS.values())
    for path in PAGE.glob("*.html"):
        for call in Environment().parse(path.read_text("utf-8")).find_all(nodes.Call):
            if getattr(call.node, "name", "") == "_" and isinstance(call.args[0], nodes.Const):
                texts.add(call.args[0].value)
    for path in [*PAGE.parent.glob("*.py"), *PAGE.parents[1].glob("stages/write_report.py")]:
        texts.update(re.findall(r'\b(?:_|words|self)\(\s*"([^"]+)"', path.read_text("utf-8")))
    assert len(texts) > 80
    assert texts - SPANISH.keys() == set()
    for english, spanish in SPANISH.items():
        assert sorted(re.findall(r"{\w+}", english)) == sorted(re.findall(r"{\w+}", spanish))


def test_numbers_follow_the_language():
    assert Words("en").number(-1234.56, 1) == "−1\N{NARROW NO-BREAK SPACE}234.6"
    assert Words("es").number(-0.001, 2, signed=True) == "+0,00"
    assert Words("es").number(np.nan) == "–"
    assert [Words("en").percent(share)[:-2] for share in (0, 0.001, 0.5, 0.999, 1)] == ["0", "<1", "50", "99.9", "100"]


@pytest.mark.parametrize(("shape", "count"), [((1200, 1200), 365 * 3), ((4800, 4800), 365 * 6), ((7800, 7700), 46 * 2)])
def test_a_years_frames_of_pure_noise_leave_room_under_20_mb(shape, count):
    every = -(-max(shape) // frames.longest_side(shape, count))
    noise = np.random.default_rng(0).uniform(0, 12, [-(-side // every) for side in shape])
    stack = Stack(np.zeros(noise.shape, np.int32))
    stack.layers["et_mm"] = noise
    assert count * len(frames.packed(stack, "et_mm", frames.Packing(0.01))) < 15e6
