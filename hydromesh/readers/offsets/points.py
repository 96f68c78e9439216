"""Offsets as rows of x, y and z."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from hydromesh.errors import InputError
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Doubt, Message
from hydromesh.readers.offsets.axis_units import axis_units
from hydromesh.readers.offsets.labels import (
    ABSENT,
    DRAFT,
    HALF_BREADTH,
    HEIGHT,
    STATION,
    WATERLINE,
    says,
)
from hydromesh.readers.offsets.numbering import find_spacing, require_lengths
from hydromesh.readers.offsets.remarks import doubt_cut_short, note_remarks
from hydromesh.readers.tables.headings import Heading, is_unit_row, parse_heading, stacked
from hydromesh.readers.tables.numerals import NumberReader, is_number, written_unit
from hydromesh.readers.tables.sheet import Row, Worksheet, column_letters, first_few, quoted

HALF_BREADTHS = "half-breadths from y = 0"  # the layer of such curves, which no drawing can have
_HALF = rf"{HALF_BREADTH}|y half|half y|b 2"
# In order of preference: beside "x", "station" is only a label.
_NAMES = {
    "x": ("[xх]", "long|longitudinal|distance|length|länge|абсцисс?а", STATION),
    "y": ("[yу]", f"{HALF_BREADTH}|offset|ордината", _HALF),
    "z": ("z", f"{HEIGHT}|vertical|апп?л[іи]ката", WATERLINE, DRAFT),
}
_FILLER = r"position|pos|coord(inate)?|координата|from|above|ap|bl|cl|base|baseline|keel"


@dataclass(frozen=True)
class PointColumns:
    start: int  # the headings are sheet.rows[start:stop]
    stop: int
    columns: dict[str, tuple[int, Heading]]  # by axis

    @property
    def half_breadths(self) -> bool:
        words = " ".join(self.columns["y"][1].words)
        return bool(re.search(rf"\b({_HALF})\b", words)) or (
            words == "offset" and self.by_waterline
        )

    @property
    def by_waterline(self) -> bool:
        return says(f"{WATERLINE}|{DRAFT}", self.columns["z"][1].text)


def find_point_columns(sheet: Worksheet) -> PointColumns | None:
    rows = sheet.top_rows
    for start, row in enumerate(rows):
        if sum(map(is_number, row.cells)) > 1:
            continue
        stop = start + 1 + any(map(is_unit_row, rows[start + 1 : start + 2]))
        headings = [parse_heading(text, "length") for text in stacked(rows[start:stop])]
        found = {axis: _columns_of(axis, headings) for axis in _NAMES}
        if all(found.values()):
            for axis, columns in found.items():
                if len(columns) > 1:
                    raise sheet.error(row, columns[1], f"a second column of {axis}. Keep one.")
            return PointColumns(start, stop, {a: (i, headings[i]) for a, (i,) in found.items()})
    return None


def unheaded_columns(sheet: Worksheet) -> PointColumns | None:
    """Three columns of numbers and nothing else, perhaps under a title."""
    start = next((i for i, row in enumerate(sheet.rows) if len(row.filled) > 1), None)
    if start is None or len(filled := sheet.rows[start].filled) != 3:
        return None
    if not all(is_number(sheet.rows[start].cell(i)) for i in filled):
        return None
    if any(len(row.filled) > 3 for row in sheet.rows):
        return None  # a grid with an empty corner
    columns = {axis: (i, Heading("", (), "")) for axis, i in zip("xyz", filled, strict=True)}
    return PointColumns(start, start, columns)


def read_points(
    sheet: Worksheet, found: PointColumns, forward: int
) -> tuple[list[Floats], str | None, list[str]]:
    """The stations; in metres if the table names a unit, which comes second."""
    index = {axis: column for axis, (column, _) in found.columns.items()}
    repeats = {row.cells for row in sheet.rows[found.start : found.stop]}
    rows = [row for row in sheet.rows[found.stop :] if row.cells not in repeats]
    body = [row for row in rows if not _is_remark(row)]
    remarks = [row for row in rows if _is_remark(row)]

    def misses_hull(row: Row) -> bool:
        blank = found.half_breadths and ABSENT.fullmatch(row.text(index["y"]))
        return bool(blank) and all(is_number(row.cell(index[axis])) for axis in "xz")

    absent = list(filter(misses_hull, body))
    body = [row for row in body if not misses_hull(row)]
    if not body:
        raise InputError(f"{sheet.place}: there are no points under the headings. Add them.")
    cells = {axis: [row.cell(column) for row in body] for axis, column in index.items()}
    stated = {axis: heading.unit for axis, (_, heading) in found.columns.items()}
    titles = [*sheet.rows[: found.start], *remarks]
    spacings = {
        axis: find_spacing(sheet, titles, found.columns[axis][1].text, cells[axis], axis)
        for axis in "xz"
        if not stated[axis]
    }
    factors, units, notes = axis_units(sheet, stated, cells, titles, spacings)
    numbers = NumberReader(sheet, (cell for column in cells.values() for cell in column))
    # Some give x only where it changes. Where others repeat it, a blank is a slip.
    given = [cell for cell in cells["x"] if cell != ""]
    carried = len(set(given)) == len(given)
    points: list[list[float]] = []
    for row in body:
        sheet.require_aligned(row, len(sheet.rows[found.start].cells))
        kept = points[-1][:1] if carried and points and row.cell(index["x"]) == "" else []
        axes = "xyz"[len(kept) :]
        points.append(kept + [numbers.read(row, index[a], "length", factors[a], a) for a in axes])
    table = np.array(points)
    for axis in "xz":
        if not (stated[axis] or spacings[axis] or any(map(written_unit, cells[axis]))):
            values = table[:, "xyz".index(axis)] / factors[axis]
            notes += require_lengths(sheet, found.columns[axis][1].text, values, axis)
    notes += [*_column_notes(sheet, found, body), *note_remarks(sheet, remarks), *numbers.notes]
    if absent:
        blank = first_few(row.number for row in absent)
        notes.append(
            Message(
                "{place}: rows with no half-breadth were taken to miss the hull: {rows}.",
                place=sheet.place,
                rows=blank,
            )
        )
    if forward:
        turned = _sections(np.roll(table, -forward, axis=1))
        return [np.roll(section, forward, axis=1) for section in turned], units, notes
    # One half-breadth to a station and a waterline: the order of the rows means nothing.
    if (
        found.half_breadths
        and found.by_waterline
        and len(np.unique(table[:, ::2], axis=0)) == len(table)
    ):
        table = table[np.lexsort((table[:, 2], table[:, 0]))]
    sections = _sections(table)
    if sheet.separator and _ends_early(table):
        notes.append(doubt_cut_short(sheet))
    if zigzag := first_few(f"{s[0, 0]:g}" for s in sections if _zigzags(s)):
        doubt = Message(
            "The points at x = {x} go up and down. They were joined in the order given. "
            "Check that each station's points follow its outline.",
            x=zigzag,
        )
        notes.append(Doubt("unordered_offsets", doubt, blocking=True))
    return sections, units, notes


def _columns_of(axis: str, headings: Sequence[Heading]) -> list[int]:
    names = [" ".join(w for w in h.words if not re.fullmatch(_FILLER, w)) for h in headings]
    symbol, *synonyms = _NAMES[axis]
    either = "|".join(synonyms)
    for pattern in (f"(({either}) )?{symbol}( ({either}))?", f"({either}) ({either})", *synonyms):
        if found := [i for i, name in enumerate(names) if re.fullmatch(pattern, name)]:
            return found
    return []


def _is_remark(row: Row) -> bool:
    cell = row.cell(row.filled[0])
    return len(row.filled) == 1 and isinstance(cell, str) and not re.match(r"[-+]?[.,]?\d", cell)


def _column_notes(sheet: Worksheet, found: PointColumns, body: Sequence[Row]) -> list[str]:
    notes: list[str] = []
    if [heading.words for _, heading in found.columns.values()] != [("x",), ("y",), ("z",)]:
        letters = ", ".join(column_letters(column) for column, _ in found.columns.values())
        notes.append(
            Message(
                "{place}: columns {letters} were read as x, y, z.",
                place=sheet.place,
                letters=letters,
            )
        )
    used = {column for column, _ in found.columns.values()}
    if unused := sorted({column for row in body for column in row.filled} - used):
        top = sheet.rows[found.start]
        names = first_few(f"{column_letters(i)} {quoted(top.text(i))}" for i in unused)
        notes.append(Message("{place}: columns not used: {names}.", place=sheet.place, names=names))
    return notes


def _sections(table: Floats) -> list[Floats]:
    """A table lists station after station, or else waterline after waterline."""
    blocks = np.split(table, np.flatnonzero(np.diff(table[:, 0])) + 1)
    if np.median([len(block) for block in blocks]) < 3:
        table = table[np.argsort(table[:, 0], kind="stable")]
        blocks = [np.array(list(rows)) for _, rows in groupby(table, lambda point: point[0])]
    return [loop for block in blocks for loop in _loops(block)]


def _loops(points: Floats) -> list[Floats]:
    """A station that comes back to its first point and goes on has another loop."""
    rows, starts, away = points.tolist(), [0], 0
    for index, row in enumerate(rows[:-1]):
        if row != rows[starts[-1]]:
            away += 1
        elif away > 1:
            starts, away = [*starts, index + 1], 0
    return np.split(points, starts[1:])


def _ends_early(table: Floats) -> bool:
    """Whether the last station has only the lower of the points that all the others have."""
    *others, last = np.split(table, np.flatnonzero(np.diff(table[:, 0])) + 1)
    if len(others) < 2 or {len(block) for block in others} != {len(others[-1])}:
        return False
    top = min(block[:, 2].max() for block in others) - 0.05 * np.ptp(table[:, 2])
    return bool(len(last) < len(others[-1]) and last[:, 2].max() < top and last[:, 1].any())


def _zigzags(points: Floats) -> bool:
    """A half section rises, and perhaps dips once, for a tunnel or a deck."""
    rises = np.sign(np.diff(points[:, 2]))
    one_side = points[:, 1].min() >= 0 or points[:, 1].max() <= 0
    return bool(one_side and np.count_nonzero(np.diff(rises[rises != 0])) > 2)
