"""Object coordinate systems and the placing of blocks. Matrices multiply rows from the right."""

from typing import Any

import numpy as np
from ezdxf.math import OCS

from hydromesh.geometry.mesh.triangle_mesh import Floats


def object_axes(entity: Any) -> Floats:
    """The entity's own X, Y and Z in the coordinates around it, as rows."""
    system = OCS(entity.dxf.extrusion)
    return np.array([system.ux.xyz, system.uy.xyz, system.uz.xyz])


def grid_of(insert: Any) -> tuple[int, int]:
    """Columns and rows. Copies with no spacing lie on each other and count once."""
    dxf = insert.dxf
    return (
        max(dxf.column_count, 1) if dxf.column_spacing else 1,
        max(dxf.row_count, 1) if dxf.row_spacing else 1,
    )


def placements(insert: Any, base_point: Any) -> tuple[Floats, Floats]:
    """The matrix of a block reference, and the shift of each copy, with rows running fastest."""
    dxf, axes = insert.dxf, object_axes(insert)
    cos, sin = np.cos(np.radians(dxf.rotation)), np.sin(np.radians(dxf.rotation))
    turn = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    turn[np.abs(turn) < 1e-15] = 0  # right angles stay exact
    matrix = np.diag([dxf.xscale, dxf.yscale, dxf.zscale]) @ turn @ axes
    # An array's spacing turns with the block but is not scaled.
    cells = np.indices(grid_of(insert)).reshape(2, -1).T * (dxf.column_spacing, dxf.row_spacing)
    origin = np.array(tuple(dxf.get("insert", (0, 0, 0)))) @ axes
    return matrix, origin - np.array(tuple(base_point)) @ matrix + cells @ (turn @ axes)[:2]
