"""The plane cut's kernel in NumPy."""

import numpy as np

from hydromesh.geometry.clipping.bvh import Bvh
from hydromesh.geometry.clipping.bvh_traversal import descend, totals
from hydromesh.geometry.clipping.tetrahedra import SUMS, corner_terms, tetrahedron_sums
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints


def sum_below(bvh: Bvh, roots: Ints, frames: Floats, levels: Floats) -> tuple[Floats, Floats]:
    """The sums of the triangles that are mostly wet, and what the cut corners add or take."""
    whole, corners = np.zeros((len(levels), SUMS)), np.zeros((11, len(levels)))
    level_axes = frames.transpose(1, 2, 0)[:2].copy()
    for crossed in descend(bvh, roots, frames[:, 2], levels, whole):
        placed = np.empty_like(crossed.corners)
        axes = level_axes.take(crossed.plane, axis=2)
        np.einsum("ait,ivt->avt", axes, crossed.corners, out=placed[:2])
        placed[2] = crossed.heights
        sign = np.where(crossed.heights[0] < 0, 1.0, -1.0)
        if bvh.face_sums is not None:
            own = bvh.face_sums.take(crossed.row, axis=0).T
            tetrahedra = own[0] * sign
        else:
            own = tetrahedron_sums(crossed.corners)
            tetrahedra = own[0]  # the order of the corners has given it its sign
        terms = np.empty((11, len(sign)))
        corner_terms(placed, tetrahedra, own[-1] * sign, terms)
        planes, sums = totals(crossed.plane, terms)
        corners[:, planes] = sums
    return whole, corners
