"""Numbers in tables, written the way of any country."""

import re
from collections.abc import Iterable

from hydromesh.errors import InputError
from hydromesh.message import Doubt, Message
from hydromesh.numerals import (
    OTHER_MARK,
    Numeral,
    feet_and_inches,
    feet_inches_eighths,
    plain_text,
    split_number,
)
from hydromesh.readers.tables.headings import unit_size
from hydromesh.readers.tables.sheet import (
    Cell,
    FormattedNumber,
    Row,
    UnreadableCell,
    Worksheet,
    column_letters,
    first_few,
    quoted,
)
from hydromesh.units import LARGEST


def is_number(cell: Cell) -> bool:
    """Whether the cell is a number, alone or with a unit of length or mass."""
    if not isinstance(cell, str):
        return isinstance(cell, float)
    if not (parts := _split(cell)):
        return _inches(cell) is not None
    return not parts[2] or any(unit_size(parts[2], kind) for kind in ("length", "mass"))


def written_unit(cell: Cell) -> str:
    """The unit that follows the number in a cell, if any."""
    if isinstance(cell, FormattedNumber):
        return cell.unit
    if isinstance(cell, str) and _inches(cell) is not None:
        return "ft"
    return parts[2] if isinstance(cell, str) and (parts := _split(cell)) else ""


def _inches(text: str) -> float | None:
    found = (form(text) for form in (feet_and_inches, feet_inches_eighths))
    return next((float(inches) for inches in found if inches is not None), None)


def _split(text: str) -> Numeral | None:
    text = plain_text(text) if len(text) <= 60 else ""
    if text.startswith(("(", "'", '="')):
        # An accountant's negative, and the two ways to make a spreadsheet keep a number as text.
        text = re.sub(r"^\((\d.*)\)$", r"-\1", text)
        text = re.sub(r"^'|^=\"(.*)\"$", r"\1", text)
    if text[:1].isdigit() and text.endswith("-"):
        text = f"-{text[:-1]}"
    numeral = split_number(text)
    return None if numeral is None or re.search("[0-9]", numeral.unit) else numeral


class NumberReader:
    """Reads the numbers of one table. Its plain cases settle what "1,250" means, if they can."""

    def __init__(self, sheet: Worksheet, cells: Iterable[Cell]) -> None:
        self._sheet = sheet
        self._decimal_marks: set[str] = set()
        self._group_marks: set[str] = set()
        self._notes: dict[str, str] = {}
        self._unclear: dict[str, None] = {}  # cells, as A1
        self._uncalculated: dict[str, None] = {}
        for text in {cell for cell in cells if isinstance(cell, str)}:
            if (numeral := _split(text)) and not numeral.ambiguous_mark and numeral.marks:
                self._group_marks.update(numeral.marks[0])
                self._decimal_marks.update(numeral.marks[1])

    @property
    def notes(self) -> list[str]:
        notes, place = list(self._notes.values()), self._sheet.place
        if self._unclear:
            doubt = Message(
                "{place}: the number format of {cells} shows a percentage, a scale or a unit "
                "that does not fit the column. Give these cells the General format and their "
                "values in the heading's unit.",
                place=place,
                cells=first_few(self._unclear),
            )
            notes.append(Doubt("number_format", doubt, blocking=True))
        if self._uncalculated:
            doubt = Message(
                "{place}: the formulas in {cells} were read as 0, but may never have been "
                "calculated. Open the workbook in Excel or LibreOffice, recalculate and save it.",
                place=place,
                cells=first_few(self._uncalculated),
            )
            notes.append(Doubt("uncalculated_formula", doubt, blocking=True))
        return notes

    def read(self, row: Row, column: int, kind: str, factor: float, what: str) -> float:
        """The cell in base units. `factor` is the size of the unit where the cell has none."""
        if isinstance(cell := row.cell(column), FormattedNumber):
            name = f"{column_letters(column)}{row.number}"
            size = unit_size(cell.unit, kind) if cell.unit else factor
            # A factor of 1 may be only the default, which a format's unit replaces.
            if cell.unclear or (kind != "count" and (not size or factor not in (1, size))):
                self._unclear[name] = None
            if cell.uncalculated:
                self._uncalculated[name] = None
            if size and size != factor:
                self._notes[f"unit {cell.unit}"] = Message(
                    "{place}: cells whose format shows {unit} were read in that unit.",
                    place=self._sheet.place,
                    unit=quoted(cell.unit),
                )
            factor = size or factor
        try:
            value = self._value(row.cell(column), kind, factor, what)
        except InputError as error:
            raise self._sheet.error(row, column, str(error)) from None
        if not abs(value) <= LARGEST:
            raise self._sheet.error(row, column, f"the {what} is too large. Give the real value.")
        return value

    def _value(self, cell: Cell, kind: str, factor: float, what: str) -> float:
        if isinstance(cell, float):
            return cell * factor
        if isinstance(cell, UnreadableCell):
            raise InputError(f"the {what} is {cell.cause}")
        if not cell:
            raise InputError(f"the {what} is empty. Fill it in, with 0 if it is zero.")
        if kind == "length" and (inches := _inches(cell)) is not None:
            return inches * 0.0254
        if not (parts := _split(cell)):
            raise InputError(f"the {what} {quoted(cell)} is not a number. Write it as in 1250.5.")
        unit = parts.unit
        size = unit_size(unit, kind) if unit else factor
        if size is None:
            raise InputError(
                f"in the {what} {quoted(cell)}, {quoted(unit)} is not a unit of {kind}. "
                "Write a plain number, and its unit in the heading."
            )
        return float(self._with_point(parts, size)) * size

    def _with_point(self, numeral: Numeral, size: float) -> str:
        sign, digits, _ = numeral
        if mark := numeral.ambiguous_mark:
            return sign + digits.replace(mark, self._meaning(mark, digits, size))
        if number := numeral.with_point():
            return number
        raise InputError(f"{quoted(digits)} is not a number. Write it as in 1250.5.")

    def _meaning(self, mark: str, digits: str, size: float) -> str:
        """A point if the mark in a number such as 1,250 is decimal; nothing if it is thousands."""
        # Thousands of kilograms or millimetres are usual. Thousands of tonnes or metres are
        # more likely a slip of the keyboard, so they need another number that is plainly grouped.
        small_unit = size < 0.1
        if self._decimal_marks == {mark}:
            return "."
        if self._decimal_marks == {OTHER_MARK[mark]} and (small_unit or mark in self._group_marks):
            note = Message(
                "{place}: {text} was read as {value}, going by the other numbers in the table.",
                place=self._sheet.place,
                text=quoted(digits),
                value=digits.replace(mark, ""),
            )
            self._notes.setdefault(mark, note)
            return ""
        separator = self._sheet.separator
        points_expected = separator == "," or (separator != ";" and not small_unit)
        if mark == "." and points_expected and not self._decimal_marks:
            return "."
        raise InputError(
            f"{quoted(digits)} is ambiguous: the {'comma' if mark == ',' else 'point'} may mark "
            f"thousands or decimals. Write {digits.replace(mark, '')} or {digits}0."
        )
