"""Take many planes down a tree together: add up what is wet, and find what each plane crosses."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hydromesh.geometry.clipping.bvh import FAN, Bvh
from hydromesh.geometry.clipping.tetrahedra import LONE_FIRST, is_crossed, is_mostly_wet
from hydromesh.geometry.mesh.topology import run_starts
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints

# Planes × √triangles at a time. It bounds memory, and keeps the arrays in the processor's cache.
_CHUNK = 2_500
_LONG_RUN = 300  # rows of one plane, which a matrix product adds up sooner
_ALL_VERTICES = 6  # of which the heights cost as much as that of one picked corner
_TURNS = FAN * LONE_FIRST


class Crossed(NamedTuple):
    """Triangles on a waterline, by plane. Their vertices are ordered by `LONE_FIRST`."""

    plane: Ints
    row: Ints  # FAN × its leaf, and its slot
    corners: Floats  # (axis, vertex, triangle)
    heights: Floats  # (vertex, triangle)


def totals(plane: Ints, terms: Floats) -> tuple[Ints, Floats]:
    """The planes, which come in order, and for each the sum of its columns of `terms`."""
    starts = np.flatnonzero(run_starts(plane))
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
    if bvh.wide_level is not None:
        rows = slice(FAN * bvh.wide_level.start, FAN * bvh.wide_level.stop)
        span = reach.transpose(2, 0, 1).reshape(-1, 6) @ bvh.boxes.reshape(-1, 6)[rows].T
        foot, top = span.reshape(2, len(levels), -1) < levels[:, None]
        whole += (foot & top) @ bvh.box_sums[rows]
        plane, row = np.divmod(np.flatnonzero(foot > top), foot.shape[1])
        group = bvh.children[rows].take(row)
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


def _add(whole: Floats, sums: Floats, plane: Ints, row: Ints) -> None:
    if not len(row):
        return
    starts = np.flatnonzero(run_starts(plane))
    if len(row) < _LONG_RUN * len(starts):
        whole[plane[starts]] += np.add.reduceat(sums.take(row, axis=0), starts, axis=0)
        return
    ones = np.ones(len(row))
    for start, stop in pairwise([*starts.tolist(), len(row)]):
        whole[plane[start]] += ones[start:stop] @ sums.take(row[start:stop], axis=0)


def _in_leaves(
    bvh: Bvh, plane: Ints, leaf: Ints, up: Floats, levels: Floats, whole: Floats
) -> Crossed:
    corners = bvh.faces.reshape(-1, 3 * FAN).take(leaf, axis=0)
    heights = _heights(bvh.vertices, corners, plane, up)
    # The flags of a leaf's first corners make one word, and so do those of the others.
    a, b, c = (heights < levels.take(plane)[:, None]).view(np.uint64).T
    bits = (a + (b << 1) + (c << 2)).view(np.uint8)
    mostly = is_mostly_wet(bits)
    if bvh.face_sums is not None:
        _add(whole, bvh.face_sums, *_slots(mostly, plane, leaf))
    elif mostly.any():
        index = np.flatnonzero(mostly)
        pair = index // FAN
        points = bvh.vertices.take(corners.take(index + 2 * FAN * pair + _TURNS[:, :1]), axis=1)
        planes, sums = totals(plane.take(pair), bvh.sums_of(points))
        whole[planes] += sums.T

    index = np.flatnonzero(is_crossed(bits))
    pair = index // FAN
    plane, row = plane.take(pair), index + (leaf.take(pair) - pair) * FAN
    order = _TURNS.take(bits.take(index), axis=1) + (index + 2 * FAN * pair)
    points = bvh.vertices.take(corners.take(order), axis=1)
    return Crossed(plane, row, points, heights.take(order) - levels.take(plane))


def _heights(vertices: Floats, corners: np.ndarray, plane: Ints, up: Floats) -> Floats:
    """Of each row of corners, along its plane's `up`.

    A vertex must get the very same height in every triangle that shares it, or an edge in the
    plane could count twice or never. So a matrix product may see each vertex only once.
    """
    count = vertices.shape[1]
    if count * len(up) < _ALL_VERTICES * corners.size:
        return (up @ vertices).take(corners + (plane * count)[:, None])
    x, y, z = vertices.take(corners, axis=1) * up.T.take(plane, axis=1)[:, :, None]
    return x + y + z
