"""A table of offsets: CSV, TSV or XLSX."""

import os

import numpy as np

from hydromesh.errors import InputError
from hydromesh.geometry.mesh.drawn import Curve
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.readers.offsets.grid import find_grid, read_grid
from hydromesh.readers.offsets.points import find_point_columns, read_points, unheaded_columns
from hydromesh.readers.reading import Reading
from hydromesh.readers.tables.headings import unit_size
from hydromesh.readers.tables.read import read_table
from hydromesh.readers.tables.sheet import Worksheet
from hydromesh.readers.weights.columns import has_header

_MOST_UNLIKE = 200  # length to breadth and the like; metres beside millimetres go past it


def read_offsets(path: str | os.PathLike[str]) -> Reading:
    """The stations as curves. Those of a grid of half-breadths come whole, with both sides."""
    sheet, notes = read_table(path, None, _has_offsets, "Hide the others, or save one as CSV.")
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
    curves = tuple(
        Curve(points / size, "offsets", f"offsets at x = {points[0, 0] / size:g}")
        for points in sections
    )
    return Reading(curves=curves, units=units, notes=(*notes, *found))


def _has_offsets(sheet: Worksheet) -> bool:
    # A table of weights has x, y and z as well.
    return not has_header(sheet) and bool(
        find_point_columns(sheet) or unheaded_columns(sheet) or find_grid(sheet)
    )


def _require_hull(sections: list[Floats], sheet: Worksheet) -> None:
    if len(sections) < 2:
        raise InputError(f"{sheet.place}: a hull needs offsets at two stations or more. Add them.")
    length, breadth, depth = spans = np.ptp(np.vstack(sections), axis=0)
    if spans.min() > 0 and (spans.max() > _MOST_UNLIKE * spans.min() or max(spans) > 20 * length):
        raise InputError(
            f"{sheet.place}: the offsets span {length:g} in x, {breadth:g} in y and {depth:g} in "
            'z, so their units seem to differ. Give each its unit, as in "x (m)" and "y (mm)".'
        )
