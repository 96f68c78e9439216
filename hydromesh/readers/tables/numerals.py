"""Numbers in tables, written the way of any country."""

import re
from collections.abc import Iterable

from hydromesh.errors import InputError
from hydromesh.message import Message
from hydromesh.readers.tables.headings import unit_size
from hydromesh.readers.tables.sheet import Cell, Row, UnreadableCell, Worksheet, quoted
from hydromesh.units import LARGEST, parse_quantity

_NUMERAL = re.compile(
    r"([+-]?) ?((?:\d(?:[\d.,]|[ '](?=\d{3}))*|[.,]\d+)(?:[eE][+-]?\d{1,3})?) ?(\D*)", re.ASCII
)
_UNGROUPED = re.compile(r"\d*([.,]?)\d*(?:[eE][+-]?\d+)?")
# Groups of two are Indian: 1,25,000.
_GROUPED = re.compile(r"[1-9]\d{0,2}([ '.,])(?:\d{2,3}\1)*\d{3}(?:(?!\1)([.,])\d*)?")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_FEET_AND_INCHES = re.compile(r"[+-]?\d+ ?(?:'|ft)[ -]?[\d.]+ ?(?:\"|in)")
_TYPOGRAPHY = str.maketrans("−–‒’′″０１２３４５６７８９．，－", "---''\"0123456789.,-")
_OTHER = {".": ",", ",": "."}


def is_number(cell: Cell) -> bool:
    """Whether the cell is a number, alone or with a unit of length or mass."""
    if not isinstance(cell, str):
        return isinstance(cell, float)
    if not (parts := _split(cell)):
        return bool(_FEET_AND_INCHES.fullmatch(cell))
    return not parts[2] or any(unit_size(parts[2], kind) for kind in ("length", "mass"))


def written_unit(cell: Cell) -> str:
    """The unit that follows the number in a cell, if any."""
    if isinstance(cell, str) and _FEET_AND_INCHES.fullmatch(cell):
        return "ft"
    return parts[2] if isinstance(cell, str) and (parts := _split(cell)) else ""


def _split(text: str) -> tuple[str, str, str] | None:
    """Sign, digits and unit."""
    if len(text) > 60:
        return None
    text = text if text.isascii() else text.translate(_TYPOGRAPHY)
    if text.startswith(("(", "'", '="')):
        # An accountant's negative, and the two ways to make a spreadsheet keep a number as text.
        text = re.sub(r"^\((\d.*)\)$", r"-\1", text)
        text = re.sub(r"^'|^=\"(.*)\"$", r"\1", text)
    if text[:1].isdigit() and text.endswith("-"):
        text = f"-{text[:-1]}"
    parts = _NUMERAL.fullmatch(text)
    return (parts[1], parts[2], parts[3]) if parts else None


class NumberReader:
    """Reads the numbers of one table. Its plain cases settle what "1,250" means, if they can."""

    def __init__(self, sheet: Worksheet, cells: Iterable[Cell]) -> None:
        self._sheet = sheet
        self._decimal_marks: set[str] = set()
        self._group_marks: set[str] = set()
        self._notes: dict[str, str] = {}
        for text in {cell for cell in cells if isinstance(cell, str)}:
            if (parts := _split(text)) and not _EITHER_WAY.fullmatch(parts[1]):
                self._learn(parts[1])

    @property
    def notes(self) -> list[str]:
        return list(self._notes.values())

    def read(self, row: Row, column: int, kind: str, factor: float, what: str) -> float:
        """The cell in base units. `factor` is the size of the unit where the cell has none."""
        try:
            value = self._value(row.cell(column), kind, factor, what)
        except InputError as error:
            raise self._sheet.error(row, column, str(error)) from None
        if not abs(value) <= LARGEST:
            raise self._sheet.error(row, column, f"the {what} is too large. Give the real value.")
        return value

    def _learn(self, digits: str) -> None:
        if parts := _UNGROUPED.fullmatch(digits):
            self._decimal_marks.update(parts[1])
        elif parts := _GROUPED.fullmatch(digits):
            self._group_marks.add(parts[1])
            self._decimal_marks.update(parts[2] or _OTHER.get(parts[1], ""))

    def _value(self, cell: Cell, kind: str, factor: float, what: str) -> float:
        if isinstance(cell, float):
            return cell * factor
        if isinstance(cell, UnreadableCell):
            raise InputError(f"the {what} is {cell.cause}")
        if not cell:
            raise InputError(f"the {what} is empty. Fill it in, with 0 if it is zero.")
        if kind == "length" and _FEET_AND_INCHES.fullmatch(cell):
            return parse_quantity(cell, kind)
        if not (parts := _split(cell)):
            raise InputError(f"the {what} {quoted(cell)} is not a number. Write it as in 1250.5.")
        sign, digits, unit = parts
        size = unit_size(unit, kind) if unit else factor
        if size is None:
            raise InputError(
                f"in the {what} {quoted(cell)}, {quoted(unit)} is not a unit of {kind}. "
                "Write a plain number, and its unit in the heading."
            )
        return float(sign + self._with_point(digits, size)) * size

    def _with_point(self, digits: str, size: float) -> str:
        if either := _EITHER_WAY.fullmatch(digits):
            return digits.replace(either[1], self._meaning(either[1], digits, size))
        if _UNGROUPED.fullmatch(digits):
            return digits.replace(",", ".")
        if grouped := _GROUPED.fullmatch(digits):
            return digits.replace(grouped[1], "").replace(",", ".")
        raise InputError(f"{quoted(digits)} is not a number. Write it as in 1250.5.")

    def _meaning(self, mark: str, digits: str, size: float) -> str:
        """A point if the mark in a number such as 1,250 is decimal; nothing if it is thousands."""
        # Thousands of kilograms or millimetres are usual. Thousands of tonnes or metres are
        # more likely a slip of the keyboard, so they need another number that is plainly grouped.
        small_unit = size < 0.1
        if self._decimal_marks == {mark}:
            return "."
        if self._decimal_marks == {_OTHER[mark]} and (small_unit or mark in self._group_marks):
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
