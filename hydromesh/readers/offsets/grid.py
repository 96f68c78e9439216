"""Offsets as a grid of half-breadths, by station and waterline."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydromesh.errors import InputError
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Doubt, Message
from hydromesh.readers.offsets.axis_units import axis_units
from hydromesh.readers.tables.headings import is_unit_row, parse_heading, split_words, unit_size
from hydromesh.readers.tables.numerals import NumberReader, is_number, written_unit
from hydromesh.readers.tables.sheet import Cell, Row, Worksheet, first_few, quoted

STATION = r"stations?|stn|sta|st|sections?|frames?|fr|spant(en)?|spt|шпангоут\w*|шп"
WATERLINE = r"waterlines?|wls?|wasserlinien?|ватерл[іи]н\w+|вл"
_WORDS = {"x": f"[xх]|{STATION}", "z": f"z|heights?|höhe|в[иы]сот[аиы]|{WATERLINE}"}
_LABEL = re.compile(rf"({_WORDS['x']}|{_WORDS['z']})(?:\.? *[=:_] *|\. *| *)(?=[-−+\d])", re.I)
_ABSENT = re.compile(r"[-−–—]*")


@dataclass(frozen=True)
class Grid:
    start: int  # of the row of labels, in sheet.rows
    first: int  # the first column of half-breadths; the other labels stand just left of it


def find_grid(sheet: Worksheet) -> Grid | None:
    """The first row that has a corner and then two positions or more."""
    for start, row in enumerate(sheet.top_rows):
        labelled = [i for i in row.filled if is_number(_position(row.cell(i)))]
        if len(labelled) < 2 or start + 1 == len(sheet.rows):
            continue
        if labelled[0] == 0:
            return None
        # A row of names such as WL1 may stand over the row of their heights.
        below = sheet.rows[start + 1]
        corner = below.cell(labelled[0] - 1)
        named = not is_number(row.cell(labelled[0])) and is_number(below.cell(labelled[0]))
        spare = corner == "" or (_axes(str(corner)) and not is_number(_position(corner)))
        return Grid(start + bool(named and spare), labelled[0])
    return None


def names_axes(sheet: Worksheet, grid: Grid) -> bool:
    """Whether the row of labels speaks of stations, waterlines, x or z."""
    return bool(_axes(sheet.rows[grid.start].words))


def read_grid(sheet: Worksheet, grid: Grid) -> tuple[list[Floats], str | None, list[str]]:
    """Whole, closed sections; in metres if the table names a unit, which comes second."""
    top, side = sheet.rows[grid.start], grid.first - 1
    rows = [row for row in sheet.rows[grid.start + 1 :] if row.cells != top.cells]
    unit_row = rows.pop(0) if rows and is_unit_row(rows[0]) else Row(0, ())
    columns = [i for i in top.filled if is_number(_position(top.cell(i))) and i >= grid.first]
    body = [row for row in rows if len(row.filled) > 1 or is_number(_position(row.cell(side)))]
    remarks = [
        row for row in rows if len(row.filled) == 1 and not is_number(_position(row.cell(side)))
    ]
    notes = _check_rest(sheet, top, body, remarks, columns)
    labels = {"down": [(row, side) for row in body], "across": [(top, i) for i in columns]}
    titles = sheet.rows[: grid.start]
    # A title over the half-breadths themselves names what runs across.
    over = " ".join(row.text(i) for row in titles[-1:] for i in row.filled if i >= grid.first)
    corner = f"{top.text(side) or ' '.join(row.text(side) for row in titles[-1:] if over)}"
    down, sure = _axis_down(sheet, corner, over, labels)
    ways = {down: "down", "z" if down == "x" else "x": "across"}
    cells = {axis: [_position(row.cell(i)) for row, i in labels[way]] for axis, way in ways.items()}
    cells["y"] = [row.cell(i) for row in body for i in columns]
    stated = _stated_units(f"{corner} {unit_row.text(side)}", over, down)
    stated["y"] = unit_row.text(grid.first).strip("()[]") or stated.get("y", "")
    factors, units, unit_notes = axis_units(sheet, stated, cells, [*titles, *remarks])
    numbers = NumberReader(sheet, (cell for found in cells.values() for cell in found))
    at = {}
    for axis, way in ways.items():
        at[axis] = _positions(sheet, numbers, labels[way], axis, factors[axis])
        if not stated.get(axis) and not any(map(written_unit, cells[axis])):
            names = (
                f"{corner if way == 'down' else over} {labels[way][-1][0].text(labels[way][-1][1])}"
            )
            notes += require_lengths(sheet, names, at[axis] / factors[axis], axis)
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


def require_lengths(sheet: Worksheet, names: str, values: Floats, axis: str) -> list[str]:
    """Refuse "station 0, 1, 2" and "WL1, WL2", which count and do not measure. Doubt their like."""
    steps = np.diff(np.unique(values))
    words = [word.rstrip("0123456789") for word in split_words(names)]
    counted = any(re.fullmatch(STATION if axis == "x" else WATERLINE, word) for word in words)
    measured = bool({"x", "х"} & set(words)) if axis == "x" else "z" in words
    if counted and not measured and len(steps) and steps.max() == 1:
        raise InputError(
            f"{sheet.place}: the {'stations' if axis == 'x' else 'waterlines'} seem to be "
            f"numbered, and a number is not a length. Give each one's {axis}, under the heading "
            f'"{axis} (m)" or as in "{axis} = 1.5 m".'
        )
    if measured or len(steps) < 2 or values.min() not in (0, 1):
        return []
    # Stations are numbered in ones, with halves near the ends, or in twos up to 10 or 20.
    by_twos = counted and axis == "x" and steps.max() == 2 and values.max() in (10, 20)
    if steps.max() != 1 and not by_twos:
        return []
    doubt = Message(
        "{place}: the positions along {axis} were read as lengths, but may only number the "
        'stations or waterlines. Give the lengths under the heading "{axis} (m)".',
        place=sheet.place,
        axis=axis,
    )
    return [Doubt("numbered_positions", doubt, blocking=True)]


def _position(cell: Cell) -> Cell:
    """ "WL 0.5" without its prefix."""
    label = _LABEL.match(cell) if isinstance(cell, str) else None
    return cell[label.end() :] if label and isinstance(cell, str) else cell


def _axes(text: str) -> list[str]:
    """The axes that a text names, in order."""
    words = [word.rstrip("0123456789") for word in split_words(text)]
    named = (axis for word in words for axis in _WORDS if re.fullmatch(_WORDS[axis], word))
    return list(dict.fromkeys(named))


def _axis_down(
    sheet: Worksheet, corner: str, over: str, labels: dict[str, list[tuple[Row, int]]]
) -> tuple[str, bool]:
    """The axis that runs down the sheet, and whether the labels leave no doubt of it."""
    other = {"x": "z", "z": "x"}
    down, across = (
        {a for row, i in cells for a in _axes(row.text(i))} for cells in labels.values()
    )
    votes = down | {other[axis] for axis in across}
    if not votes and len(_axes(over)) == 1:
        votes = {other[_axes(over)[0]]}
    if len(votes) > 1:
        raise _which_way(sheet)
    return (votes.pop(), True) if votes else ((_axes(corner) or ["x"])[0], False)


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
            stated["y" if breadth else (_axes(text) or [default])[0]] = heading.unit
    return stated


def _check_rest(
    sheet: Worksheet, top: Row, body: Sequence[Row], remarks: Sequence[Row], columns: Sequence[int]
) -> list[str]:
    """Account for whatever is not the grid itself."""
    if len(body) < 2:
        raise InputError(f"{sheet.place}: the grid needs two rows of half-breadths or more.")
    side = columns[0] - 1
    left = [i for i in range(side) if any(is_number(row.cell(i)) for row in body)]
    if left and (not _axes(top.text(side)) or any(top.text(i)[:1] in [*"xXzZ"] for i in left)):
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
                    "column with one, or delete it. For a sheer or a chine, use x, y, z rows.",
                )
    return note_remarks(sheet, remarks)


def note_remarks(sheet: Worksheet, remarks: Sequence[Row]) -> list[str]:
    rows = first_few(f"{row.number} {quoted(row.words)}" for row in remarks)
    note = Message("{place}: rows taken as remarks: {rows}.", place=sheet.place, rows=rows)
    # A row whose numbers ran together in one cell is a part of the hull that went missing.
    if any(
        len(re.findall(r"(?:^|[ ;,|])-?\d+(?:\.\d+)?(?=$|[ ;,|])", r.words)) > 2 for r in remarks
    ):
        doubt = Message(
            "{place}: some of these rows seem to hold offsets, but were not read: {rows}. "
            "Put each number in a cell of its own, or delete the row.",
            place=sheet.place,
            rows=rows,
        )
        return [Doubt("skipped_offsets", doubt, blocking=True)]
    return [note] if remarks else []


def _positions(
    sheet: Worksheet,
    numbers: NumberReader,
    labels: Sequence[tuple[Row, int]],
    axis: str,
    factor: float,
) -> Floats:
    values: dict[float, None] = {}
    for row, column in labels:
        bare = Row(row.number, ("",) * column + (_position(row.cell(column)),))
        value = numbers.read(bare, column, "length", factor, axis)
        if value in values:
            raise sheet.error(row, column, f"{axis} = {row.text(column)} comes twice. Keep one.")
        values[value] = None
    return np.array(list(values))


def _breadth(
    sheet: Worksheet, numbers: NumberReader, row: Row, column: int, factor: float
) -> float:
    if _ABSENT.fullmatch(row.text(column)):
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
