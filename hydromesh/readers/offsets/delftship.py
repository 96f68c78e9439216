"""The text files of DELFTship and FREE!ship: a table of offsets, and a list of stations."""

import re
from dataclasses import replace

import numpy as np

from hydromesh.errors import InputError
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Doubt, Message
from hydromesh.readers.tables.sheet import Row, Worksheet, quoted
from hydromesh.units import LARGEST

_HEADER = 10  # lines: two counts, five switches, and the length, beam and draft
_COUNTS = re.compile(r"(\d{1,5} ){2}([01] ){5}")
_OVERHANG = 0.01  # of the length
_UNDRAWN = 0.02  # of the volume


def as_plain_points(sheet: Worksheet) -> Worksheet:
    """Rows of x, y and z lose the word KNUCKLE. A lone 0 above them means metres, and 1 feet."""
    rows = [
        Row(row.number, row.cells[:3]) if row.text(3).upper() == "KNUCKLE" else row
        for row in sheet.rows
    ]
    unit = {"0": "m", "1": "ft"}.get(rows[0].words) if len(rows) > 2 else None
    if unit and sheet.separator:
        points = rows[1:-1] if rows[-1].words.upper() == "EOF" else rows[1:]
        if all(list(row.filled) == [0, 1, 2] and not row.text(0)[0].isalpha() for row in points):
            rows = [Row(rows[0].number, tuple(f"{axis} ({unit})" for axis in "xyz")), *points]
    return replace(sheet, rows=tuple(rows))


def is_delftship_table(sheet: Worksheet) -> bool:
    starts = "".join(row.words.partition("//")[0].strip() + " " for row in sheet.rows[:7])
    return bool(sheet.separator and _COUNTS.fullmatch(starts))


def read_delftship_table(text: str, place: str) -> tuple[list[Floats], list[str]]:
    """Whole, closed sections. The file names no unit."""
    lines = enumerate((line.partition("//")[0] for line in text.splitlines()), 1)
    rows = [(number, line) for number, line in lines if line.strip()]
    header = [_numbers(row, 1, place)[0] for row in rows[:_HEADER]] + [0] * _HEADER
    waterlines, stations, deck, keel, aft, forward, flat = map(int, header[:7])
    first = _HEADER + 1 + aft
    if len(rows) != first + stations + forward or min(stations, waterlines) < 2:
        raise InputError(
            f"{place}: this DELFTship table is truncated or damaged: it declares {stations:,} "
            f"stations and {waterlines:,} waterlines, and holds {len(rows):,} lines. Export it "
            "again, with two or more of each."
        )
    zs, *ends = (
        _numbers(row, waterlines, place) for row in rows[_HEADER:first] + rows[first + stations :]
    )
    width = 1 + waterlines + 2 * deck + keel + flat
    table = np.array([_numbers(row, width, place) for row in rows[first : first + stations]])
    table = table[np.argsort(table[:, 0])]
    xs, breadths, rest = table[:, 0], table[:, 1 : 1 + waterlines], table[:, 1 + waterlines :]
    if (np.diff(zs) <= 0).any() or not np.diff(xs).all() or breadths.min() < 0:
        raise InputError(
            f"{place}: the waterlines must rise, the stations differ, and no half-breadth be "
            "negative. Correct the table."
        )
    sections, areas, undrawn, decked = [], [], [], []
    for x, ys, more in zip(xs, breadths, rest, strict=True):
        half = np.column_stack([ys, zs])
        wide = half[ys > 0]
        # A deck with no breadth over a waterline that has one is the export's "none here".
        decked.append(deck and (more[1] > 0 or not ys[-1] or more[0] <= zs[-1]))
        if decked[-1] and more[1] > 0:
            half = np.vstack([half[zs < more[0]], more[1::-1]])
        undrawn.append(0.0)
        if keel and (low := more[2 * deck]) <= (wide if len(wide) else half[-1:])[0, 1]:
            half = half[(half[:, 1] > low) | (half[:, 0] > 0)]
            half = np.vstack([(abs(more[-1]) * flat, low), half])
            undrawn[-1] = 0.0 if flat else _undrawn_area(half)
        areas.append(np.diff(half[:, 1]) @ (half[1:, 0] + half[:-1, 0]))
        port = np.insert(half, 0, x, axis=1)
        sections.append(np.vstack([port, port[::-1] * (1, -1, 1), port[:1]]))
    notes: list[str] = [Message("{place}: read as a DELFTship table of offsets.", place=place)]
    if not all(decked):
        notes.append(Message("Each station has a flat, watertight deck at its highest offset."))
    bays = np.gradient(xs)
    if (lost := bays @ undrawn) > _UNDRAWN * (volume := bays @ areas) > 0:
        doubt = Message(
            "{place}: the bottom runs straight from the keel to the lowest waterline, so up to "
            "{share:.0f}% of the volume may be missing. Export more waterlines near the keel.",
            place=place,
            share=100 * lost / volume,
        )
        notes.append(Doubt("coarse_offsets", doubt, blocking=True))
    if ends and max(xs[0] - np.min(ends), np.max(ends) - xs[-1]) > _OVERHANG * np.ptp(xs):
        doubt = Message(
            "{place}: the waterlines reach beyond the end stations, where the hull was cut off. "
            "Export stations at its very ends.",
            place=place,
        )
        notes.append(Doubt("coarse_offsets", doubt, blocking=True))
    return sections, notes


def _undrawn_area(half: Floats) -> float:
    """What both sides would gain if they ran on down as they do between the next two points."""
    if len(half) < 3:
        return 0.0
    (_, low), (y, z), (next_y, next_z) = half[:3]
    foot = y - (next_y - y) * (z - low) / max(next_z - z, 1e-300)
    return float(np.clip(foot, 0, y) * (z - low))


def _numbers(row: tuple[int, str], count: int, place: str) -> Floats:
    number, line = row
    try:
        values = np.array([float(word) for word in line.replace(",", ".").split()])
    except ValueError:
        values = np.empty(0)
    if len(values) != count or not (np.abs(values) < LARGEST).all():
        raise InputError(
            f"{place}, line {number}: a DELFTship table needs {count:,} number(s) here, and has "
            f"{quoted(line.strip())}. Export it again."
        )
    return values
