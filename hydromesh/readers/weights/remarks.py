"""Rows of a weights table that have no figures: headings, remarks, and items left unweighed."""

import re
from collections.abc import Sequence

from hydromesh.message import Doubt, Message
from hydromesh.readers.tables.headings import is_numbering, unit_in_titles, unit_size
from hydromesh.readers.tables.numerals import is_number
from hydromesh.readers.tables.sheet import Row, Worksheet, first_few, quoted
from hydromesh.readers.weights.columns import Header
from hydromesh.readers.weights.totals import Entry, names_total

FOOTNOTE = re.compile(r"(?i)\b(in|units?|в|у)\b")  # "All weights in kg"
_REMARK = re.compile(r"^\W|:")  # "* estimated", "Outfit:", "Source: yard"
_QUANTITY = re.compile(r"\d ?([^\W\d]+)\b(?!/)")  # "Anchor: 20 kg"


def require_no_blank_item(
    sheet: Worksheet, remarks: Sequence[Row], entries: Sequence[Entry], names: int, masses: int
) -> None:
    """Refuse a name with no figures right under an item, unless it heads a further section.

    `names` and `masses` are columns.
    """
    if not entries:
        return
    items = {entry.number for entry in entries if entry.at and not names_total(entry.label)}
    in_sections = any(row.number < entries[0].number for row in remarks)
    for row in remarks:
        name = row.text(names)
        heads = in_sections and row.number < entries[-1].number
        remark = _REMARK.search(name) or names_total(name) or _gives_units(sheet, row)
        if name and row.number - 1 in items and not (heads or remark):
            raise sheet.error(
                row,
                masses,
                f"{quoted(name)} has no mass. Give its mass and position. If it is a heading "
                "or a remark, end it with a colon or leave an empty row above it.",
            )


def doubt_skipped_masses(
    sheet: Worksheet, header: Header, skipped: Sequence[Row], numeric: Sequence[int]
) -> list[str]:
    """Rows that may hold a mass which was not counted. `numeric` are the columns of figures."""

    def holds_mass(row: Row) -> bool:
        if is_numbering(row) or names_total(row.words):
            return False
        figures = sum(is_number(row.cell(index)) for index in numeric)
        below = row.number > sheet.rows[header.start].number
        words = _QUANTITY.findall(row.words) if below else []
        return figures > 2 or any(unit_size(unit, "mass") for unit in words)

    if not (weighed := list(filter(holds_mass, skipped))):
        return []
    doubt = Message(
        "{place}: these rows seem to hold a mass, but were not counted: {rows}. "
        "Put each under the headings, with its mass and position, or delete it.",
        place=sheet.place,
        rows=first_few(f"{row.number} {quoted(row.words)}" for row in weighed),
    )
    return [Doubt("skipped_weight", doubt, blocking=True)]


def _gives_units(sheet: Worksheet, row: Row) -> bool:
    units = (unit_in_titles(sheet, [row], kind) for kind in ("mass", "length"))
    return bool(FOOTNOTE.search(row.words)) and any(units)
