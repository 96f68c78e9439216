"""Rows from a spreadsheet as [[mass]] entries, read by the same reader as a table of weights."""

import re
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hydromesh.errors import InputError
from hydromesh.message import doubts_in
from hydromesh.readers.tables.numerals import is_number
from hydromesh.readers.weights.read import read_weights

Entries = list[dict[str, Any]]


def has_headings(text: str) -> bool:
    """Whether the first row is something other than a weight."""
    first = next((line for line in text.splitlines() if line.strip()), "")
    return sum(bool(re.match(r"\s*[-−+]?[\d.]", it)) for it in _cells(first)) < 3


def pasted_entries(text: str, mass: str | None, length: str | None) -> tuple[Entries, list[str]]:
    """With notes on how it was read. The two units are for rows that come with no headings."""
    if not has_headings(text):
        if not (mass and length):
            raise InputError("These rows have no headings. Choose the units that they are in.")
        first = text.strip("\n").splitlines()[0]
        cells = max(map(_cells, text.splitlines()), key=len)
        headings = [f"mass ({mass})", *(f"{it} ({length})" for it in "xyz")]
        if len(cells) > 4:
            headings = ["name", *headings, "group"][: len(cells)]
        # A further column of figures may be a quantity, and the order cannot then be known.
        if len(cells) not in (4, 5, 6) or (len(cells) == 6 and is_number(cells[5])):
            raise InputError(
                "With no headings, the columns must be name, mass, x, y, z and perhaps group. "
                "Copy the row of headings too."
            )
        text = _separator(first).join(headings) + "\n" + text.strip("\n")
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "pasted.txt")
        path.write_bytes(text.encode(errors="replace"))
        try:
            entries, notes = table_entries(path)
        except InputError as error:
            raise InputError(_unplaced(str(error), path)) from None
        return entries, [_unplaced(it, path) for it in notes]


def table_entries(
    path: Path, sheet: str | None = None, group: str | None = None
) -> tuple[Entries, list[str]]:
    rows, notes = read_weights(path, sheet)
    # Once the rows are entries, nothing would raise the doubt again.
    if blocking := [it for it in doubts_in(notes) if it.blocking]:
        raise InputError(blocking[0].text)
    entries = [
        {
            "name": row.name,
            **({"group": row.group or group} if row.group or group else {}),
            "mass": tidy(row.mass),
            "at": [*map(tidy, row.at)],
            **_spread(row.spread),
        }
        for row in rows
    ]
    return entries, list(notes)


def _spread(spans: Sequence[Sequence[float] | None]) -> dict[str, Any]:
    given = {axis: [*map(tidy, it)] for axis, it in zip("xy", spans, strict=True) if it}
    return {"spread": given} if given else {}


def tidy(value: float, figures: int = 12) -> float | int:
    """Without the dust that a change of units leaves."""
    value = float(f"{value:.{figures}g}")
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def _separator(line: str) -> str:
    return next((it for it in "\t;" if it in line), ",")


def _cells(line: str) -> list[str]:
    return line.rstrip().split(_separator(line))


def _unplaced(text: str, path: Path) -> str:
    return text.replace(str(path), "The pasted rows").replace(path.name, "The pasted rows")
