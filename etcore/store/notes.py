"""Remarks on a study and on its days."""

import json
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

MOST_LINES = 12


def grouped(remarks: Iterable[tuple[str, str]]) -> list[str]:
    """Each remark once, after its dates."""
    dates: dict[str, dict[str, None]] = defaultdict(dict)
    for day, remark in remarks:
        dates[remark][day] = None
    return [
        f"{', '.join(days) if len(days) <= 3 else f'{len(days)} days from {min(days)} to {max(days)}'}: {remark}"
        for remark, days in dates.items()
    ]


def read_notes(notes: Path) -> list[str]:
    return json.loads(notes.read_bytes())["notes"]
