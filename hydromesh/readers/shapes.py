"""A geometry file as a hull, a solid, loose surfaces or flat outlines, always in metres."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from hydromesh.errors import InputError
from hydromesh.geometry.hull.assemble import hull_from_solids
from hydromesh.geometry.hull.model import Hull
from hydromesh.geometry.mesh.booleans import union
from hydromesh.geometry.mesh.triangle_mesh import Floats, Mesh
from hydromesh.geometry.repair.open_mesh import OpenMeshError
from hydromesh.geometry.repair.watertight import repair, weld_loose
from hydromesh.readers import placing
from hydromesh.readers.formats import file_format, read_file
from hydromesh.readers.options import ShapeOptions
from hydromesh.readers.reading import Parsed
from hydromesh.units import parse_quantity

if TYPE_CHECKING:
    from shapely import Polygon

__all__ = [
    "OpenMeshError",
    "ShapeOptions",
    "load_hull",
    "load_outlines",
    "load_solid",
    "load_surfaces",
    "read_hull",
]

FilePath = str | os.PathLike[str]


def read_hull(
    path: FilePath,
    *,
    units: str | None = None,
    layer: str | Sequence[str] = (),
    handle: str | Sequence[str] = (),
    axes: str | None = None,
    mirror: bool = False,
    extrude: str | None = None,
    sections: bool = False,
    stations: Sequence[float | str] | Mapping[str, float | str] | None = None,
    move: Sequence[float | str] | None = None,
    baseline: float | str | None = None,
    scale: float | str | None = None,
    close: bool = False,
    smooth: bool = False,
) -> Hull:
    """Read a DXF, STL, OBJ, PLY, STEP or IGES file, or a table of offsets, as a hull.

    The hull's `notes` give the units and every repair. What cannot be made watertight without
    guessing raises `InputError`.
    """
    options = ShapeOptions(
        units, layer, handle, axes, mirror, extrude, sections, stations, move, scale, close, smooth
    )
    return load_hull(path, options, baseline)


def load_hull(
    path: FilePath,
    options: ShapeOptions,
    baseline: float | str | None = None,
    parsed: Parsed | None = None,
) -> Hull:
    """The watertight envelope of what the file holds."""
    level = None if baseline is None else parse_quantity(baseline, "length")
    placed = placing.place_file(_as_path(path), options, parsed)
    solids, repairs = repair(placed.surfaces, str(path), options.close)
    hull = hull_from_solids(solids, level)
    notes = (*placed.notes, *repairs, *hull.notes)
    return replace(hull, units=placed.units, notes=notes, entities=placed.entities)


def load_solid(
    path: FilePath, options: ShapeOptions, parsed: Parsed | None = None
) -> tuple[Mesh, tuple[str, ...]]:
    """The material as drawn: overlaps count once, and voids are left out."""
    placed = placing.place_file(_as_path(path), options, parsed)
    solids, repairs = repair(placed.surfaces, str(path), options.close)
    return union([solid.material for solid in solids]), (*placed.notes, *repairs)


def load_surfaces(
    path: FilePath, options: ShapeOptions, parsed: Parsed | None = None
) -> tuple[Floats, tuple[str, ...]]:
    """Triangles, shape (n, 3, 3), that may be open or doubled."""
    placed = placing.place_file(_as_path(path), options, parsed)
    drawn = np.concatenate([surface.triangles for surface in placed.surfaces])
    triangles, repairs = weld_loose(drawn, str(path))
    return triangles, (*placed.notes, *repairs)


def load_outlines(
    path: FilePath, options: ShapeOptions, parsed: Parsed | None = None
) -> tuple[list["Polygon"], tuple[str, ...]]:
    """The closed outlines of a drawing, in its own X and Y. `move` shifts them by dx and dy."""
    from shapely.affinity import translate

    from hydromesh.geometry.planar.outlines import find_outlines

    file = _as_path(path)
    if options.axes or options.mirror or options.sweep or options.sections:
        raise InputError(
            f"{path}: flat outlines take only units, layer, handle and move. Leave the rest out."
        )
    reading = read_file(file, file_format(file), options, want_curves=True, parsed=parsed)
    units, scale, notes = placing.settle_units(reading, options, file)
    curves = placing.scaled_curves(reading, scale, file)
    outlines, found = find_outlines(curves, str(path))
    corners = [np.reshape(outline.bounds, (2, 2)) for outline in outlines]
    placing.require_likely_size(corners, units, options, file)
    if options.move:
        outlines = [translate(outline, *options.move[:2]) for outline in outlines]
    return outlines, (*notes, *reading.notes, *found)


def _as_path(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{path!r} is not the path of a file. Give it as text or as a Path.")
    return Path(path)
