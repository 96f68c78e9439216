"""The plane cut's kernel in NumPy."""

import numpy as np

from hydromesh.geometry.clipping.bvh import Bvh
from hydromesh.geometry.clipping.bvh_traversal import descend, totals
from hydromesh.geometry.clipping.tetrahedra import SUMS, corner_terms
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints


def sum_below(bvh: Bvh, roots: Ints, frames: Floats, levels: Floats) -> tuple[Floats, Floats]:
    """The sums of the triangles that are mostly wet, and what the cut corners add or take."""
    whole, corners = np.zeros((len(levels), SUMS)), np.zeros((11, len(levels)))
    level_axes = np.ascontiguousarray(frames.reshape(-1, 9).T[:6])
    for crossed in descend(bvh, roots, frames[:, 2], levels, whole):
        (x, y, z), axes = crossed.corners, level_axes.take(crossed.plane, axis=1)
        u = x * axes[0] + y * axes[1] + z * axes[2]
        v = x * axes[3] + y * axes[4] + z * axes[5]
        if bvh.stored:
            area = bvh.stored.sums.take(crossed.row * SUMS + SUMS - 1)
        else:
            (ax, bx), (ay, by), (az, bz) = x[1:] - x[0], y[1:] - y[0], z[1:] - z[0]
            nx, ny, nz = ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx
            area = np.sqrt(nx * nx + ny * ny + nz * nz) / 2
        terms = np.empty((11, len(area)))
        corner_terms(np.array([u, v, crossed.heights]), terms, area)
        planes, sums = totals(crossed.plane, terms)
        corners[:, planes] = sums
    return whole, corners
