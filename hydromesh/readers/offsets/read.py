"""A table of offsets: CSV, TSV, XLSX or XLS."""

import os
import re
from dataclasses import replace

import numpy as np

from hydromesh import input_limits
from hydromesh.errors import InputError
from hydromesh.geometry.mesh.drawn import Curve
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.numerals import feet_inches_eighths, in_decimals
from hydromesh.readers.offsets.delftship import (
    as_plain_points,
    is_delftship_table,
    read_delftship_table,
)
from hydromesh.readers.offsets.grid import find_grid, names_axes, read_grid
from hydromesh.readers.offsets.named_lines import find_named_lines
from hydromesh.readers.offsets.named_sections import read_named_lines
from hydromesh.readers.offsets.points import (
    HALF_BREADTHS,
    find_point_columns,
    read_points,
    unheaded_columns,
)
from hydromesh.readers.offsets.remarks import doubt_full_breadths, note_scale
from hydromesh.readers.reading import Reading
from hydromesh.readers.tables.headings import unit_size
from hydromesh.readers.tables.read import read_table
from hydromesh.readers.tables.sheet import Cell, Row, Worksheet
from hydromesh.readers.text import decode_text, read_bytes
from hydromesh.readers.weights.columns import has_header

_MOST_UNLIKE = 200  # length to breadth and the like; metres beside millimetres go past it
_SHEET_NAME = re.compile(r"(?i)offset|\blines|breadth|aufma|ординат")
_FRACTION = re.compile(r"[-\d ]{0,12}(/\d\d?|[¼½¾⅛⅜⅝⅞])")
_RESULTS = re.compile(r"(?i)bonjean|area|volume|moment|hydrostat|simpson|\b(kn|gz)\b")


def read_offsets(path: str | os.PathLike[str], forward: int = 0) -> Reading:
    """The stations as curves. Those of a grid of half-breadths come whole, with both sides.

    `forward` is the axis along the hull in a list of points: 0, 1 or 2 for x, y or z.
    """
    sheet, notes = read_table(path, None, _likeness, "Hide the others, or save one as CSV.")
    if is_delftship_table(sheet):  # its decimal commas and short rows defeat a table's reader
        text, _ = decode_text(read_bytes(path, input_limits.TABLE_FILE_BYTES), sheet.place)
        sections, found = read_delftship_table(text, sheet.place)
        reading = _as_reading(sheet, sections, None, found)
    else:
        reading = _read_sheet(sheet, forward)
    return replace(reading, notes=(*notes, *reading.notes))


def _read_sheet(sheet: Worksheet, forward: int = 0) -> Reading:
    sheet, halves = _spelt_out(sheet), False
    sheet = as_plain_points(sheet)
    if columns := find_point_columns(sheet) or unheaded_columns(sheet):
        sections, units, found = read_points(sheet, columns, forward)
        halves = columns.half_breadths
    elif lines := find_named_lines(sheet):
        sections, units, found = read_named_lines(sheet, lines)
        halves = True
    elif grid := find_grid(sheet):
        sections, units, found = read_grid(sheet, grid)
    else:
        raise InputError(
            f"{sheet.place}: no table of offsets was found. Give rows under the headings x, y, z; "
            "or a grid of half-breadths with x\\z in its corner, each station's x below that "
            "and each waterline's z to the right."
        )
    if not columns:
        found, forward = found + doubt_full_breadths(sheet), 0
    return _as_reading(sheet, sections, units, found + note_scale(sheet), forward, halves)


def _as_reading(
    sheet: Worksheet,
    sections: list[Floats],
    units: str | None,
    found: list[str],
    forward: int = 0,
    halves: bool = False,
) -> Reading:
    _require_hull(sections, sheet, forward)
    size = unit_size(units or "m", "length") or 1.0
    layer = HALF_BREADTHS if halves else "offsets"
    curves = tuple(
        Curve(points / size, layer, f"offsets at {'xyz'[forward]} = {points[0, forward] / size:g}")
        for points in sections
    )
    return Reading(curves=curves, units=units, notes=tuple(found))


def _spelt_out(sheet: Worksheet) -> Worksheet:
    """Here, where every figure is a length, 9 1/2 is 9.5. Among eighths, 20-6 is 20-6-0."""
    texts = {cell for row in sheet.rows for cell in row.cells if isinstance(cell, str)}
    full: dict[str, Cell] = {
        text: float(value)
        for text in texts
        if _FRACTION.fullmatch(text) and re.fullmatch(r"-?\d+\.\d+", value := in_decimals(text))
    }
    short = [text for text in texts if re.fullmatch(r"\d+-\d+", text)]
    if short and any(feet_inches_eighths(text) is not None for text in texts):
        full |= {text: f"{text}-0" for text in short}
    if not full:
        return sheet
    rows = (Row(r.number, tuple(full.get(str(c), c) for c in r.cells)) for r in sheet.rows)
    return replace(sheet, rows=tuple(rows))


def _likeness(sheet: Worksheet) -> int:
    """Any block of numbers passes for a grid, so a sheet that says what it holds comes first."""
    # A table of weights has x, y and z as well.
    if has_header(sheet):
        return 0
    try:
        readable = bool(_read_sheet(sheet).curves)
    except InputError:
        readable = False
    grid, headed = find_grid(sheet), find_point_columns(sheet)
    if not (readable or grid or headed or unheaded_columns(sheet)):
        return 0
    # Sectional areas are by station and waterline too.
    titles = " ".join(row.words for row in sheet.rows[: grid.start]) if grid else ""
    if _SHEET_NAME.search(sheet.name):
        return 6 + readable
    if not headed and _RESULTS.search(f"{sheet.name} {titles}"):
        return 1
    labelled = headed or (grid and names_axes(sheet, grid)) or (readable and not grid)
    return (4 if labelled else 2) + readable


def _require_hull(sections: list[Floats], sheet: Worksheet, forward: int) -> None:
    if len(sections) < 2:
        raise InputError(f"{sheet.place}: a hull needs offsets at two stations or more. Add them.")
    length, breadth, depth = spans = np.ptp(np.vstack(sections), axis=0)
    if spans.min() > 0 and (
        spans.max() > _MOST_UNLIKE * spans.min() or max(spans) > 20 * spans[forward]
    ):
        raise InputError(
            f"{sheet.place}: the offsets span {length:g} in x, {breadth:g} in y and {depth:g} in "
            'z, so their units seem to differ. Give each its unit, as in "x (m)" and "y (mm)".'
        )
