"""A page of terminal text. It takes only plain text, never markup, and never crops a number."""

import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import TextIO

from rich import box
from rich.cells import cell_len
from rich.console import Console, JustifyMethod
from rich.table import Table
from rich.text import Text

from hydromesh.formatting import digits_for
from hydromesh.report.terminal.text import printable
from hydromesh.shown_units import shown, shown_as

GOOD, BAD, WARNING = "green", "bold red", "bold yellow"
_GAP = 2
_NARROWEST_WORDS = 14
_WIDEST_PROSE = 100
_RULED = "    \n    \n {0}{0} \n    \n    \n    \n    \n    \n"  # a line under the head only


@dataclass(frozen=True)
class Column:
    head: str  # a second line may hold the unit
    cells: Sequence[str]
    words: bool = False  # words go to the left and may wrap; figures do neither


def numbers(head: str, values: Iterable[float | None], digits: int = 3) -> Column:
    """The head ends in the values' SI unit, after a comma or on a second line."""
    values, unit = list(values), re.split(", |\n", head)[-1]
    largest = max((abs(it) for it in values if it is not None and math.isfinite(it)), default=0)
    form = shown_as(unit, digits, largest)
    return Column(head.removesuffix(unit) + form.unit, [form.text(value) for value in values])


def amounts(head: str, values: Iterable[float | None], digits: int = 3) -> Column:
    """Volumes, areas and masses: a small model gets more decimals."""
    values = list(values)
    return numbers(head, values, digits_for(values, digits))


def words(head: str, cells: Iterable[str]) -> Column:
    return Column(head, list(cells), words=True)


class Page:
    """Laid out for the width, colours and encoding of `stream`, but not written to it."""

    def __init__(self, stream: TextIO | None) -> None:
        target = Console(file=stream)
        self._encoding, self._width = target.encoding, max(target.width, 40)
        is_coloured = target.color_system is not None and not target.legacy_windows
        self._buffer = io.StringIO()
        self._console = Console(
            file=self._buffer,
            color_system="standard" if is_coloured else None,
            force_jupyter=False,
            legacy_windows=False,
        )

    def text(self) -> str:
        return "".join(f"{line.rstrip()}\n" for line in self._buffer.getvalue().splitlines())

    def gap(self) -> None:
        if self._buffer.tell():
            self._console.line()

    def heading(self, text: str, style: str = "bold") -> None:
        self.gap()
        self.line(text, style)

    def line(self, text: str, style: str = "") -> None:
        self._print(self._text(text, style), min(self._width, _WIDEST_PROSE))

    def bullets(self, items: Iterable[str], style: str = "") -> None:
        self.facts([("-", item) for item in items], style, gap=1)

    def facts(self, pairs: Sequence[tuple[str, str]], style: str = "", gap: int = _GAP) -> None:
        """Labels with their values beside them."""
        grid = Table.grid(padding=(0, gap, 0, 0))
        grid.add_column(overflow="fold")
        grid.add_column(overflow="fold")
        for label, value in pairs:
            grid.add_row(self._text(label), self._text(value, style))
        if pairs:
            self._print(grid, min(self._width, _WIDEST_PROSE))

    def table(self, columns: Sequence[Column], styles: Sequence[str] = ()) -> None:
        """Too wide a table goes on in further blocks, each with its first column again."""
        for block in self._blocks([self._safe(column) for column in columns]):
            widths = self._widths(block)
            table, width = self._head(block, widths), sum(widths) + _GAP * len(widths)
            rows = zip(*(column.cells for column in block), strict=True)
            self.gap()
            if styles or any(column.words for column in block):
                for row, style in zip_longest(rows, styles):
                    table.add_row(*map(Text, row), style=style)
                self._print(table, width)
            else:  # bare figures need no layout, and there may be thousands of rows
                self._print(table, width)
                lines = ((" " * _GAP).join(map(str.rjust, row, widths)) for row in rows)
                self._buffer.writelines(f"{line}\n" for line in lines)

    def _head(self, block: list[Column], widths: list[int]) -> Table:
        rule = box.Box(_RULED.format(printable("─", self._encoding)))
        table = Table(box=rule, show_edge=False, padding=(0, _GAP - 1, 0, 0), pad_edge=False)
        for column, width in zip(block, widths, strict=True):
            side: JustifyMethod = "left" if column.words else "right"
            table.add_column(Text(column.head), width=width, justify=side, overflow="fold")
        return table

    def _blocks(self, columns: list[Column]) -> Iterator[list[Column]]:
        block, used = columns[:1], _least_width(columns[0])
        for column in columns[1:]:
            width = _GAP + _least_width(column)
            if used + width > self._width and len(block) > 1:
                yield block
                block, used = columns[:1], _least_width(columns[0])
            block.append(column)
            used += width
        yield block

    def _widths(self, block: list[Column]) -> list[int]:
        """The widest column of words gives way first."""
        least = [_least_width(column) for column in block]
        widths = [
            min(_full_width(it), self._width) if it.words else _full_width(it) for it in block
        ]
        for _ in range(sum(widths) + _GAP * (len(block) - 1) - self._width):
            if loose := [i for i, width in enumerate(widths) if width > least[i]]:
                widths[max(loose, key=widths.__getitem__)] -= 1
        return widths

    def _safe(self, column: Column) -> Column:
        head = "\n".join(printable(it, self._encoding).strip() for it in column.head.split("\n"))
        cells = [printable(shown(cell), self._encoding) for cell in column.cells]
        return replace(column, head=head, cells=cells)

    def _text(self, text: str, style: str = "") -> Text:
        return Text(printable(shown(text), self._encoding), style)

    def _print(self, content: Text | Table, width: int) -> None:
        self._console.size = (width, 25)
        self._console.print(content)


def _full_width(column: Column) -> int:
    return max(1, *map(cell_len, [*column.head.split("\n"), *column.cells]))


def _least_width(column: Column) -> int:
    return min(_full_width(column), _NARROWEST_WORDS) if column.words else _full_width(column)
