"""Rows of a table of offsets that hold only text, or that may be missing."""

import re
from collections.abc import Sequence

from hydromesh.message import Doubt, Message
from hydromesh.readers.tables.sheet import Row, Worksheet, first_few, quoted

_FULL = re.compile(r"(?i)\b(full|whole)[ _-]?(breadth|beam|width)s?\b")
_SCALE = re.compile(r"(?i)\b1 ?[:/] ?\d{1,3} scale\b|\bscale:? 1 ?[:/] ?\d{1,3}\b")
_LONE_NUMBER = re.compile(r"(?:^|[ ;,|])-?\d+(?:\.\d+)?(?=$|[ ;,|])")


def note_remarks(sheet: Worksheet, remarks: Sequence[Row]) -> list[str]:
    rows = first_few(f"{row.number} {quoted(row.words)}" for row in remarks)
    note = Message("{place}: rows taken as remarks: {rows}.", place=sheet.place, rows=rows)
    # A row whose numbers ran together in one cell is a part of the hull that went missing.
    if any(len(_LONE_NUMBER.findall(row.words)) > 2 for row in remarks):
        doubt = Message(
            "{place}: some of these rows seem to hold offsets, but were not read: {rows}. "
            "Put each number in a cell of its own, or delete the row.",
            place=sheet.place,
            rows=rows,
        )
        return [Doubt("skipped_offsets", doubt, blocking=True)]
    return [note] if remarks else []


def doubt_full_breadths(sheet: Worksheet) -> list[str]:
    """For a table that was read as half-breadths."""
    found = (_FULL.search(row.words) for row in sheet.top_rows)
    if not (words := next(filter(None, found), None)):
        return []
    doubt = Message(
        "{place}: the table speaks of {words}, but its figures were taken as half-breadths. "
        "Halve them if they are not, and head them so.",
        place=sheet.place,
        words=quoted(words[0]),
    )
    return [Doubt("full_breadths", doubt, blocking=True)]


def note_scale(sheet: Worksheet) -> list[str]:
    """Offsets are usually full size whatever the scale of their drawing, so this is no doubt."""
    found = (_SCALE.search(row.words) for row in (*sheet.top_rows, *sheet.rows[-5:]))
    if not (words := next(filter(None, found), None)):
        return []
    note = Message(
        "{place}: the table says {words}, which was not applied. If its figures are not full "
        "size, give `scale`.",
        place=sheet.place,
        words=quoted(words[0]),
    )
    return [note]


def doubt_cut_short(sheet: Worksheet) -> Doubt:
    doubt = Message(
        "{place}: the table ends in the middle of a station or a waterline, as if the file were "
        "cut short. Check its last rows.",
        place=sheet.place,
    )
    return Doubt("cut_short", doubt, blocking=True)
