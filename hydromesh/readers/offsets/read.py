"""A table of offsets: CSV, TSV, XLSX or XLS."""

import os
import re
from dataclasses import replace

import numpy as np

from hydromesh.errors import InputError
from hydromesh.geometry.mesh.drawn import Curve
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.readers.offsets.grid import find_grid, names_axes, read_grid
from hydromesh.readers.offsets.points import (
    HALF_BREADTHS,
    find_point_columns,
    read_points,
    unheaded_columns,
)
from hydromesh.readers.reading import Reading
from hydromesh.readers.tables.headings import unit_size
from hydromesh.readers.tables.read import read_table
from hydromesh.readers.tables.sheet import Worksheet
from hydromesh.readers.weights.columns import has_header

_MOST_UNLIKE = 200  # length to breadth and the like; metres beside millimetres go past it
_SHEET_NAME = re.compile(r"(?i)offset|lines|breadth|aufma|ординат")


def read_offsets(path: str | os.PathLike[str]) -> Reading:
    """The stations as curves. Those of a grid of half-breadths come whole, with both sides."""
    sheet, notes = read_table(path, None, _likeness, "Hide the others, or save one as CSV.")
    reading = _read_sheet(sheet)
    return replace(reading, notes=(*notes, *reading.notes))


def _read_sheet(sheet: Worksheet) -> Reading:
    if columns := find_point_columns(sheet) or unheaded_columns(sheet):
        sections, units, found = read_points(sheet, columns)
    elif grid := find_grid(sheet):
        sections, units, found = read_grid(sheet, grid)
    else:
        raise InputError(
            f"{sheet.place}: no table of offsets was found. Give rows under the headings x, y, z; "
            "or a grid of half-breadths with x\\z in its corner, each station's x below that "
            "and each waterline's z to the right."
        )
    _require_hull(sections, sheet)
    size = unit_size(units or "m", "length") or 1.0
    layer = HALF_BREADTHS if columns and columns.half_breadths else "offsets"
    curves = tuple(
        Curve(points / size, layer, f"offsets at x = {points[0, 0] / size:g}")
        for points in sections
    )
    return Reading(curves=curves, units=units, notes=tuple(found))


def _likeness(sheet: Worksheet) -> int:
    """Any block of numbers passes for a grid, so a sheet that says what it holds comes first."""
    points, grid = find_point_columns(sheet), find_grid(sheet)
    # A table of weights has x, y and z as well.
    if has_header(sheet) or not (points or grid or unheaded_columns(sheet)):
        return 0
    if points or _SHEET_NAME.search(sheet.name) or (grid and names_axes(sheet, grid)):
        return 3
    try:
        _read_sheet(sheet)
    except InputError:
        return 1
    return 2


def _require_hull(sections: list[Floats], sheet: Worksheet) -> None:
    if len(sections) < 2:
        raise InputError(f"{sheet.place}: a hull needs offsets at two stations or more. Add them.")
    length, breadth, depth = spans = np.ptp(np.vstack(sections), axis=0)
    if spans.min() > 0 and (spans.max() > _MOST_UNLIKE * spans.min() or max(spans) > 20 * length):
        raise InputError(
            f"{sheet.place}: the offsets span {length:g} in x, {breadth:g} in y and {depth:g} in "
            'z, so their units seem to differ. Give each its unit, as in "x (m)" and "y (mm)".'
        )
