"""The words that label stations and waterlines, and the position in such a label."""

import re

from hydromesh.readers.tables.headings import split_words, unit_size
from hydromesh.readers.tables.numerals import is_number
from hydromesh.readers.tables.sheet import Cell, FormattedNumber

STATION = r"stations?|stn|sta|st|sections?|frames?|fr|spant(?:en)?|spt|шпангоут\w*|шп"
WATERLINE = r"waterlines?|wls?|wasserlinien?|ватерл[іи]н\w+|вл"
DRAFT = r"drafts?|draughts?|tiefgang|осадка"
DISTANCE = r"dist(?:ance)?|position|pos|abstand"
HEIGHT = r"heights?|hts?|höhen?|в[иы]сот[аиы]"
HALF_BREADTH = r"half ?(?:breadth|beam|width)s?|hb|halbe? ?breiten?|(?:на)?п(?:ів|олу)широт[аиы]"
ABSENT = re.compile(r"[-−–—]*|[x×]|nan|n/a", re.I)  # a cell where there is no hull

_WORDS = {"x": f"[xх]|{STATION}", "z": f"z|{HEIGHT}|{WATERLINE}|{DRAFT}"}
_EITHER = f"{_WORDS['x']}|{_WORDS['z']}"
_LABELS = (
    re.compile(rf"(?:{_EITHER})[ ._]*\w{{0,4}} ?\((?:[xz] ?= ?)?([-−+]?\d.*)\)", re.I),  # WL2 (1 m)
    re.compile(rf"(?:{_EITHER}|y|hb|t(?= ?=))(?:\.? *[=:_] *|\. *| *)([-−+\d].*)", re.I),  # WL 1
    re.compile(rf"([-−+]?\d.*?)[ _]?(?:{WATERLINE})", re.I),  # 1 m WL
)
_BASELINE = re.compile(r"bl|base ?(line)?|basis|оп", re.I)


def position(cell: Cell) -> Cell:
    """The 0.5 of "WL 0.5". A cell that is no such label comes back as it is."""
    if isinstance(cell, FormattedNumber) and axes_named(cell.unit):
        return cell if unit_size(cell.unit, "length") else float(cell)
    if not isinstance(cell, str) or len(cell) > 60:
        return cell
    if _BASELINE.fullmatch(cell):
        return 0.0
    return next((found[1] for label in _LABELS if (found := label.fullmatch(cell))), cell)


def is_position(cell: Cell) -> bool:
    return is_number(position(cell))


def says(pattern: str, text: str) -> bool:
    """Whether a word of the text, without its number, is one of these."""
    return any(re.fullmatch(pattern, word) for word in _words(text))


def axes_named(text: str) -> list[str]:
    """The axes that a text names, in order."""
    named = (axis for word in _words(text) for axis in _WORDS if re.fullmatch(_WORDS[axis], word))
    return list(dict.fromkeys(named))


def names_length(text: str, axis: str) -> bool:
    """Whether a heading promises lengths along the axis, as "station" does not."""
    return says(f"[xх]|{DISTANCE}" if axis == "x" else f"z|{HEIGHT}|{DRAFT}", text)


def _words(text: str) -> list[str]:
    return [word.rstrip("0123456789") for word in split_words(text)]
