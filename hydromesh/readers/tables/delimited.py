"""CSV and its relatives: cells between commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections.abc import Iterator

from hydromesh import input_limits
from hydromesh.errors import InputError
from hydromesh.readers.tables.numerals import is_number
from hydromesh.readers.tables.sheet import Row, Worksheet, clean_text

_SAMPLE_LINES = 200
_SAMPLE_WIDTH = 2_000


def read_delimited(text: str, place: str) -> Worksheet:
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip()
    input_limits.require_within(
        text.count("\n"), input_limits.TABLE_ROWS, "rows", place, "Split the table."
    )
    lines = text.split("\n")
    if declared := re.match(r'"?sep=([^\w"])', lines[0], re.IGNORECASE):
        separator, lines[0] = declared[1], ""
    else:
        separator = _separator(lines)
    cells = (
        text.count(separator)
        if separator != " "
        else len(text.split(None, input_limits.TABLE_CELLS))
    )
    input_limits.require_within(
        cells, input_limits.TABLE_CELLS, "cells", place, "Delete the unused columns."
    )
    rows = tuple(row for row in _rows(lines, separator, place) if any(row.cells))
    return Worksheet(place, rows, separator=separator)


def _separator(lines: list[str]) -> str:
    """The one that leaves most numbers whole. Counting marks is misled by decimal commas."""
    sample = [line[:_SAMPLE_WIDTH] for line in lines if line.strip()][:_SAMPLE_LINES]

    def score(separator: str) -> tuple[int, int]:
        rows = [cells for line in sample if len(cells := _cells(line, separator)) > 2]
        return sum(is_number(clean_text(cell)) for cells in rows for cell in cells), len(rows)

    best = max("\t;|,", key=score)
    # Spaces also stand inside names and numbers, so they have to win by a clear margin.
    unmarked = not any(best in line and not re.search(r"\d,\d", line) for line in sample[-3:])
    return " " if unmarked and score(" ")[0] > 1.4 * score(best)[0] else best


def _cells(line: str, separator: str) -> list[str]:
    line = line.strip() if separator == " " else line
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _rows(lines: list[str], separator: str, place: str) -> Iterator[Row]:
    ended = [(clean_text(line) if separator == " " else line) + "\n" for line in lines]
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True)
    start = 0
    try:
        for number, cells in enumerate(reader, 1):
            if reader.line_num > start + 1 and _swallows_rows(cells, separator):
                break
            yield Row(number, tuple(map(clean_text, cells)))
            start = reader.line_num
        else:
            return
    except csv.Error:
        pass
    raise InputError(
        f"{place}, line {start + 1}: a cell runs on too far, as when a double quote is never "
        "closed. Close the quote or remove it."
    )


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """A line break in a cell is lawful, but not one that hides rows of numbers."""
    lines = (line for cell in cells if "\n" in cell for line in cell.split("\n"))
    return any(
        sum(is_number(clean_text(part)) for part in line.split(separator)) > 1 for line in lines
    )
