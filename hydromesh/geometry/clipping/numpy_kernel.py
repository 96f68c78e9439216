"""The plane cut's kernel in NumPy."""

import numpy as np

from hydromesh.geometry.clipping.bvh import SUMS, Bvh
from hydromesh.geometry.clipping.bvh_traversal import descend, totals
from hydromesh.geometry.clipping.flat_scan import SmallMesh, scan
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints

_FEW_BODIES = 3
_REPAYS_A_SCAN = 40  # planes through one of many bodies


def sum_below(bvh: Bvh, roots: Ints, frames: Floats, levels: Floats) -> tuple[Floats, Floats]:
    """The sums of the triangles that are mostly wet, and what the cut corners add or take."""
    # Freeing one large block teaches glibc to keep the memory of our many temporary arrays, and
    # not to fetch it from the system again for each. That saves a quarter of the time.
    np.empty(1 << 24, dtype=np.uint8)
    if len(bvh.roots) == len(bvh.small) == 1:
        return _by_scan(bvh.small[bvh.roots[0]], frames, levels)
    planes = np.bincount(roots)
    used = np.flatnonzero(planes).tolist()
    least = _REPAYS_A_SCAN if len(used) > _FEW_BODIES else 1
    scanned = [root for root in used if root in bvh.small and planes[root] >= least]
    if not scanned:
        return _by_tree(bvh, roots, frames, levels)
    whole, corners = np.empty((len(levels), SUMS)), np.empty((11, len(levels)))
    for root in scanned:
        own = np.flatnonzero(roots == root)
        whole[own], corners[:, own] = _by_scan(bvh.small[root], frames[own], levels[own])
    if len(scanned) < len(used):
        rest = np.flatnonzero(~np.isin(roots, scanned))
        whole[rest], corners[:, rest] = _by_tree(bvh, roots[rest], frames[rest], levels[rest])
    return whole, corners


def _by_scan(mesh: SmallMesh, frames: Floats, levels: Floats) -> tuple[Floats, Floats]:
    whole, corners = np.empty((len(levels), SUMS)), np.zeros((11, len(levels)))
    for plane, (u, v, heights), area in scan(mesh, frames, levels, whole):
        planes, sums = totals(plane, _corner_terms(u, v, heights, area))
        corners[:, planes] = sums
    return whole, corners


def _by_tree(bvh: Bvh, roots: Ints, frames: Floats, levels: Floats) -> tuple[Floats, Floats]:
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
        planes, sums = totals(crossed.plane, _corner_terms(u, v, crossed.heights, area))
        corners[:, planes] = sums
    return whole, corners


def _corner_terms(u: Floats, v: Floats, h: Floats, area: Floats) -> Floats:
    """The rows of a cut, undivided, for triangles whose first vertex is alone on its side.

    A wet corner is added and a dry one taken away. Its edge on the plane gives the
    waterplane's moments by Green's theorem.
    """
    t = h[0] / (h[0] - h[1:])
    u1, u2 = u[0] + t * (u[1:] - u[0])
    v1, v2 = v[0] + t * (v[1:] - v[0])
    sign = np.where(h[0] < 0, 1.0, -1.0)
    su, sv = u1 + u2, v1 + v2
    terms = np.empty((11, len(area)))
    cross = np.multiply(u2 * v1 - u1 * v2, sign, out=terms[4])
    volume = np.multiply(-h[0], cross, out=terms[0])
    np.multiply(volume, u[0] + su, out=terms[1])
    np.multiply(volume, v[0] + sv, out=terms[2])
    np.multiply(volume, h[0], out=terms[3])
    np.multiply(cross, su, out=terms[5])
    np.multiply(cross, sv, out=terms[6])
    np.multiply(cross, su * su - u1 * u2, out=terms[7])
    np.multiply(cross, sv * sv - v1 * v2, out=terms[8])
    np.multiply(cross, su * sv + u1 * v1 + u2 * v2, out=terms[9])
    np.multiply(sign * area, t[0] * t[1], out=terms[10])
    return terms
