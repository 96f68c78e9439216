"""Catmull-Clark subdivision, with creases that hold for a number of levels."""

from collections.abc import Mapping, Sequence

import numpy as np

from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints


def subdivide(
    points: Floats,
    faces: Sequence[Sequence[int]],
    creases: Mapping[tuple[int, int], float],
    levels: int,
) -> Floats:
    """Quadrilaterals, shape (n, 4, 3), after one or more levels. Open edges are creases."""
    corners = np.concatenate([np.asarray(face, dtype=np.int64) for face in faces])
    sizes = np.array([len(face) for face in faces])
    ahead = corners[_next_corner(sizes)]
    # Each corner carries the crease of the edge that leaves it.
    pairs = zip(corners.tolist(), ahead.tolist(), strict=True)
    held = np.array([creases.get((a, b)) or creases.get((b, a), 0) for a, b in pairs], dtype=float)
    origin = points[corners[0]]
    points = points - origin
    for _ in range(levels):
        points, corners, held = _one_level(points, corners, sizes, held)
        sizes = np.full(len(corners) // 4, 4)
    return points[corners.reshape(-1, 4)] + origin


def _next_corner(sizes: Ints) -> Ints:
    ends = np.cumsum(sizes)
    following = np.arange(1, ends[-1] + 1)
    following[ends - 1] = ends - sizes
    return following


def _one_level(
    points: Floats, corners: Ints, sizes: Ints, held: Floats
) -> tuple[Floats, Ints, Floats]:
    count, following = len(points), _next_corner(sizes)
    face = np.repeat(np.arange(len(sizes)), sizes)
    ends = np.sort([corners, corners[following]], axis=0)
    keys, edge, uses = np.unique(ends[0] * count + ends[1], return_inverse=True, return_counts=True)
    ends = np.stack(np.divmod(keys, count))
    sharp = uses != 2
    sharp[edge[held > 0]] = True

    centres = _means(face, points[corners], len(sizes))[0]
    middles = points[ends].mean(axis=0)
    beside = _means(edge, centres[face], len(keys))[0]
    on_edges = np.where(sharp[:, None], middles, (middles + beside) / 2)

    of_faces = _means(corners, centres[face], count)[0]
    of_edges, valence = _means(ends.ravel(), np.tile(middles, (2, 1)), count)
    of_creases, creased = _means(ends[:, sharp].ravel(), np.tile(middles[sharp], (2, 1)), count)
    moved = (of_faces + 2 * of_edges + (valence - 3) * points) / np.maximum(valence, 1)
    moved = np.where(creased == 2, (points + of_creases) / 2, moved)
    moved = np.where((creased > 2) | (creased == valence), points, moved)

    before = np.argsort(following)
    quads = [corners, count + edge, count + len(keys) + face, count + edge[before]]
    none = np.zeros(len(held))
    return (
        np.concatenate([moved, on_edges, centres]),
        np.column_stack(quads).ravel(),
        np.column_stack([held - 1, none, none, held[before] - 1]).ravel(),
    )


def _means(group: Ints, values: Floats, count: int) -> tuple[Floats, Ints]:
    """The mean of the values in each group, and a column of how many each has."""
    members = np.bincount(group, minlength=count)[:, None]
    sums = np.column_stack([np.bincount(group, column, count) for column in values.T])
    return sums / np.maximum(members, 1), members
