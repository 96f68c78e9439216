"""Half sections through the named lines of a table, and its waterlines and buttocks."""

import re

import numpy as np

from hydromesh.errors import InputError
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Doubt, Message
from hydromesh.readers.offsets.axis_units import axis_units
from hydromesh.readers.offsets.labels import ABSENT, WATERLINE, position, says
from hydromesh.readers.offsets.named_lines import KEEL, TOP, NamedLines, Series
from hydromesh.readers.offsets.numbering import find_spacing, require_lengths
from hydromesh.readers.tables.headings import parse_heading
from hydromesh.readers.tables.numerals import NumberReader, is_number, written_unit
from hydromesh.readers.tables.sheet import Row, Worksheet, first_few, quoted

_CROWN = r"cl|cent(re|er)(line)?|crown"
# A waterline's row holds half-breadths at a height, and a buttock's holds heights at a breadth.
_LEVEL = {
    "y": re.compile(rf"(?i)\b(?:{WATERLINE}|z)[ =:_.]*([-+]?\d.*)"),
    "z": re.compile(r"(?i)\b(?:butt(?:ock)?|b|батокс?)[ =:_.]*(\d.*)"),
}


def read_named_lines(
    sheet: Worksheet, table: NamedLines
) -> tuple[list[Floats], str | None, list[str]]:
    """The half sections; in metres if the table names a unit, which comes second."""
    stations = table.stations
    cells = {a: [v for one in table.lines if one.kind == a for v in one.values] for a in "yz"}
    cells = {"x": [position(cell) for cell in stations.values], **cells}
    stated = {axis: _unit(sheet, table, axis) for axis in "yz"}
    stated["x"] = "" if stations.kind and not stations.name else _heading_unit(stations.label)
    names = stations.label if stations.name else "station"
    spacing = None if stated["x"] else find_spacing(sheet, table.titles, names, cells["x"], "x")
    factors, units, notes = axis_units(sheet, stated, cells, table.titles, {"x": spacing})
    numbers = NumberReader(sheet, (cell for found in cells.values() for cell in found))
    xs = np.array(
        [
            numbers.read(row.with_cell(i, cell), i, "length", factors["x"], "x")
            for (row, i), cell in zip(stations.cells, cells["x"], strict=True)
        ]
    )
    if len(set(xs)) < len(xs):
        raise InputError(f"{sheet.place}: two stations have the same x. Keep one.")
    if not (spacing or stated["x"] or any(map(written_unit, cells["x"]))):
        notes += require_lengths(sheet, names, xs / factors["x"], "x")
    bare = not any(map(written_unit, cells["y"] + cells["z"]))
    lines, unused = _lines(sheet, table, numbers, factors, bare)
    if len(lines) < 2:
        raise InputError(
            f"{sheet.place}: a station needs two lines or more, such as the chine and the sheer. "
            "Give each its heights and its half-breadths, under the same name."
        )
    sections = [_section(sheet, x, {n: p[k] for n, p in lines.items()}) for k, x in enumerate(xs)]
    notes.append(
        Message(
            "{place}: each station runs straight through {names}. If x counts from the bow, "
            "give `axes` as -x,-y,z.",
            place=sheet.place,
            names=first_few(map(quoted, lines)),
        )
    )
    for name, points in lines.items():
        if not _is_level(name):
            unused += [f"{quoted(name)} (x = {x:g})" for x in xs[np.isnan(points).sum(axis=1) == 1]]
    if unused:
        doubt = Message(
            "{place}: these offsets lack a height or a half-breadth, and were left out: {names}. "
            'Give both, label a waterline or a buttock as in "WL 0.5 m", or delete them.',
            place=sheet.place,
            names=first_few(unused),
        )
        notes.append(Doubt("skipped_offsets", doubt, blocking=True))
    if any(one.kind == "diagonal" for one in table.lines):
        notes.append(Message("{place}: the diagonals were not used.", place=sheet.place))
    return [section for section in sections if len(section)], units, [*notes, *numbers.notes]


def _heading_unit(text: str) -> str:
    return "" if re.search(r"\d", text) else parse_heading(text, "length").unit


def _unit(sheet: Worksheet, table: NamedLines, axis: str) -> str:
    texts = (text for one in table.lines if one.kind == axis for text in (one.label, one.heading))
    units = set(map(_heading_unit, texts)) - {""}
    if len(units) > 1:
        raise InputError(f"{sheet.place}: {axis} is in several units. Give it in one.")
    return min(units, default="")


def _is_level(name: str) -> bool:
    return name.startswith(("y = ", "z = "))


def _lines(
    sheet: Worksheet,
    table: NamedLines,
    numbers: NumberReader,
    factors: dict[str, float],
    bare: bool,
) -> tuple[dict[str, Floats], list[str]]:
    """Each line's (y, z) at every station, NaN where it has none; and the labels left over."""
    given: dict[str, dict[str, Floats]] = {}
    unused = [quoted(one.label) for one in table.lines if not one.kind]
    levels: dict[str, list[float]] = {"y": [], "z": []}
    for one in (one for one in table.lines if one.kind in _LEVEL):
        name, other = one.name, "z" if one.kind == "y" else "y"
        values = _values(sheet, one, numbers, factors[one.kind])
        level = _LEVEL[one.kind].search(one.label)
        # Beside feet and inches, a bare 6 may be either.
        if level and is_number(level[1]) and (bare or written_unit(level[1])):
            row = Row(one.cells[0][0].number, (level[1],))
            at = numbers.read(row, 0, "length", factors[other], other)
            levels[other] += [] if written_unit(level[1]) else [at / factors[other]]
            name = f"{other} = {level[1]}"
            given.setdefault(name, {})[other] = np.full(len(values), at)
        if one.kind in given.setdefault(name, {}):
            raise sheet.error(*one.cells[0], f"{quoted(one.label)} comes twice. Keep one.")
        given[name][one.kind] = values
    for axis, found in levels.items():
        if found and set(found) <= set(range(len(found) + 1)):  # WL 1, WL 2: numbers, not lengths
            numbered = [name for name in given if re.fullmatch(rf"{axis} = \d+", name)]
            unused += [quoted(name.replace("z =", "WL").replace("y =", "B")) for name in numbered]
            given = {name: line for name, line in given.items() if name not in numbered}
    lines = {}
    for name, line in given.items():
        if "y" not in line and says(f"{KEEL}|{_CROWN}", name):
            line["y"] = 0 * line["z"]
        if len(line) == 2:
            lines[name] = np.column_stack([line["y"], line["z"]])
        else:
            unused.append(quoted(name))
    return lines, unused


def _values(sheet: Worksheet, series: Series, numbers: NumberReader, factor: float) -> Floats:
    text = series.label if says("above|below", series.label) else series.heading
    below = series.kind == "z" and says("below|unter", text)
    if below and says("above|über", text):
        raise sheet.error(
            *series.cells[0],
            f"{quoted(text)} does not say which heights are below. Count all from one baseline.",
        )
    values = np.full(len(series.cells), np.nan)
    for k, (row, i) in enumerate(series.cells):
        if not ABSENT.fullmatch(row.text(i)):
            values[k] = numbers.read(row, i, "length", factor, series.kind)
        if series.kind == "y" and values[k] < 0:
            raise sheet.error(row, i, "a half-breadth cannot be negative. Correct or clear it.")
    return -values if below else values


def _section(sheet: Worksheet, x: float, points: dict[str, Floats]) -> Floats:
    """From the keel outward and upward. Above a deck at the side there is only a bulwark."""
    points = {name: point for name, point in points.items() if not np.isnan(point).any()}
    keels = [name for name in points if says(KEEL, name)]
    tops = [points[name][1] for name in points if says(TOP, name)]
    low = min((points[name][1] for name in keels), default=-np.inf)
    levels = [points[name][1] for name in points if _is_level(name)]
    if max(tops, default=np.inf) < low or min(levels, default=np.inf) < low - 0.01 * abs(low):
        raise InputError(
            f"{sheet.place}: at x = {x:g} the keel is not the lowest line. Count every height "
            'upward from one baseline, or head them "Heights below base".'
        )
    decks = [z for name, (_, z) in points.items() if re.fullmatch("deck( side| edge)?", name)]
    kept = [n for n in points if points[n][1] <= min(decks, default=np.inf) or says(_CROWN, n)]
    order = sorted(kept, key=lambda name: (name not in keels, points[name][1], points[name][0]))
    for k in range(len(order) - 1):
        # The outer edge of a reversed chine lies below its inner one.
        inward, rise = (points[order[k + 1]] - points[order[k]]) * (-1, 1)
        if inward > rise and all(says("chine", name) for name in order[k : k + 2]):
            order[k], order[k + 1] = order[k + 1], order[k]
    return np.array([[x, *points[name]] for name in order])
