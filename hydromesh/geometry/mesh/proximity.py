"""Which boxes meet which, without trying every pair."""

from collections.abc import Iterator

import numpy as np

from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints

_BATCH = 200_000  # pairs tried at a time, to bound memory


def boxes_around(points: Floats, margin: float = 0.0) -> Floats:
    """Shape (n, k, 3) to (n, 2, 3): the least and greatest corner of each group of points."""
    return np.stack([points.min(axis=1) - margin, points.max(axis=1) + margin], axis=1)


def meeting_boxes(first: Floats, second: Floats) -> Iterator[tuple[Ints, Ints]]:
    """Batches of indices into `first` and `second` whose boxes touch or overlap."""
    if not len(first) or not len(second):
        return
    order = _kd_order(second.mean(axis=1))
    levels = [second[order]]
    while len(levels[-1]) > 16:
        starts = np.arange(0, len(levels[-1]), 2)
        low = np.minimum.reduceat(levels[-1][:, 0], starts)
        levels.append(np.stack([low, np.maximum.reduceat(levels[-1][:, 1], starts)], axis=1))
    top = len(levels[-1])
    work = [(len(levels) - 1, *np.divmod(np.arange(len(first) * top), top))]
    while work:
        depth, query, node = work.pop()
        if len(query) > _BATCH:
            half = len(query) // 2
            work += [(depth, query[:half], node[:half]), (depth, query[half:], node[half:])]
            continue
        a, b = first[query], levels[depth][node]
        meet = ((a[:, 0] <= b[:, 1]) & (b[:, 0] <= a[:, 1])).all(axis=1)
        query, node = query[meet], node[meet]
        if depth == 0:
            yield query, order[node]
        elif len(query):
            children = (2 * node[:, None] + [0, 1]).ravel()
            real = children < len(levels[depth - 1])
            work.append((depth - 1, np.repeat(query, 2)[real], children[real]))


def _kd_order(centres: Floats) -> Ints:
    """An order in which each aligned run of 2, 4, 8 … is one side of a cut across its length."""
    order = np.arange(len(centres))
    for level in range((len(centres) - 1).bit_length(), 2, -1):
        points, run = centres[order], np.arange(len(order)) >> level
        starts = np.arange(0, len(order), 1 << level)
        spans = np.maximum.reduceat(points, starts) - np.minimum.reduceat(points, starts)
        along = points[np.arange(len(order)), spans.argmax(axis=1)[run]]
        order = order[np.lexsort((along, run))]
    return order
