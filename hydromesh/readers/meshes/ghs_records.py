"""The records of a GHS geometry file: shapes, the components that place them, and parts.

Lengths are feet, whatever unit the header asks to have shown. x runs aft and y to starboard.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np

from hydromesh import input_limits
from hydromesh.errors import InputError
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.units import LARGEST

_Named = TypeVar("_Named")


@dataclass(frozen=True, eq=False)
class Shape:
    name: str
    sections: list[tuple[float, Floats]]  # x, and rows of y and z


@dataclass(frozen=True, eq=False)
class Component:
    name: str
    side: float  # 1 as drawn, −1 its image, 0 both
    effectiveness: float  # negative where it is deducted
    shift: Floats
    shape: Shape


@dataclass(frozen=True, eq=False)
class Part:
    name: str
    displaces: bool  # its type is 1; a tank is 4, and a sail 10
    components: list[Component]


class _Record:
    """The lines from one row of stars to the next."""

    def __init__(self, lines: list[str], start: int, stop: int, path: Path) -> None:
        self._lines, self._at, self._stop, self._path = lines, start, stop, path

    def fault(self, cause: str) -> InputError:
        return InputError(f"{self._path}, line {self._at + 1}: {cause}. Export the file again.")

    @property
    def is_spent(self) -> bool:
        """Whether only a table of properties or critical points follow, if anything."""
        rest = filter(None, self._lines[self._at + 1 : self._stop])
        return next(rest, "PROP").upper().startswith(("PROP", "*CRT"))

    def text(self) -> str:
        self._at += 1
        if self._at >= self._stop:
            raise self.fault("the record before this line is cut short")
        return self._lines[self._at]

    def numbers(self, count: int) -> list[float]:
        """The first few on the next line; codes may follow them."""
        line = self.text()
        try:
            numbers = [float(word) for word in line.replace(",", " ").split()[:count]]
        except ValueError:
            numbers = []
        if len(numbers) < count or not all(abs(number) < LARGEST for number in numbers):
            raise self.fault(f"{line[:40]!r} does not start with {count} number(s)")
        return numbers

    def counted(self, number: float) -> range:
        if number % 1 or not 0 <= number < self._stop - self._at:
            raise self.fault(f"{number:g} is not the number of the rows that follow")
        return range(int(number))

    def named(self, known: dict[str, _Named]) -> _Named:
        name = self.text()
        if name.upper() not in known:
            raise self.fault(f"{name[:40]!r} is not defined above")
        return known[name.upper()]


def read_parts(text: str, path: Path) -> list[Part]:
    lines = [line.strip() for line in text.replace("\x1a", "").splitlines()]  # DOS's end mark
    if "****" not in lines:
        raise InputError(
            f"{path}: the file is truncated, or is not a GHS geometry file: its closing line, "
            "****, is missing. Export or copy it again."
        )
    end = lines.index("****")
    advice = "Export only the hull."
    input_limits.require_within(end, input_limits.CURVE_POINTS, "lines", path, advice)
    starts = [at for at in range(1, end) if lines[at] in ("*", "**", "***")]
    input_limits.require_within(len(starts), input_limits.PARTS, "records", path, advice)
    shapes: dict[str, Shape] = {}
    components: dict[str, Component] = {}
    parts = []
    # A name may be used again, and then means the latest record that bears it.
    for start, stop in zip(starts, [*starts[1:], end], strict=False):
        record = _Record(lines, start, stop, path)
        name = record.text()
        if lines[start] == "*":
            shapes[name.upper()] = _shape(name, record)
        elif lines[start] == "**":
            components[name.upper()] = _component(name, record, shapes)
        else:
            parts.append(_part(name, record, components))
    return parts


def _shape(name: str, record: _Record) -> Shape:
    sections = []
    for _ in record.counted(record.numbers(1)[0]):
        x, count = record.numbers(2)
        sections.append(
            (x, np.reshape([record.numbers(2) for _ in record.counted(count)], (-1, 2)))
        )
    # The shell's thicknesses, which the sections include. A wrong count would leave a section's
    # heading here, which has only two numbers.
    if not record.is_spent:
        record.numbers(3)
    return Shape(name, sections)


def _component(name: str, record: _Record, shapes: dict[str, Shape]) -> Component:
    (side,) = record.numbers(1)
    if side not in (-1, 0, 1):
        raise record.fault(f"the side must be -1, 0 or 1, not {side:g}")
    (effectiveness,), shift = record.numbers(1), np.array(record.numbers(3))
    return Component(name, side, effectiveness, shift, record.named(shapes))


def _part(name: str, record: _Record, components: dict[str, Component]) -> Part:
    record.text()  # the fluid
    (kind,), _, _ = record.numbers(1), record.numbers(1), record.numbers(3)
    own = [record.named(components) for _ in record.counted(record.numbers(1)[0])]
    return Part(name.partition("\\")[0], kind == 1, own)
