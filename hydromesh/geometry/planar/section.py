"""A closed mesh cut by a plane, for drawings."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Mesh
from hydromesh.geometry.planar.region import Region, fill, to_shapely


def section(mesh: Mesh, origin: ArrayLike, u: ArrayLike, v: ArrayLike) -> Any:
    """Shapely geometry of the cut, in coordinates along orthonormal `u` and `v` from `origin`.

    Faces that lie in the plane belong to the cut. It is empty where the plane misses the mesh.
    """
    axes = np.array([u, v], dtype=float)
    normal = np.cross(*axes)
    offset = mesh.centre - np.asarray(origin, dtype=float)
    local = mesh.vertices - mesh.centre
    flat, height = local @ axes.T, (local + offset) @ normal
    height[np.abs(height) < 1e-9 * max(mesh.size.max(), 1.0)] = 0
    # Vertices on the plane count first as below it and then as above it, so every loop closes.
    region = _cut(mesh, flat, height, height > 0)
    if not height.all():
        region += _cut(mesh, flat, height, height >= 0)
    return to_shapely(region, axes @ offset)


def _cut(mesh: Mesh, flat: Floats, height: Floats, above: Bools) -> Region:
    sides = above[mesh.faces]
    faces = mesh.faces[sides.any(axis=1) & ~sides.all(axis=1)].astype(np.int64)
    ahead = np.roll(faces, -1, axis=1)
    falls, rises = above[faces] & ~above[ahead], ~above[faces] & above[ahead]
    tops, feet = np.append(faces[falls], ahead[rises]), np.append(ahead[falls], faces[rises])
    keys, crossing = np.unique(tops * len(flat) + feet, return_inverse=True)
    top, foot = np.divmod(keys, len(flat))
    share = height[top] / (height[top] - height[foot])
    points = flat[top] + share[:, None] * (flat[foot] - flat[top])
    return fill(points, crossing[: len(faces)], crossing[len(faces) :])
