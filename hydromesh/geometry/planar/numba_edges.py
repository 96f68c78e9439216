"""`exposed_edges` as compiled loops."""

import numpy as np
from numba import uint64

from hydromesh.geometry.clipping.compiling import compiled
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints


@compiled
def list_in_cells(
    first: Ints, last: Ints, order: Ints, columns: int, rows: int
) -> tuple[Ints, Ints]:
    """Where each cell's triangles start, and those triangles in the given order."""
    starts = np.zeros(columns * rows + 2, dtype=np.int64)
    for t in range(len(order)):
        for column in range(first[0, t], last[0, t]):
            for row in range(first[1, t], last[1, t]):
                starts[uint64(column * rows + row + 2)] += 1
    starts = starts.cumsum()
    triangles = np.empty(starts[-1], dtype=np.int64)
    for t in order:
        for column in range(first[0, t], last[0, t]):
            for row in range(first[1, t], last[1, t]):
                cell = uint64(column * rows + row + 1)
                triangles[uint64(starts[cell])] = t
                starts[cell] += 1
    return starts[:-1], triangles


@compiled
def uncovered(
    corners: Floats,
    triangles: Ints,
    boxes: Ints,
    edges: Floats,
    span: Floats,
    piece_boxes: Ints,
    cursor: Ints,
    stop: Ints,
    guards: int,
    shortest: float,
) -> tuple[Ints, Floats, Floats]:
    """What is left of each span: whose it is, and its two ends. `corners` has a row a triangle."""
    most = (stop - cursor).max() + 2
    now, then = np.empty(2 * most), np.empty(2 * most)  # the spans so far, as pairs
    owner, starts, ends = [0][:0], [0.0][:0], [0.0][:0]  # empty lists whose type Numba can tell
    for piece in range(len(stop)):
        x0, x1 = edges[0, 0, piece], edges[0, 1, piece]
        y0, y1 = edges[1, 0, piece], edges[1, 1, piece]
        now[0], now[1], used, box = span[0, piece], span[1, piece], 2, piece_boxes[piece]
        for entry in range(cursor[piece], stop[piece]):
            if (boxes[uint64(entry)] - box) & guards != guards:
                continue
            t = uint64(triangles[uint64(entry)])
            enter, leave, outside = now[0], now[used - 1], False
            for k in range(3):
                x, y = corners[t, k, 0], corners[t, k, 1]
                dx, dy = corners[t, (k + 1) % 3, 0] - x, corners[t, (k + 1) % 3, 1] - y
                first, last = dx * (y0 - y) - dy * (x0 - x), dx * (y1 - y) - dy * (x1 - x)
                at = first / (first - last)
                outside |= (first <= 0) & (last <= 0)
                enter = max(enter, at if first < last else 0.0)
                leave = min(leave, at if first > last else 1.0)
            if outside or enter >= leave:
                continue
            kept = 0
            for i in range(0, used, 2):
                low, high = now[uint64(i)], now[uint64(i + 1)]
                then[uint64(kept)], then[uint64(kept + 1)] = low, min(high, enter)
                kept += 2 * (min(high, enter) - low > shortest)
                then[uint64(kept)], then[uint64(kept + 1)] = max(low, leave), high
                kept += 2 * (high - max(low, leave) > shortest)
            for i in range(kept):
                now[uint64(i)] = then[uint64(i)]
            used = kept
            if not used:
                break
        for i in range(0, used, 2):
            owner.append(piece)
            starts.append(now[i])
            ends.append(now[i + 1])
    return np.array(owner), np.array(starts), np.array(ends)
