"""Stations and waterlines that are numbered: a number is no length until a spacing is given."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydromesh.errors import InputError
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Doubt, Message
from hydromesh.numerals import split_number
from hydromesh.readers.offsets.labels import STATION, WATERLINE, names_length, says
from hydromesh.readers.tables.headings import unit_size
from hydromesh.readers.tables.numerals import NumberReader, is_number, written_unit
from hydromesh.readers.tables.sheet import Cell, Row, Worksheet, quoted

_MOST_FRAMES = 400
_SPACING = {
    axis: re.compile(
        rf"(?i)\b(?:(?:{word}) ?(?:spacing|interval|(?:are )?spaced(?: at)?|abstand){more})"
        r"(?:,? ?[(\[]?([^\W\d]+)[)\]]?)?[ :=]*(\d[^;]*?)(?: apart)?\.?(?:$|;|, )"
    )
    for axis, word, more in (("x", STATION, "|шпац[іи]я"), ("z", WATERLINE, ""))
}


@dataclass(frozen=True)
class Spacing:
    length: float  # in `unit`
    unit: str  # "" for that of the table
    note: str


def find_spacing(
    sheet: Worksheet, titles: Sequence[Row], names: str, cells: Sequence[Cell], axis: str
) -> Spacing | None:
    """What a title such as "Station spacing 1.2 m" gives, if the cells only count."""
    found = [(row, match) for row in titles if (match := _SPACING[axis].search(row.words[:500]))]
    if not found or names_length(names, axis) or any(map(written_unit, cells)):
        return None
    row, match = found[0]
    unit = written_unit(match[2]) or (match[1] if unit_size(match[1] or "", "length") else "")
    counts = np.unique([_count(cell) for cell in cells if cell != ""])
    if not is_number(match[2]) or len(counts) < 2 or np.isnan(counts).any():
        return None
    size = unit_size(unit, "length") or 1.0
    reader = NumberReader(sheet, [match[2]])
    length = reader.read(Row(row.number, (match[2],)), 0, "length", size, "spacing") / size
    frames = _are_frames(names, counts) and (length <= 1 or (counts % length).any())
    if not length or not (np.diff(counts).max() == 1 or _is_numbering(counts) or frames):
        return None
    note = Message(
        "{place}: {axis} is each one's number times the spacing, {spacing}.",
        place=sheet.place,
        axis=axis,
        spacing=quoted(match[2]),
    )
    return Spacing(length, unit, note)


def require_lengths(
    sheet: Worksheet, names: str, values: Floats, axis: str, corner: str = ""
) -> list[str]:
    """Refuse "station 0, 1, 2" and "WL1, WL2", which count and do not measure. Doubt their like.

    `names` are the labels of these positions alone; a grid's `corner` speaks of both axes.
    """
    values = np.unique(values.round(9))
    steps = np.diff(values)
    counted = says(STATION if axis == "x" else f"{WATERLINE}|y|hb", names)
    if names_length(names, axis) or not len(steps):
        return []
    if counted and steps.max() == 1:
        raise InputError(
            f"{sheet.place}: the {'stations' if axis == 'x' else 'waterlines'} seem to be "
            f"numbered, and a number is not a length. Give each one's {axis}, under the heading "
            f'"{axis} (m)" or as in "{axis} = 1.5 m"; or add a title such as '
            f'"{"Station" if axis == "x" else "Waterline"} spacing 1.5 m".'
        )
    # Whoever writes x in the corner gives lengths, unless the waterlines are named as such there.
    plain = axis == "z" and names_length(corner, "x") and not says(WATERLINE, corner)
    if plain or names_length(corner, axis) or len(steps) < 2:
        return []
    in_ones = steps.max() == 1 and abs(values[0]) <= 2
    as_stations = axis == "x" and _is_numbering(values) and (counted or steps.max() < 1)
    if not (in_ones or as_stations or _are_frames(names, values)):
        return []
    doubt = Message(
        "{place}: the positions along {axis} were read as lengths, but may only number the "
        'stations or waterlines. Give the lengths under the heading "{axis} (m)".',
        place=sheet.place,
        axis=axis,
    )
    return [Doubt("numbered_positions", doubt, blocking=True)]


def _is_numbering(values: Floats) -> bool:
    """Stations from 0 to 10 or 20, in halves or in twos, perhaps with an overhang."""
    ends = -1 <= values[0] <= 0 and any(0 <= values[-1] - last <= 1 for last in (10, 20))
    return bool(ends and np.diff(values).max() in (0.5, 2))


def _are_frames(names: str, values: Floats) -> bool:
    """A table may give only every fifth frame, and then by its number."""
    return says("frames?|fr", names) and not (values % 1).any() and values[-1] <= _MOST_FRAMES


def _count(cell: Cell) -> float:
    if isinstance(cell, float):
        return cell
    numeral = split_number(str(cell))
    return float((numeral and numeral.with_point()) or "nan")
