"""The cells of a table, whatever kind of file they came from."""

from bisect import bisect
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate

from hydromesh.errors import InputError
from hydromesh.message import shortened_list

_TITLE_ROWS = 100
_TITLE_CELLS = 1_500
_WIDEST = 200


@dataclass(frozen=True)
class UnreadableCell:
    """A cell that is neither a number nor text: an error, a date, a formula never worked out."""

    text: str
    cause: str

    def __str__(self) -> str:
        return self.text


class FormattedNumber(float):
    """A workbook's number of which more is known than its value."""

    unit: str  # the text that its format shows beside it
    unclear: bool  # the format shows another number: a percentage, or thousands of no unit
    uncalculated: bool  # a formula's zero, which may only stand in for its value

    def __new__(
        cls, value: float, unit: str = "", *, unclear: bool = False, uncalculated: bool = False
    ) -> "FormattedNumber":
        self = super().__new__(cls, value)
        self.unit, self.unclear, self.uncalculated = unit, unclear, uncalculated
        return self


Cell = str | float | UnreadableCell  # an empty cell is ""


@dataclass(frozen=True, slots=True)
class Row:
    number: int  # as a spreadsheet shows it
    cells: tuple[Cell, ...]

    def cell(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def text(self, column: int | None) -> str:
        cell = self.cell(column)
        return f"{cell:.12g}" if isinstance(cell, float) else str(cell)

    def with_cell(self, column: int, cell: Cell) -> "Row":
        """A row that holds only this, so that an error in a part of a cell can name the cell."""
        return Row(self.number, ("",) * column + (cell,))

    @property
    def filled(self) -> list[int]:
        """The columns that hold something."""
        return [column for column, cell in enumerate(self.cells) if cell != ""]

    @property
    def words(self) -> str:
        return " ".join(self.text(column) for column in self.filled)


@dataclass(frozen=True, eq=False)
class Worksheet:
    place: str  # for messages: the file, and the sheet if it is a workbook
    rows: tuple[Row, ...]  # without the empty ones
    name: str = ""
    separator: str = ""  # of a text file
    hidden: bool = False
    hidden_rows: tuple[int, ...] = ()

    @property
    def top_rows(self) -> list[Row]:
        """Those among which headings are sought: room for any title, yet quick to search."""
        rows = [Row(row.number, row.cells[:_WIDEST]) for row in self.rows[:_TITLE_ROWS]]
        return rows[: bisect(list(accumulate(len(row.filled) for row in rows)), _TITLE_CELLS)]

    def error(self, row: Row, column: int, cause: str) -> InputError:
        cell = f"{column_letters(column)}{row.number}"
        return InputError(f"{self.place}, row {row.number}, cell {cell}: {cause}")

    def require_aligned(self, row: Row, width: int) -> None:
        """Refuse a row whose cells may have slid out from under their headings."""
        if self.separator == "," and any(row.cells[width:]):
            cause = (
                "Perhaps a name or a number has a comma in it. Put that cell in double quotes, "
                "or save the table with semicolons"
            )
        elif self.separator == " " and len(row.cells) not in (1, width):
            cause = "Spaces cannot show which is which. Separate the cells with tabs or semicolons"
        else:
            return
        raise InputError(
            f"{self.place}, row {row.number}: there are {len(row.cells)} cells "
            f"under {width} headings. {cause}."
        )


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def quoted(text: object) -> str:
    """A user's text, short and harmless in a terminal."""
    plain = "".join(letter if letter.isprintable() else " " for letter in str(text)[:61])
    return f'"{plain}"' if len(plain) <= 60 else f'"{plain[:57]}..."'


def first_few(things: Iterable[object], most: int = 12) -> str:
    return shortened_list([str(thing) for thing in things], most)


def clean_text(text: str) -> str:
    """Without padding, line breaks, or the invisible marks that pasted text carries."""
    if not text.isascii():
        text = text.translate(dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\xad")))
    return " ".join(text.split())
