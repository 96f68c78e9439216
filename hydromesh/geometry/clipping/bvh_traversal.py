"""Take many planes down a tree together: add up what is wet, and find what each plane crosses."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hydromesh.geometry.clipping.bvh import FAN, Bvh
from hydromesh.geometry.clipping.tetrahedra import LONE_FIRST
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints

# Planes × √triangles at a time. It bounds memory, and keeps the arrays in the processor's cache.
_CHUNK = 3_000
_LONG_RUN = 300  # rows of one plane, which a matrix product adds up sooner
_TURNS = FAN * LONE_FIRST


class Crossed(NamedTuple):
    """Triangles on a waterline, by plane. Their vertices are ordered by `LONE_FIRST`."""

    plane: Ints
    row: Ints  # FAN × its leaf, and its slot
    corners: Floats  # (axis, vertex, triangle)
    heights: Floats  # (vertex, triangle)


def totals(plane: Ints, terms: Floats) -> tuple[Ints, Floats]:
    """The planes, which come in order, and for each the sum of its columns of `terms`."""
    starts = _runs(plane)
    return plane[starts], np.add.reduceat(terms, starts, axis=1)


def descend(bvh: Bvh, roots: Ints, up: Floats, levels: Floats, whole: Floats) -> Iterator[Crossed]:
    """Add to `whole` the sums of the triangles that are mostly wet, and yield the crossed ones."""
    step = max(1, int(_CHUNK / bvh.work_per_plane))
    for start in range(0, len(levels), step):
        part = slice(start, start + step)
        plane, leaf = _to_leaves(bvh, roots[part], up[part], levels[part], whole[part])
        crossed = _in_leaves(bvh, plane, leaf, up[part], levels[part], whole[part])
        if len(crossed.plane):
            yield crossed._replace(plane=crossed.plane + start)


def _to_leaves(
    bvh: Bvh, group: Ints, up: Floats, levels: Floats, whole: Floats
) -> tuple[Ints, Ints]:
    """Add the wet boxes to `whole`; return the (plane, leaf) pairs on a waterline, by plane."""
    reach = np.empty((len(levels), 6, 2))
    reach[:, :3] = up[:, :, None]
    reach[:, 3:] = np.abs(up)[:, :, None] * (-1, 1)
    plane = np.arange(len(levels))
    planes, leaves = [], []
    while len(plane):
        span = bvh.boxes.take(group, axis=0) @ reach.take(plane, axis=0)
        wet = (span < levels.take(plane)[:, None, None]).reshape(-1, 2)
        foot, top = wet[:, 0], wet[:, 1]
        _add(whole, bvh.box_sums, *_slots(foot & top, plane, group))
        plane, row = _slots(foot > top, plane, group)
        group = bvh.children.take(row)
        is_leaf = group < 0
        if is_leaf.any():
            planes.append(plane[is_leaf])
            leaves.append(~group[is_leaf])
            plane, group = plane[~is_leaf], group[~is_leaf]
    if len(planes) == 1:
        return planes[0], leaves[0]
    plane, leaf = np.concatenate([plane, *planes]), np.concatenate([group, *leaves])
    order = np.argsort(plane, kind="stable")
    return plane[order], leaf[order]


def _slots(chosen: np.ndarray, plane: Ints, node: Ints) -> tuple[Ints, Ints]:
    """The plane and the row of each chosen slot."""
    index = np.flatnonzero(chosen)
    pair = index // FAN
    return plane.take(pair), index + (node.take(pair) - pair) * FAN


def _runs(plane: Ints) -> Ints:
    """Where each plane's entries start."""
    changes = np.ones(len(plane), dtype=bool)
    np.not_equal(plane[1:], plane[:-1], out=changes[1:])
    return np.flatnonzero(changes)


def _add(whole: Floats, sums: Floats, plane: Ints, row: Ints) -> None:
    if not len(row):
        return
    starts = _runs(plane)
    if len(row) < _LONG_RUN * len(starts):
        whole[plane[starts]] += np.add.reduceat(sums.take(row, axis=0), starts, axis=0)
        return
    ones = np.ones(len(row))
    for start, stop in pairwise([*starts.tolist(), len(row)]):
        whole[plane[start]] += ones[start:stop] @ sums.take(row[start:stop], axis=0)


def _in_leaves(
    bvh: Bvh, plane: Ints, leaf: Ints, up: Floats, levels: Floats, whole: Floats
) -> Crossed:
    # Term by term and not by a matrix product, so that a vertex gets the very same height in
    # every triangle that shares it. Otherwise an edge in the plane could count twice or never.
    if bvh.stored:
        points = bvh.stored.corners.take(leaf, axis=1)
    else:
        points = bvh.vertices.take(bvh.faces.take(leaf, axis=0), axis=1)
    x, y, z = up.T.take(plane, axis=1)[:, :, None, None]
    heights = points[0] * x
    heights += points[1] * y
    heights += points[2] * z
    heights -= levels.take(plane)[:, None, None]
    wet = np.ascontiguousarray((heights < 0).transpose(1, 0, 2)).reshape(3, -1)
    mostly = (wet[0] & wet[1]) | (wet[2] & (wet[0] | wet[1]))
    points = points.reshape(3, -1)
    if bvh.stored:
        _add(whole, bvh.stored.sums, *_slots(mostly, plane, leaf))
    elif mostly.any():
        index = np.flatnonzero(mostly)
        pair = index // FAN
        corners = points.take(index + 2 * FAN * pair + _TURNS[:, :1], axis=1)
        planes, sums = totals(plane.take(pair), bvh.sums_of(corners))
        whole[planes] += sums.T

    lone = wet ^ mostly
    index = np.flatnonzero(lone[0] | lone[1] | lone[2])
    pair = index // FAN
    slot, leaf = index - pair * FAN, leaf.take(pair)
    a, b, c = wet.view(np.uint8).take(index, axis=1)
    first = a + 2 * b + 4 * c
    order = _TURNS.take(first, axis=1) + (index + 2 * FAN * pair)
    return Crossed(
        plane.take(pair), leaf * FAN + slot, points.take(order, axis=1), heights.take(order)
    )
