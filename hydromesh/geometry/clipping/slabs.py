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
    points, s, is_even = _in_order(corners[:, :, cut], along[:, cut])
    # Each is two wedges, from its outer corners to the line across through its middle one.
    across = points[:, 0] + (s[1] - s[0]) / (s[2] - s[0]) * (points[:, 2] - points[:, 0])
    end, wedge = np.nonzero(np.diff(s, axis=0) > 0)
    apex, start, base = points[:, 2 * end, wedge], s[2 * end, wedge], s[1, wedge]
    is_left = is_even[wedge] == (end == 0)
    left = np.where(is_left, points[:, 1, wedge], across[:, wedge]) - apex
    right = np.where(is_left, across[:, wedge], points[:, 1, wedge]) - apex

    low = np.searchsorted(planes, np.minimum(start, base), side="right")
    counts = np.searchsorted(planes, np.maximum(start, base), side="left") - low + 1
    row = np.repeat(np.arange(len(counts)), counts)
    slab = low[row] + ranks_within(counts)
    limits = np.concatenate([[-np.inf], planes, [np.inf]])[[slab, slab + 1]]
    shares = ((limits - start[row]) / (base - start)[row]).clip(0, 1)
    near, far = shares.min(axis=0), shares.max(axis=0)
    apex, left, right = (it.take(row, axis=1) for it in (apex, left, right))
    near_left, far_right = apex + near * left, apex + far * right
    outer = np.stack([near_left, apex + far * left, far_right], axis=1)
    wide = np.flatnonzero(near > 0)
    inner = np.stack([near_left, far_right, apex + near * right], axis=1).take(wide, axis=2)
    source = cut[wedge][row]
    return (
        np.concatenate([corners.take(whole, axis=2), outer, inner], axis=2),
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
    order, face = along.argsort(axis=0), np.arange(along.shape[1])
    return corners[:, order, face], along[order, face], (order[1] - order[0]) % 3 == 1
