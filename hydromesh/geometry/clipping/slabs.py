"""Cut triangles by many parallel planes. Triangles come as (axis, corner, triangle).

Slab k lies below plane k, and what lies in a plane belongs to the slab above it.
"""

import numpy as np

from hydromesh.geometry.mesh.topology import ranks_within
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints


def slice_triangles(corners: Floats, along: Floats, planes: Floats) -> tuple[Floats, Ints, Ints]:
    """The pieces, each facing as its triangle does, with the slab and the triangle of each.

    `along` is how far each corner lies along the planes' normal, and `planes` ascend.
    """
    first = np.searchsorted(planes, along.min(axis=0), side="right")
    is_cut = np.searchsorted(planes, along.max(axis=0), side="left") > first
    whole, cut = np.flatnonzero(~is_cut), np.flatnonzero(is_cut)
    points, s, is_even = _in_order(corners.take(cut, axis=2), along.take(cut, axis=1))
    # Each is two wedges, from its outer corners to the line across through its middle one.
    across = points[:, 0] + (s[1] - s[0]) / (s[2] - s[0]) * (points[:, 2] - points[:, 0])
    index = np.flatnonzero(s[1:] > s[:-1])
    end = index >= len(cut)
    wedge = index - end * len(cut)
    tip = index + end * len(cut)
    apex, start, base = points.reshape(3, -1).take(tip, axis=1), s.take(tip), s[1].take(wedge)
    is_left, sides = is_even.take(wedge) != end, np.hstack([across, points[:, 1]])
    left = sides.take(wedge + is_left * len(cut), axis=1) - apex
    right = sides.take(wedge + ~is_left * len(cut), axis=1) - apex

    low = np.searchsorted(planes, np.minimum(start, base), side="right")
    counts = np.searchsorted(planes, np.maximum(start, base), side="left") - low + 1
    slab, bounds = low.repeat(counts) + ranks_within(counts), np.r_[-np.inf, planes, np.inf]
    start, run = start.repeat(counts), (base - start).repeat(counts)
    one, other = (((it.take(slab) - start) / run).clip(0, 1) for it in (bounds, bounds[1:]))
    near, far = np.minimum(one, other), np.maximum(one, other)
    apex, left, right = np.array([apex, left, right]).repeat(counts, axis=2)
    # A piece is two triangles, but for the tip of its wedge.
    wide, stop = np.flatnonzero(near > 0), len(whole) + len(slab)
    pieces = np.empty((3, 3, stop + len(wide)))
    pieces[:, :, : len(whole)] = corners.take(whole, axis=2)
    outer, inner = pieces[:, :, len(whole) : stop], pieces[:, :, stop:]
    for corner, (share, side) in enumerate([(near, left), (far, left), (far, right)]):
        np.add(apex, share * side, out=outer[:, corner])
    inner[:, 0], inner[:, 1] = outer[:, 0].take(wide, axis=1), outer[:, 2].take(wide, axis=1)
    inner[:, 2] = (apex + near * right).take(wide, axis=1)
    source = cut[wedge].repeat(counts)
    return (
        pieces,
        np.concatenate([first[whole], slab, slab[wide]]),
        np.concatenate([whole, source, source[wide]]),
    )


def section_caps(corners: Floats, along: Floats, planes: Floats) -> tuple[Floats, Ints]:
    """Triangles that close the part of a closed surface below each plane, and the plane of each.

    They fan out from one point, so some overlap with opposite signs. Integrals do not mind.
    """
    points, s, is_even = _in_order(corners, along)
    low = np.searchsorted(planes, s[0], side="right")
    counts = np.searchsorted(planes, s[2], side="right") - low
    face = np.repeat(np.arange(len(counts)), counts)
    plane = low[face] + ranks_within(counts)

    def crossing(start: Ints | int, end: Ints | int) -> Floats:
        share = (planes[plane] - s[start, face]) / (s[end, face] - s[start, face])
        return points[:, start, face] + share * (points[:, end, face] - points[:, start, face])

    short = (planes[plane] > s[1, face]).astype(np.int64)
    p, q, hubs = crossing(0, 2), crossing(short, short + 1), np.zeros((3, len(planes)))
    hubs[:, plane] = p
    ends = np.where(is_even[face], p, q), np.where(is_even[face], q, p)
    return np.stack([hubs[:, plane], *ends], axis=1), plane


def _in_order(corners: Floats, along: Floats) -> tuple[Floats, Floats, Bools]:
    """With their corners sorted, and whether those still run the same way round."""
    order = along.argsort(axis=0)
    index, turn = order * along.shape[1] + np.arange(along.shape[1]), order[1] - order[0]
    return corners.reshape(3, -1).take(index, axis=1), along.take(index), (turn == 1) | (turn == -2)
