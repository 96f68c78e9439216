"""Constrained Delaunay triangles of a polygon.

shapely gives up early on a long strip, and leaves triangles that span half a cylinder.
"""

import manifold3d
import numpy as np
import shapely

from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints
from hydromesh.readers.acis.errors import MeshingError


def delaunay_triangles(polygon: shapely.Polygon) -> Floats:
    """Anticlockwise triangles, shape (n, 3, 2), that use every point of the polygon."""
    outlines = shapely.get_rings(shapely.orient_polygons(polygon))
    rings = [shapely.get_coordinates(ring)[:-1] for ring in outlines]
    points = np.concatenate(rings)
    corners = np.array(manifold3d.triangulate(rings, allow_convex=False), dtype=np.int64)
    return points[flip_to_delaunay(points, corners)]


def flip_to_delaunay(points: Floats, corners: Ints, obtuse: float = 0.0) -> Ints:
    """Bring anticlockwise triangles to Delaunay, wherever they have an angle above `obtuse`."""
    places, corners = points @ [1, 1j], corners.copy()
    for _ in range(len(points) + 100):
        if not _flip(places, corners, obtuse):
            return corners
    raise MeshingError("a face could not be divided")


def _flip(points: np.ndarray, corners: Ints, obtuse: float) -> bool:
    """Flip, in place, diagonals whose opposite angles exceed 180°; False if there were none."""
    start, end, apex = (np.roll(corners, -turn, axis=1).ravel() for turn in range(3))
    keys = np.minimum(start, end) * len(points) + np.maximum(start, end)
    order = np.argsort(keys)
    shared = np.flatnonzero(np.diff(keys[order]) == 0)
    one, other = order[shared], order[shared + 1]
    angles = np.abs(np.angle((points[end] - points[apex]) * (points[start] - points[apex]).conj()))
    excess = (angles[one] + angles[other] - np.pi) * (
        np.maximum(angles[one], angles[other]) > obtuse
    )
    worst = np.argsort(-excess)[: np.count_nonzero(excess > 1e-7)]
    one, other = one[worst], other[worst]
    # A triangle takes part in one flip at a time: its worst.
    rank = np.arange(len(worst))
    first = np.full(len(corners), len(worst))
    np.minimum.at(first, np.concatenate([one, other]) // 3, np.tile(rank, 2))
    chosen = (first[one // 3] == rank) & (first[other // 3] == rank)
    one, other = one[chosen], other[chosen]
    corners[one // 3] = np.column_stack([apex[one], start[one], apex[other]])
    corners[other // 3] = np.column_stack([apex[other], end[one], apex[one]])
    return bool(len(worst))
