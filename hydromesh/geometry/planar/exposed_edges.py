"""The boundary of many overlapping triangles: what is left of each edge outside all of them.

Each edge meets the triangles near it, the largest first, and most are gone after a few. So the
time hardly grows with the depth of the heap, as it does where every crossing is found.
"""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hydromesh.geometry.mesh.topology import ranks_within, run_starts
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints, blocks

Words = NDArray[np.uint64]

_GROWTH = 2  # in the number of triangles that a piece meets at a time
_PIECES = 8192  # at a time, so that the arrays stay in the processor's cache
_PAIRS = 1 << 18  # of piece and triangle, likewise
_STEPS = 32_000  # across the view, for boxes of 15 bits a side
_GUARDS = np.uint64(0x8000_8000_8000_8000)
_NEXT = np.array([1, 2, 0])
_SHORTEST = 1e-10  # of a piece: the rounding between two triangles that abut


class _Grid(NamedTuple):
    """For each cell, the triangles within half a cell of it, the largest first."""

    origin: Floats
    cell: float
    rows: int
    scale: float  # steps to the metre
    starts: Ints
    triangles: Ints
    boxes: Words  # of those triangles

    def lists(self, ends: Floats) -> tuple[Ints, Ints]:
        """Where the triangles start and stop that pieces no longer than a cell may meet."""
        column, row = (((ends[:, 0] + ends[:, 1]) / 2 - self.origin) / self.cell).astype(np.int64)
        cell = column * self.rows + row
        return self.starts.take(cell), self.starts.take(cell + 1)

    def boxes_of(self, ends: Floats) -> Words:
        a, b = ((ends - self.origin[:, None]) * self.scale).transpose(1, 0, 2)
        return _packed(np.minimum(a, b), _STEPS + 1 - np.maximum(a, b))


def exposed_edges(corners: Floats, edges: Floats, compiled: bool = False) -> Floats:
    """The stretches of `edges` that no triangle holds, as (stretch, end, axis).

    `corners` is (axis, corner, triangle), anticlockwise, and `edges` is (axis, end, edge). An edge
    may share its ends with triangles, but must not otherwise run along a side of one.
    """
    if not edges.size:
        return np.empty((0, 2, 2))
    kernel = import_module("hydromesh.geometry.planar.numba_edges") if compiled else None
    lengths = np.abs(edges[:, 1] - edges[:, 0]).max(axis=0)
    grid = _grid(corners, lengths.mean(), kernel.list_in_cells if kernel else _list_in_cells)
    by_row = np.ascontiguousarray(corners.T) if kernel else None
    counts = (lengths / grid.cell).astype(np.int64) + 1
    edge, rank = np.repeat(np.arange(len(counts)), counts), ranks_within(counts)
    found = []
    for block in blocks(len(edge), _PIECES):
        whole = edges.take(edge[block], axis=2)
        span = (rank[block] + np.array([[0], [1]])) / counts.take(edge[block])
        if kernel:
            ends = _along(whole, span)
            job = (whole, span, grid.boxes_of(ends), *grid.lists(ends), _GUARDS, _SHORTEST)
            piece, *limits = kernel.uncovered(by_row, grid.triangles, grid.boxes, *job)
            span = np.array(limits)
        else:
            piece, span = _uncovered(corners, grid, whole, span)
        found.append(_along(whole.take(piece, axis=2), span))
    return np.concatenate(found, axis=2).T


def _along(edges: Floats, span: Floats) -> Floats:
    return edges[:, :1] + (edges[:, 1:] - edges[:, :1]) * span


def _grid(corners: Floats, length: float, listing: Callable[..., tuple[Ints, Ints]]) -> _Grid:
    low, high = corners.min(axis=1), corners.max(axis=1)
    origin = low.min(axis=1, keepdims=True)
    low, high = low - origin, high - origin
    count, size, whole = low.shape[1], high - low, high.max(axis=1)
    # The least cell that lists a triangle about 12 times, and cuts an edge in about 3.
    girth, area = size.sum(), size[0] @ size[1]
    cell = (girth + np.sqrt(girth**2 + 8 * count * area)) / (8 * count)
    cell = max(cell, length / 2, np.sqrt(whole.prod() / count / 2), whole.max() / count)
    first = np.maximum(low / cell - 0.501, 0).astype(np.int64)
    last = (high / cell + 1.501).astype(np.int64)
    columns, rows = (whole / cell + 2).astype(np.int64).tolist()
    (x1, x2), (y1, y2) = corners[:, 1:] - corners[:, :1]
    starts, triangles = listing(first, last, np.argsort(x2 * y1 - x1 * y2), columns, rows)
    scale = _STEPS / whole.max()
    boxes = _packed(high * scale + 1, _STEPS + 2 - low * scale) | _GUARDS
    return _Grid(origin, cell, rows, scale, starts, triangles, boxes.take(triangles))


def _list_in_cells(
    first: Ints, last: Ints, order: Ints, columns: int, rows: int
) -> tuple[Ints, Ints]:
    across, up = (last - first).take(order, axis=1)
    # A key is a cell and a triangle's place in the order: first for each column, then each cell.
    keys = (first[0] * rows + first[1]).take(order) << 32 | np.arange(len(order))
    keys = np.repeat(keys, across) + ranks_within(across) * (rows << 32)
    up = np.repeat(up, across)
    keys = np.repeat(keys - (up.cumsum() - up << 32), up)
    keys += np.arange(0, len(keys) << 32, 1 << 32)
    keys.sort()
    starts = np.append(0, np.bincount(keys >> 32, minlength=columns * rows).cumsum())
    return starts, order.take(keys & 0xFFFFFFFF)


def _packed(first: Floats, second: Floats) -> Words:
    """Four numbers to a word, so that one subtraction compares two boxes."""
    words = np.empty((first.shape[1], 4), dtype=np.uint16)
    words[:, 0], words[:, 1], words[:, 2], words[:, 3] = *first, *second
    return words.view(np.uint64)[:, 0]


def _uncovered(corners: Floats, grid: _Grid, edges: Floats, span: Floats) -> tuple[Ints, Floats]:
    """What is left of a span of each edge: whose it is, and its own span."""
    cursor, stop = grid.lists(_along(edges, span))
    piece, batch = np.arange(len(stop)), 4
    owners, spans = [piece[:0]], [span[:, :0]]
    while len(piece):
        boxes = grid.boxes_of(_along(edges.take(piece, axis=2), span))
        left = np.minimum((stop - cursor).take(piece), batch)
        stretch = np.repeat(np.arange(len(piece)), left)
        entry = (cursor.take(piece) - left.cumsum() + left).take(stretch) + np.arange(len(stretch))
        near = np.flatnonzero((grid.boxes.take(entry) - boxes.take(stretch)) & _GUARDS == _GUARDS)
        stretch, triangle = stretch.take(near), grid.triangles.take(entry.take(near))
        inside = _inside(corners, triangle, edges, piece.take(stretch))
        stretch, span = _subtract(span, stretch, inside)
        piece, cursor = piece.take(stretch), cursor + batch
        done = (cursor >= stop).take(piece)
        owners.append(piece[done])
        spans.append(span.compress(done, axis=1))
        piece, span = piece[~done], span.compress(~done, axis=1)
        batch = max(1, min(_GROWTH * batch, _PAIRS // max(len(piece), 1)))
    return np.concatenate(owners), np.concatenate(spans, axis=1)


def _inside(corners: Floats, triangle: Ints, edges: Floats, edge: Ints) -> Floats:
    """Where each edge enters and leaves its triangle. NaN where it is one of the sides."""
    result = np.empty((2, len(edge)))
    for block in blocks(len(edge), 2048):
        x, y = corners.take(triangle[block], axis=2)
        (x0, x1), (y0, y1) = edges.take(edge[block], axis=2)
        dx, dy = x.take(_NEXT, axis=0) - x, y.take(_NEXT, axis=0) - y
        # In this form, an end that is a corner is at no distance at all from both its sides.
        first, last = dx * (y0 - y) - dy * (x0 - x), dx * (y1 - y) - dy * (x1 - x)
        fall = first - last
        with np.errstate(divide="ignore", invalid="ignore"):
            at = first / fall
        far = np.copysign(np.inf, -fall)
        result[0, block] = np.minimum(at, far).max(axis=0)
        result[1, block] = np.maximum(at, far).min(axis=0)
    return result


def _subtract(span: Floats, stretch: Ints, inside: Floats) -> tuple[Ints, Floats]:
    """What is left of each span: whose it is, and its own span."""
    low, high = span.take(stretch, axis=1)
    # Most triangles take off an end of the span, or the whole of it. Those need no sorting.
    enter, leave = inside
    span = span.copy()
    ends = np.flatnonzero((enter <= low) & (leave > low))
    np.maximum.at(span[0], stretch.take(ends), leave.take(ends))
    ends = np.flatnonzero((leave >= high) & (enter < high))
    np.minimum.at(span[1], stretch.take(ends), enter.take(ends))
    low, high = span.take(stretch, axis=1)
    enter, leave = np.maximum(enter, low), np.minimum(leave, high)
    hit = np.flatnonzero(enter < leave)
    stretch = stretch.take(hit)
    is_whole = span[1] - span[0] > _SHORTEST
    is_whole[stretch] = False
    whole, cut = np.flatnonzero(is_whole), stretch[run_starts(stretch)]
    # The others are laid along one line, where each gap runs from a leaving to an entering.
    begins = np.sort(np.append(2.0 * cut + span[0].take(cut), 2.0 * stretch + leave.take(hit)))
    stops = np.sort(np.append(2.0 * cut + span[1].take(cut), 2.0 * stretch + enter.take(hit)))
    gaps = np.flatnonzero(stops - begins > _SHORTEST)
    left = np.array([begins.take(gaps), stops.take(gaps)])
    owner = (left[0] / 2).astype(np.int64)
    return np.append(whole, owner), np.hstack([span.take(whole, axis=1), left - 2.0 * owner])
