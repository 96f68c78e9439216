"""A table of weights: CSV, TSV, XLSX or XLS."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass

from hydromesh.errors import InputError
from hydromesh.geometry.mesh.triangle_mesh import Point
from hydromesh.message import Doubt, Message
from hydromesh.readers.tables.headings import is_numbering, unit_in_titles, unit_size
from hydromesh.readers.tables.numerals import NumberReader, is_number, written_unit
from hydromesh.readers.tables.read import read_table
from hydromesh.readers.tables.sheet import Row, Worksheet, column_letters, first_few, quoted
from hydromesh.readers.weights.columns import (
    AXES,
    MASSES,
    choose_columns,
    find_header,
    has_header,
)
from hydromesh.readers.weights.remarks import FOOTNOTE, doubt_skipped_masses, require_no_blank_item
from hydromesh.readers.weights.spread import SpreadReader
from hydromesh.readers.weights.totals import (
    Entry,
    Spread,
    is_plain_total,
    names_total,
    without_totals,
)
from hydromesh.units import LARGEST

_KINDS = {
    **dict.fromkeys(MASSES, "mass"),
    **dict.fromkeys(AXES, "length"),
    **{f"moment {axis}": "moment" for axis in AXES},
    "quantity": "count",
}


@dataclass(frozen=True)
class WeightRow:
    name: str
    mass: float  # t
    at: Point  # m
    group: str | None = None
    spread: Spread = (None, None)  # m: from and to along x, and along y


def read_weights(
    path: str | os.PathLike[str], sheet: str | None = None
) -> tuple[tuple[WeightRow, ...], tuple[str, ...]]:
    """The items of the table, without its totals, and notes on how it was read."""
    page, notes = read_table(path, sheet, has_header, 'Choose one with sheet = "name".')
    table = _WeightsTable(page)
    entries = [entry for row in table.body if (entry := table.entry(row))]
    if "name" in table.index:
        columns = table.index["name"], table.index[table.whole or table.each]
        require_no_blank_item(page, table.remarks, entries, *columns)
    items, total_notes = without_totals(entries, page.place)
    if not items:
        raise InputError(f"{page.place}: there are no items under the headings. Add them.")
    rows = tuple(
        WeightRow(item.label or f"row {item.number}", item.mass, item.at, item.group, item.spread)
        for item in items
        if item.at
    )
    return rows, (*notes, *table.notes(items), *total_notes)


class _WeightsTable:
    """A sheet whose columns and units are known."""

    def __init__(self, sheet: Worksheet) -> None:
        self.sheet = sheet
        self.header = find_header(sheet)
        self.columns = choose_columns(sheet, self.header)
        self.index = {role: column.index for role, column in self.columns.items()}
        self.numeric = [index for role, index in self.index.items() if role in _KINDS]
        repeats = {row.cells for row in sheet.rows[self.header.start : self.header.stop]}
        rows = [row for row in sheet.rows[self.header.stop :] if row.cells not in repeats]
        named = any(not is_number(row.cell(i)) for row in rows[1:2] for i in row.filled)
        numbering = [row for row in rows[:1] if named and is_numbering(row)]
        rows = rows[len(numbering) :]
        self.body = [row for row in rows if self._has_figures(row)]
        self.remarks = numbering + [row for row in rows if not self._has_figures(row)]
        self.numbers = NumberReader(sheet, (row.cell(i) for row in self.body for i in self.numeric))
        self.unit_notes: dict[str, str] = {}
        self.factors = {role: self._factor(role) for role in self.index if role in _KINDS}
        self.spreads = SpreadReader(sheet, self.columns, self.factors, self.body)
        self.uncounted: list[int] = []  # rows whose quantity may or may not be in their mass
        # Beside "Total mass", "Mass" is that of one piece; beside "Unit mass", that of all.
        self.whole = self._first("total mass", "mass")
        self.each = self._first("unit mass", "mass" if self.whole == "total mass" else "")
        self.places = [self._first(axis, f"moment {axis}") for axis in AXES]
        if "name" not in self.index and (column := self._column_of_names()) is not None:
            self.index["name"] = column

    def entry(self, row: Row) -> Entry | None:
        """The row as an item or a total; None for a total with no figure to check."""
        self.sheet.require_aligned(row, len(self.header.texts))
        name = row.text(self.index.get("name"))
        others = (row.text(i) for i in row.filled if i < min(self.numeric))
        label = name or next(filter(names_total, others), "")
        group = row.text(self.index.get("group")) or None
        role = self.whole or self.each
        if is_plain_total(label) and not is_number(row.cell(self.index[role])):
            return None
        if is_plain_total(label) and not self.whole and "quantity" in self.index:
            return None
        placed = [is_number(row.cell(self.index[place])) for place in self.places]
        if not all(placed) and (names_total(label) or not (label or any(placed))):
            return Entry(row.number, label, self._number(row, role), None, group)
        mass = self._number(row, role) if is_plain_total(label) else self._mass(row)
        x, y, z = (self._coordinate(row, place, mass) for place in self.places)
        spread = self.spreads.read(row, x, y)
        return Entry(row.number, label, mass, (x, y, z), group, spread)

    def notes(self, items: Sequence[Entry]) -> list[str]:
        place = self.sheet.place
        filled = sorted({column for row in self.body for column in row.filled})
        heading = Row(0, tuple(self.header.texts))
        unused = [column for column in filled if column not in self.index.values()]
        titles = self.sheet.rows[: self.header.start]
        skipped = [row for row in titles if sum(map(is_number, row.cells)) > 1] + self.remarks
        notes = [*self.unit_notes.values(), *self.numbers.notes]
        notes += doubt_skipped_masses(self.sheet, self.header, skipped, self.numeric)
        notes += [*self._doubt_bare_numbers(), *self.spreads.notes]
        if self.uncounted:
            doubt = Message(
                "{place}: the masses in rows {rows} were not multiplied by their quantities. "
                'Head that column "Unit mass" or "Total mass".',
                place=place,
                rows=first_few(self.uncounted),
            )
            notes.append(Doubt("skipped_weight", doubt, blocking=True))
        if unused:
            names = first_few(f"{column_letters(i)} {quoted(heading.text(i))}" for i in unused)
            notes.append(Message("{place}: columns not used: {names}.", place=place, names=names))
        if skipped:
            notes.append(
                Message(
                    "{place}: rows taken as headings or remarks, with no mass counted: {rows}.",
                    place=place,
                    rows=first_few(f"{row.number} {quoted(row.words)}" for row in skipped),
                )
            )
        if self.each and "quantity" in self.index:
            notes.append(
                Message("{place}: each mass is that of one piece times the quantity.", place=place)
            )
        if any(item.group for item in items) and (
            rows := first_few(item.number for item in items if not item.group)
        ):
            notes.append(Message("{place}: rows with no group: {rows}.", place=place, rows=rows))
        if rows := first_few(item.number for item in items if item.mass < 0):
            notes.append(
                Message(
                    "{place}: negative masses were deducted: rows {rows}.", place=place, rows=rows
                )
            )
        return notes

    def _doubt_bare_numbers(self) -> list[str]:
        doubts: list[str] = []
        for role, factor in self.factors.items():
            kind, heading = _KINDS[role], self.columns[role].heading
            alike = [self.index[other] for other in self.factors if _KINDS[other] == kind]
            shown = {written_unit(row.cell(i)) for row in self.body for i in alike}
            others = factor == 1 and any(unit_size(u, kind) not in (None, 1) for u in shown)
            if others and not heading.unit and any(self._is_bare(r, role) for r in self.body):
                doubt = Message(
                    "{place}: bare numbers under {heading} were taken as tonnes or metres, though "
                    "other cells show other units. Put the unit in the heading.",
                    place=self.sheet.place,
                    heading=quoted(heading.text),
                )
                doubts.append(Doubt("column_unit", doubt, blocking=True))
        return doubts

    def _first(self, *roles: str) -> str:
        return next((role for role in roles if role in self.index), "")

    def _has_figures(self, row: Row) -> bool:
        if row.filled == [0] and isinstance(row.cell(0), str) and not is_number(row.cell(0)):
            return False
        return any(row.cell(index) != "" for index in self.numeric)

    def _column_of_names(self) -> int | None:
        """The first column of text, for a table whose names have an unusual heading."""
        cells = self.body[0].cells if self.body else ()
        texts = (i for i, cell in enumerate(cells) if cell != "" and not is_number(cell))
        return next((i for i in texts if i not in self.index.values()), None)

    def _factor(self, role: str) -> float:
        """The size of the unit of a column's bare numbers."""
        kind, column = _KINDS[role], self.columns[role]
        unit = column.heading.unit
        if not unit and kind in ("mass", "length"):
            footnotes = [row for row in self.remarks if FOOTNOTE.search(row.words)]
            titles = [*self.sheet.rows[: self.header.start], *footnotes]
            unit = unit_in_titles(self.sheet, titles, kind)
        if unit and (column.rank or unit != column.heading.unit):
            self.unit_notes[role] = Message(
                "{place}: the column {heading} was read as {role}, in {unit}.",
                place=self.sheet.place,
                heading=quoted(column.heading.text),
                role=role,
                unit=unit,
            )
        if not unit and kind != "count":
            self._require_base_units(role)
        return unit_size(unit, kind) or 1.0

    def _require_base_units(self, role: str) -> None:
        """A bare number means tonnes or metres, unless its neighbours make that doubtful."""
        kind, index = _KINDS[role], self.index[role]
        bare = next((row for row in self.body if self._is_bare(row, role)), None)
        units = [column.heading.unit for column in self.columns.values()]
        cells = (row.cell(i) for row in self.body for i in self.numeric)
        units += {written_unit(cell) for cell in cells if isinstance(cell, str)}
        for unit in sorted(set(units) - {""}):
            kinds = ("mass", "length") if kind == "moment" else (kind,)
            if bare and any(unit_size(unit, other) not in (None, 1) for other in kinds):
                raise self.sheet.error(
                    bare,
                    index,
                    f"{bare.text(index)} has no unit, while other figures are in {unit}. "
                    f"Put the unit in the heading {quoted(self.columns[role].heading.text)}.",
                )

    def _is_bare(self, row: Row, role: str) -> bool:
        cell = row.cell(self.index[role])
        return (
            is_number(cell)
            and not written_unit(cell)
            and bool(row.text(self.index[role]).strip("0.,"))
        )

    def _number(self, row: Row, role: str) -> float:
        kind, factor = _KINDS[role], self.factors[role]
        unit = row.text(self.index.get("unit"))
        if kind == "mass" and unit and (size := unit_size(unit, kind)) and size != factor:
            if self.columns[role].heading.unit or "quantity" in self.index:
                raise self.sheet.error(
                    row,
                    self.index["unit"],
                    f"it is not clear whether the {role} is in {unit}. Give the unit in the "
                    "heading only, and delete this column.",
                )
            factor = size
        return self.numbers.read(row, self.index[role], kind, factor, role)

    def _mass(self, row: Row) -> float:
        if "quantity" not in self.index:
            return self._number(row, self.whole or self.each)
        index = self.index["quantity"]
        if row.cell(index) == "" and self.whole:
            return self._number(row, self.whole)
        count = self._number(row, "quantity")
        if self.each and not (self.whole and row.cell(self.index[self.each]) == ""):
            return self._product(row, count)
        unclear = not self.each and self.whole == "mass" and count != 1
        if unclear and self.columns["quantity"].is_german and not self.columns["mass"].is_german:
            self.uncounted.append(row.number)  # the first release read such tables
        elif unclear:
            raise self.sheet.error(
                row,
                index,
                f"the quantity is {count:g}, and {quoted(self.columns['mass'].heading.text)} may "
                'be of one piece or of all. Head that column "Unit mass" or "Total mass".',
            )
        return self._number(row, self.whole)

    def _product(self, row: Row, count: float) -> float:
        product = count * self._number(row, self.each)
        if not self.whole or row.cell(self.index[self.whole]) == "":
            return product
        whole = self._number(row, self.whole)
        if not math.isclose(whole, product, rel_tol=0.02, abs_tol=1e-3):
            raise self.sheet.error(
                row,
                self.index[self.whole],
                f"the mass is {whole:g} t, but the quantity times the mass of one piece is "
                f"{product:g} t. Correct one of them.",
            )
        return whole

    def _coordinate(self, row: Row, role: str, mass: float) -> float:
        value = self._number(row, role)
        if role in AXES or value == 0:
            return value
        if not abs(value) < LARGEST * abs(mass):
            raise self.sheet.error(row, self.index[role], "a moment needs a mass. Correct the row.")
        return value / mass
