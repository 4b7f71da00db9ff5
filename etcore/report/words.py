"""The report's text and numbers in its reader's language."""

from pathlib import Path

import yaml

PAGE = Path(__file__).with_name("page")


class Words:
    """English is the key to every other language's file. A text that the file lacks is an error."""

    def __init__(self, language: str) -> None:
        self.language = language
        self._texts = (
            None if language == "en" else yaml.safe_load((PAGE / f"{language}.yaml").read_text(encoding="utf-8"))
        )

    def __call__(self, english: str, **values: object) -> str:
        text = english if self._texts is None else self._texts[english]
        text = text.replace(" %", "\N{NO-BREAK SPACE}%")
        return text.format(**values) if values else text

    def number(self, value: float | None, digits: int = 0, *, signed: bool = False) -> str:
        """Thousands are set apart by a thin space, and Spanish has a decimal comma."""
        if value is None or value != value:
            return "–"
        text = f"{value:{'+' * signed}z,.{digits}f}".replace(",", "\N{NARROW NO-BREAK SPACE}").replace("-", "−")
        return text if self.language == "en" else text.replace(".", ",")

    def percent(self, share: float) -> str:
        """Neither a little nor nearly all is rounded away."""
        figure = self.number(min(100 * share, 99.9), 1) if 0.995 <= share < 1 else self.number(100 * share)
        figure = "<1" if 0 < share < 0.005 else figure
        return "–" if share != share else f"{figure}\N{NO-BREAK SPACE}%"

    def month(self, number: int) -> str:
        return self("January February March April May June July August September October November December").split()[
            number - 1
        ]
