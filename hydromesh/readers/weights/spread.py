"""The columns x_from, x_to, y_from and y_to: the stretch over which a mass is spread."""

from collections.abc import Mapping, Sequence

from hydromesh.errors import InputError
from hydromesh.message import Doubt, Message
from hydromesh.readers.tables.headings import unit_size
from hydromesh.readers.tables.numerals import NumberReader
from hydromesh.readers.tables.sheet import Row, Worksheet, first_few
from hydromesh.readers.weights.columns import AXES, SPREADS, Column
from hydromesh.readers.weights.totals import Spread


class SpreadReader:
    """A spread changes neither mass nor centre, so one that is unfit is a doubt and no error."""

    def __init__(
        self,
        sheet: Worksheet,
        columns: Mapping[str, Column],
        factors: Mapping[str, float],
        body: Sequence[Row],
    ) -> None:
        self._place = sheet.place
        # A bare end has the unit of the centre along its axis.
        self._ends = [
            [
                (column.index, unit_size(column.heading.unit, "length") or factors.get(axis, 1.0))
                for column in (columns[end] for end in ends if end in columns)
            ]
            for axis, ends in zip(AXES, SPREADS, strict=False)
        ]
        read = [i for ends in self._ends for i, _ in ends]
        read += [columns[role].index for role in factors] if read else []
        self._numbers = NumberReader(sheet, (row.cell(i) for row in body for i in read))
        self._unfit: dict[int, None] = {}

    def read(self, row: Row, x: float, y: float) -> Spread:
        return self._extent(row, self._ends[0], x), self._extent(row, self._ends[1], y)

    @property
    def notes(self) -> list[str]:
        if not self._unfit:
            return self._numbers.notes
        doubt = Message(
            "{place}: in rows {rows} the spread is not two lengths either side of the centre, "
            "and was not used. Correct or clear it.",
            place=self._place,
            rows=first_few(self._unfit),
        )
        return [*self._numbers.notes, Doubt("unused_spread", doubt)]

    def _extent(
        self, row: Row, ends: Sequence[tuple[int, float]], centre: float
    ) -> tuple[float, float] | None:
        # Two zeros are how many a form says "not given".
        if all(not row.text(i).strip("-0.,") for i, _ in ends):
            return None
        try:
            low, high = sorted(self._numbers.read(row, i, "length", f, "end") for i, f in ends)
        except InputError:
            low = high = float("nan")
        if not low - 1e-9 <= centre <= high + 1e-9:
            self._unfit[row.number] = None
            return None
        return (low, high) if low < high else None
