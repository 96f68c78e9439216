"""The report's model. Every string in it is final text, and never markup."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from hydromesh.message import Message
from hydromesh.report.language import Language, Number
from hydromesh.report.plots.style import PlotFigure
from hydromesh.shown_units import shown_as

Tone = Literal["", "pass", "fail", "warn", "strong", "code"]
Block = dict[str, Any]  # "kind" names the template's part that shows it

TABLE_ROWS = 250  # a longer table is cut, and says so


@dataclass(frozen=True)
class Cell:
    text: str
    tone: Tone = ""
    note: str = ""  # a smaller second line
    unit: str = ""  # of the figures below a head, in SI


Row = Sequence[str | Cell]


@dataclass
class Chapter:
    """Blocks in order. Each method translates what it is given."""

    say: Language
    title: str = ""
    blocks: list[Block] = field(default_factory=list)

    def add(self, kind: str, **fields: Any) -> None:
        self.blocks.append({"kind": kind, **fields})

    def heading(self, text: str) -> None:
        self.add("heading", text=self.say(text))

    def text(self, *sentences: str) -> None:
        self.add("text", text=" ".join(map(self.say, sentences)))

    def caption(self, *sentences: str) -> None:
        self.add("caption", text=" ".join(map(self.say, sentences)))

    def bullets(self, items: Iterable[str]) -> None:
        self.add("bullets", lines=list(dict.fromkeys(map(self.say, items))))

    def notice(self, title: str, items: Iterable[str], tone: Tone = "warn") -> None:
        """A box that must not be missed; nothing if there are no items."""
        if lines := list(dict.fromkeys(map(self.say, items))):
            self.add("notice", title=self.say(title), lines=lines, tone=tone)

    def facts(self, pairs: Iterable[tuple[str, str]]) -> None:
        self.add("facts", pairs=[[self.say(name), self.say(value)] for name, value in pairs])

    def table(self, head: Row, rows: Sequence[Row], columns: str = "") -> None:
        """`columns` has a letter for each: t for text, n for a number, c for a centred one."""
        cells = [
            [it if isinstance(it, Cell) else Cell(it) for it in row]
            for row in (head, *rows[:TABLE_ROWS])
        ]
        top, *body = zip(*map(self._in_shown_unit, zip(*cells, strict=True)), strict=True)
        self.add(
            "table",
            columns=list((columns or "t").ljust(len(head), "n")),
            head=[self._cell(cell) for cell in top],
            rows=[[self._cell(cell) for cell in row] for row in body],
        )
        if len(rows) > TABLE_ROWS:
            text = Message(
                "Only the first {shown} of {count} rows are listed.",
                shown=TABLE_ROWS,
                count=len(rows),
            )
            self.caption(text)

    def figures(self, sheets: Iterable[tuple[PlotFigure, str]], columns: int = 2) -> None:
        """Each with the words that stand in for it."""
        drawn = [
            {"svg": sheet.encoded("svg").decode(), "alt": self.say(alt)} for sheet, alt in sheets
        ]
        if drawn:
            self.add("figures", columns=columns, figures=drawn)

    def column(self, name: str, unit: str) -> Cell:
        return Cell(name, unit=unit)

    def _in_shown_unit(self, column: Sequence[Cell]) -> list[Cell]:
        head, *cells = column
        if not head.unit:
            return list(column)
        numbers = (it.text for it in cells if isinstance(it.text, Number))
        largest = max((abs(it.value or 0) for it in numbers), default=0)
        least = min((it.text.digits for it in cells if isinstance(it.text, Number)), default=3)
        form = shown_as(head.unit, least, largest)

        def shown(cell: Cell) -> Cell:
            if not isinstance(number := cell.text, Number):
                return cell
            own = form._replace(digits=form.digits + number.digits - least)
            return replace(cell, text=self.say.figure(number.value, own))

        return [replace(head, note=self.say.unit(form.unit)), *map(shown, cells)]

    def _cell(self, cell: Cell) -> dict[str, str]:
        return {"text": self.say(cell.text), "tone": cell.tone, "note": self.say(cell.note)}
