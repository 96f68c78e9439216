"""Offsets as a grid of half-breadths, by station and waterline."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydromesh.errors import InputError
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Message
from hydromesh.readers.offsets.axis_units import axis_units
from hydromesh.readers.offsets.labels import (
    ABSENT,
    STATION,
    WATERLINE,
    axes_named,
    is_position,
    names_length,
    position,
    says,
)
from hydromesh.readers.offsets.numbering import find_spacing, require_lengths
from hydromesh.readers.offsets.remarks import doubt_cut_short, note_remarks
from hydromesh.readers.tables.headings import is_unit_row, parse_heading, unit_size
from hydromesh.readers.tables.numerals import NumberReader, is_number, written_unit
from hydromesh.readers.tables.sheet import Row, Worksheet, first_few, quoted


@dataclass(frozen=True)
class Grid:
    start: int  # of the row of labels, in sheet.rows
    first: int  # the first column of half-breadths; the other labels stand left of it
    across: str = ""  # the word for what runs across, where a row of its numbers was passed over


def find_grid(sheet: Worksheet) -> Grid | None:
    """The first row that has a corner and then two positions or more."""
    passed = False
    broken = None  # a row such as "L, 12, B, 5" is the labels only if no better one follows
    for start, row in enumerate(sheet.top_rows):
        labelled = [i for i in row.filled if is_position(row.cell(i))]
        if len(labelled) < 2 or start + 1 == len(sheet.rows):
            continue
        side = labelled[0] - 1
        if side < 0 and not is_number(row.cell(0)):
            passed = True
            continue
        if side < 0 or ((broken or passed) and row.text(side) and not axes_named(row.text(side))):
            break
        # A row of names such as WL1, or of station numbers, may stand over the row of lengths.
        below = sheet.rows[start + 1]
        corner = "" if is_position(below.cell(side)) else below.text(side)
        if is_number(below.cell(side + 1)):
            spare = below.cell(side) == "" or axes_named(corner) or names_length(corner, "x")
            if spare and not is_number(row.cell(side + 1)):
                return Grid(start + 1, side + 1)
            for word, axis in ((STATION, "x"), (WATERLINE, "z")):
                if says(word, row.text(side)) and names_length(corner, axis):
                    return Grid(start + 1, side + 1, row.text(side))
        if all(i in labelled for i in row.filled if side < i < labelled[-1]):
            return Grid(start, side + 1)
        broken = broken or Grid(start, side + 1)
    return broken


def names_axes(sheet: Worksheet, grid: Grid) -> bool:
    """Whether the row of labels speaks of stations, waterlines, x or z."""
    return bool(axes_named(sheet.rows[grid.start].words))


def read_grid(sheet: Worksheet, grid: Grid) -> tuple[list[Floats], str | None, list[str]]:
    """Whole, closed sections; in metres if the table names a unit, which comes second."""
    top, side = sheet.rows[grid.start], grid.first - 1
    if side and says(STATION, top.text(side)) and not names_length(top.text(side), "x"):
        side -= names_length(top.text(side - 1), "x")
    rows = [row for row in sheet.rows[grid.start + 1 :] if row.cells != top.cells]
    unit_row = rows.pop(0) if rows and is_unit_row(rows[0]) else Row(0, ())
    columns = [i for i in top.filled if is_position(top.cell(i)) and i >= grid.first]
    body = [row for row in rows if len(row.filled) > 1 or is_position(row.cell(side))]
    remarks = [row for row in rows if len(row.filled) == 1 and not is_position(row.cell(side))]
    notes = _check_rest(sheet, top, body, remarks, side, columns)
    labels = {"down": [(row, side) for row in body], "across": [(top, i) for i in columns]}
    titles = sheet.rows[: grid.start]
    # A title over the half-breadths themselves names what runs across.
    over = " ".join(row.text(i) for row in titles[-1:] for i in row.filled if i >= grid.first)
    over = grid.across or ("" if is_number(over) else over)  # a lone figure heads nothing
    corner = f"{top.text(side) or ' '.join(row.text(side) for row in titles[-1:] if over)}"
    down, sure = _axis_down(sheet, corner, over, labels)
    ways = {down: "down", "z" if down == "x" else "x": "across"}
    cells = {axis: [position(row.cell(i)) for row, i in labels[way]] for axis, way in ways.items()}
    cells["y"] = [row.cell(i) for row in body for i in columns]
    stated = _stated_units(f"{corner} {unit_row.text(side)}", over, down)
    stated["y"] = unit_row.text(grid.first).strip("()[]") or stated.get("y", "")
    names = {
        axis: f"{corner if way == 'down' else over} {labels[way][-1][0].text(labels[way][-1][1])}"
        for axis, way in ways.items()
    }
    titles = (*titles, *remarks)
    spacings = {
        axis: find_spacing(sheet, titles, f"{names[axis]} {corner}", cells[axis], axis)
        for axis in ways
        if not stated.get(axis)
    }
    factors, units, unit_notes = axis_units(sheet, stated, cells, titles, spacings)
    numbers = NumberReader(sheet, (cell for found in cells.values() for cell in found))
    at = {}
    for axis, way in ways.items():
        at[axis] = _positions(sheet, numbers, labels[way], axis, factors[axis])
        if not (stated.get(axis) or spacings[axis] or any(map(written_unit, cells[axis]))):
            own = f"{names[axis]} {corner}" if grid.across else names[axis]
            notes += require_lengths(sheet, own, at[axis] / factors[axis], axis, corner)
    breadths = np.array(
        [[_breadth(sheet, numbers, row, i, factors["y"]) for i in columns] for row in body]
    )
    if not sure and np.ptp(at["x"]) <= np.ptp(at["z"]):
        raise _which_way(sheet)
    notes.append(
        Message(
            "{place}: half-breadths, with stations down and waterlines across.", place=sheet.place
        )
        if down == "x"
        else Message(
            "{place}: half-breadths, with waterlines down and stations across.", place=sheet.place
        )
    )
    sections = _sections(sheet, at["x"], at["z"], breadths if down == "x" else breadths.T, notes)
    return sections, units, [*notes, *unit_notes, *numbers.notes]


def _axis_down(
    sheet: Worksheet, corner: str, over: str, labels: dict[str, list[tuple[Row, int]]]
) -> tuple[str, bool]:
    """The axis that runs down the sheet, and whether the labels leave no doubt of it."""
    other = {"x": "z", "z": "x"}
    down, across = (
        {a for row, i in cells for a in axes_named(row.text(i))} for cells in labels.values()
    )
    votes = down | {other[axis] for axis in across}
    if not votes and len(axes_named(over)) == 1:
        votes = {other[axes_named(over)[0]]}
    if len(votes) > 1:
        raise _which_way(sheet)
    return (votes.pop(), True) if votes else ((axes_named(corner) or ["x"])[0], False)


def _which_way(sheet: Worksheet) -> InputError:
    return InputError(
        f"{sheet.place}: it is not clear whether the stations run down or across, or the units "
        'differ. Label the positions as in "x = 2.5 m" and "z = 0.5 m".'
    )


def _stated_units(corner: str, over: str, down: str) -> dict[str, str]:
    """From a corner such as "x (m) \\ z (mm)", and a title such as "Half-breadths, mm"."""
    stated = {}
    for text, default in [*((part, down) for part in re.split(r"[\\/]", corner)), (over, "y")]:
        heading = parse_heading(f"of {text}", "length")
        if unit_size(heading.unit, "length"):
            breadth = re.search(r"(?i)breadth|beam|breite|широт|ординат", text)
            stated["y" if breadth else (axes_named(text) or [default])[0]] = heading.unit
    return stated


def _check_rest(
    sheet: Worksheet,
    top: Row,
    body: Sequence[Row],
    remarks: Sequence[Row],
    side: int,
    columns: Sequence[int],
) -> list[str]:
    """Account for whatever is not the grid itself."""
    if len(body) < 2:
        raise InputError(f"{sheet.place}: the grid needs two rows of half-breadths or more.")
    left = [i for i in range(side) if any(is_number(row.cell(i)) for row in body)]
    headed = axes_named(top.text(side)) or names_length(top.text(side), "x")
    if left and (not headed or any(top.text(i)[:1] in [*"xXzZ"] for i in left)):
        raise sheet.error(
            top,
            side,
            f"{quoted(top.text(side))} is neither a position nor the heading of a column of "
            "positions. Write a number, or x or z.",
        )
    known = set(columns)
    for row in body:
        sheet.require_aligned(row, len(top.cells))
        for i in row.filled:
            if i >= columns[0] and i not in known and is_number(row.cell(i)):
                raise sheet.error(
                    row,
                    i,
                    f"the heading {quoted(top.text(i))} gives this number no position. Head the "
                    "column with one, or delete it. A sheer or a chine needs both its heights and "
                    "its half-breadths.",
                )
    # A program that writes every row in full does not leave the last one short.
    full = sheet.separator and all(len(row.cells) > columns[-1] for row in body[:-1])
    short = full and body[-1] is sheet.rows[-1] and len(body[-1].cells) <= columns[-1]
    return note_remarks(sheet, remarks) + ([doubt_cut_short(sheet)] if short else [])


def _positions(
    sheet: Worksheet,
    numbers: NumberReader,
    labels: Sequence[tuple[Row, int]],
    axis: str,
    factor: float,
) -> Floats:
    values: dict[float, None] = {}
    for row, column in labels:
        bare = row.with_cell(column, position(row.cell(column)))
        value = numbers.read(bare, column, "length", factor, axis)
        if value in values:
            raise sheet.error(row, column, f"{axis} = {row.text(column)} comes twice. Keep one.")
        values[value] = None
    return np.array(list(values))


def _breadth(
    sheet: Worksheet, numbers: NumberReader, row: Row, column: int, factor: float
) -> float:
    if ABSENT.fullmatch(row.text(column)):
        return np.nan
    value = numbers.read(row, column, "length", factor, "half-breadth")
    if value < 0:
        raise sheet.error(row, column, "a half-breadth cannot be negative. Correct or clear it.")
    return value


def _sections(
    sheet: Worksheet, xs: Floats, zs: Floats, breadths: Floats, notes: list[str]
) -> list[Floats]:
    xs, zs, breadths = np.sort(xs), np.sort(zs), breadths[np.argsort(xs)][:, np.argsort(zs)]
    drawn = np.flatnonzero(~np.isnan(breadths).all(axis=1))
    sections, cut_off = [], []
    for index in range(drawn[0], drawn[-1] + 1) if len(drawn) else ():
        x, present = xs[index], np.flatnonzero(~np.isnan(breadths[index]))
        if not len(present) or present[-1] - present[0] >= len(present):
            raise InputError(
                f"{sheet.place}: the station at x = {x:g} has a blank inside the hull. "
                "Fill it in: a blank or a dash means that there is no hull there."
            )
        port = np.column_stack([np.full(len(present), x), breadths[index, present], zs[present]])
        starboard = port[::-1] * (1, -1, 1)
        sections.append(np.vstack([port, starboard, port[:1]]))
        cut_off += [f"{x:g}"] if present[0] > 0 and port[0, 1] > 0 else []
    notes.append(Message("Each station has a flat, watertight deck at its highest offset."))
    if cut_off:
        notes.append(
            Message(
                "The bottom is flat at the lowest offset given at x = {x}.", x=first_few(cut_off)
            )
        )
    if blank := first_few(f"{x:g}" for x in np.delete(xs, drawn)):
        notes.append(Message("The hull stops short of the blank stations at x = {x}.", x=blank))
    return sections
