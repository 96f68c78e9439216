"""Find a boatbuilder's table: heights and half-breadths of the keel, the chine and the sheer."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from hydromesh.readers.offsets.labels import (
    DISTANCE,
    HALF_BREADTH,
    HEIGHT,
    STATION,
    WATERLINE,
    says,
)
from hydromesh.readers.tables.headings import parse_heading, stacked
from hydromesh.readers.tables.numerals import is_number
from hydromesh.readers.tables.sheet import Cell, Row, Worksheet

KEEL = r"keel|profile|fairbody|rabbet|bottom|skeg|kiel|к[іи]ль"
TOP = r"sheer(line)?|gunwale|deck|schandeck|борт|палуба"
_KINDS = {
    "diagonal": r"\bdiag\w*",
    "y": rf"\b(?:{HALF_BREADTH}|breadths?|widths?|breiten?|y)\b",
    "z": rf"\b(?:{HEIGHT}|z)\b",
}
_DATUM = r"\b(?:above|below|from|über|unter|від|от|над)\b.*?\b(?:base ?line|base|basis|bl|[ld]?wl"
_DATUM += r"|waterline|datum|cl|cent(?:re|er) ?line|оп|дп)\b|\b(?:of|to|at|the|line)\b"


@dataclass(frozen=True)
class Series:
    """One row or column of the table, with a cell for each station."""

    label: str
    heading: str  # the label, or the heading of its block, that says what it measures
    cells: tuple[tuple[Row, int], ...]

    @property
    def kind(self) -> str:
        """What it holds: "y", "z" or "diagonal"; "" if that is not said."""
        return _kind(self.heading) or ("y" if says(WATERLINE, self.label) else "")

    @property
    def name(self) -> str:
        """The line's name, the same among the heights as among the half-breadths."""
        text = " ".join(parse_heading(self.label, "length").words)
        return " ".join(re.sub("|".join([_DATUM, _KINDS["y"], _KINDS["z"]]), " ", text).split())

    @property
    def values(self) -> list[Cell]:
        return [row.cell(column) for row, column in self.cells]


@dataclass(frozen=True)
class NamedLines:
    stations: Series
    lines: list[Series]
    titles: list[Row]  # and remarks


def find_named_lines(sheet: Worksheet) -> NamedLines | None:
    if not any(says(TOP, cell) for row in sheet.top_rows for cell in _texts(row.cells)):
        return None
    for series, titles in (_in_rows(sheet), _in_columns(sheet)):
        places = [one for one in series if says(f"[xх]|{DISTANCE}|length", one.label)]
        places = [one for one in places if not _kind(one.label)]
        places += [one for one in series if not one.name or says(f"{STATION}|no", one.name)]
        places += [one for one in series[:1] if not one.kind and places]  # the stations' names
        lines = [one for one in series if not any(one is place for place in places)]
        named = {one.kind for one in lines if says(TOP, one.name)}
        if places and named >= {"y", "z"}:
            return NamedLines(places[0], lines, titles)
    return None


def _kind(text: str) -> str:
    words = " ".join(parse_heading(text, "length").words)
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, words)), "")


def _texts(cells: Sequence[Cell]) -> list[str]:
    return [cell for cell in cells if isinstance(cell, str) and cell and not is_number(cell)]


def _in_rows(sheet: Worksheet) -> tuple[list[Series], list[Row]]:
    """The stations run across. "Heights" or "Half-breadths" heads a block of rows."""
    numbers = {row.number: [i for i in row.filled if is_number(row.cell(i))] for row in sheet.rows}
    full = [columns for columns in numbers.values() if len(columns) > 1]
    if not full or len(sheet.rows) > len(sheet.top_rows):
        return [], []
    first, stop = min(columns[0] for columns in full), max(columns[-1] for columns in full) + 1
    series: list[Series] = []
    titles, block = [], ""
    for row in sheet.rows:
        figures = len(numbers[row.number]) > (0 if series else 1)
        label = " ".join(_texts(row.cells[:first] if figures else row.cells))
        block = label if _kind(label) else block
        if figures:
            series.append(Series(label, block, tuple((row, i) for i in range(first, stop))))
        else:
            titles.append(row)
    return series, titles


def _in_columns(sheet: Worksheet) -> tuple[list[Series], list[Row]]:
    """The stations run down, under headings of up to three rows."""
    rows = sheet.rows
    stop = next((i for i, row in enumerate(rows) if sum(map(is_number, row.cells)) > 2), 0)
    start = stop
    while start > max(stop - 3, 0) and len(rows[start - 1].filled) > 1:
        start -= 1
    if start == stop:
        return [], []
    body = [row for row in rows[stop:] if len(row.filled) > 1]
    headings = stacked(rows[start:stop])
    for row in body:
        sheet.require_aligned(row, len(headings))
    series = [
        Series(text, text, tuple((row, i) for row in body))
        for i, text in enumerate(headings)
        if text
    ]
    return series, [*rows[:start], *(row for row in rows[stop:] if len(row.filled) == 1)]
