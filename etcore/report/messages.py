"""Messages about days and files in the reader's language.

Results keep them in English, whichever release wrote them, so they are recognised here by their wording.
"""

import re
from typing import NamedTuple

import yaml

from etcore.flags import GAP_LABELS
from etcore.report.words import PAGE, Words

HOLE = re.compile(r"(\{[#+]?\})")
_WORDS = r"((?:(?![:;] ).)+?)"
_FILLINGS = {"{}": _WORDS, "{+}": _WORDS, "{#}": r"(-?\d(?:[-\d.,:]*\d)?%?)"}
"""What a hole takes: a name, which is kept; words, which are translated in turn; a number or a date."""
_BREAK = re.compile("([:;,] )")
MOST_PIECES = 12


class _Clause(NamedTuple):
    mark: str
    """Its longest stretch without a hole."""
    pattern: re.Pattern[str]
    holes: list[str]
    translation: str


class Messages:
    """Translates a message clause by clause. A clause that the language's file lacks stays in English."""

    def __init__(self, words: Words) -> None:
        texts: dict[str, str] = {}
        if words.language != "en":
            texts = yaml.safe_load((PAGE / f"{words.language}.messages.yaml").read_text(encoding="utf-8"))
            texts |= {f"{{#}} {label}": f"{{}} {words(label)}" for label in GAP_LABELS.values()}
        self._clauses = [_clause(english, texts[english]) for english in sorted(texts, key=len, reverse=True)]

    def __call__(self, message: str) -> str:
        if not self._clauses:
            return message
        clauses, pieces = [each for each in self._clauses if each.mark in message], _BREAK.split(message)
        for start in range(0, len(pieces), 2):
            for end in range(min(start + 2 * MOST_PIECES, len(pieces) + 1) - 1, start, -2):
                if start < len(pieces) and (known := self._whole("".join(pieces[start:end]), clauses)):
                    pieces[start:end] = [known]
                    break
        return "".join(pieces)

    def _whole(self, text: str, clauses: list[_Clause]) -> str | None:
        for clause in clauses:
            if found := clause.pattern.fullmatch(text):
                parts = HOLE.split(clause.translation)
                fillings = zip(clause.holes, found.groups(), strict=True)
                parts[1::2] = [self(filling) if hole == "{+}" else filling for hole, filling in fillings]
                return "".join(parts)
        return None


def _clause(english: str, translation: str) -> _Clause:
    parts = HOLE.split(english)
    pattern = "".join(_FILLINGS.get(part) or re.escape(part) for part in parts)
    return _Clause(max(parts[::2], key=len), re.compile(pattern), parts[1::2], translation)
