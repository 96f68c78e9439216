"""Plane regions from directed edges, filled by manifold3d."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from hydromesh.geometry.mesh.topology import ranks_within
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints, blocks

Region = Any  # a manifold3d.CrossSection; + unites and − subtracts
# Regions are held in these units to the metre, since manifold3d may round them to 1e-8.
_SCALE = 4096.0
_PAIRS = 4_000_000  # of box and edge at a time, at the worst


class Loops(NamedTuple):
    corners: Ints  # the numbers of their points, one loop after another
    runs: list[slice]  # of each loop among those


def fill(points: Floats, start: Ints, end: Ints) -> Region:
    """All that edges from `points[start]` to `points[end]` wind round anticlockwise.

    As many edges must reach each point as leave it.
    """
    return fill_loops(points, join_edges(start, end))


def join_edges(start: Ints, end: Ints, by_edge: bool = False) -> Loops:
    """The closed loops that those edges make, by the numbers of their starts or their own."""
    before = np.empty(len(start), dtype=np.int64)
    before[stable_order(start)] = stable_order(end)
    # Each edge finds its loop's first and the steps back to it, looking twice as far each time.
    found, step = np.arange(len(start)) << 32, 1
    while ((further := found.take(before) + step) < found).any():
        found, before, step = np.minimum(found, further), before.take(before), 2 * step
    counts = np.bincount(found >> 32)
    stops, order = counts.cumsum(), np.empty_like(found)
    order[(stops - counts).take(found >> 32) + (found & 0xFFFFFFFF)] = np.arange(len(start))
    runs = [slice(a, b) for a, b in pairwise([0, *stops[counts > 0].tolist()]) if b - a > 2]
    return Loops(order if by_edge else start.take(order), runs)


def stable_order(keys: Ints) -> Ints:
    """As argsort, for keys from 0 up. A plain sort is several times as quick, where both fit."""
    bits = len(keys).bit_length()
    if bits < 9 or int(keys.max()).bit_length() + bits > 63:
        return keys.argsort(kind="stable")
    return np.sort(keys.astype(np.int64) << bits | np.arange(len(keys))) & (1 << bits) - 1


def fill_loops(points: Floats, loops: Loops, behind: Region | None = None) -> Region:
    """All that loops through the points wind round anticlockwise, and the region behind them."""
    import manifold3d

    corners = points.take(loops.corners, axis=0) * _SCALE
    others = [] if behind is None else behind.to_polygons()
    return manifold3d.CrossSection([corners[run] for run in loops.runs] + others)


def fill_triangles(corners: Floats) -> Region:
    """The union of anticlockwise triangles, as (triangle, corner, axis)."""
    import manifold3d

    return manifold3d.CrossSection(list(np.ascontiguousarray(corners * _SCALE)))


def without_cracks(region: Region, width: float) -> Region:
    """With cracks of about that width closed, and no corner that stands out by less."""
    from manifold3d import JoinType

    wider = region.offset(width * _SCALE, JoinType.Miter, 100)
    return wider.offset(-width * _SCALE, JoinType.Miter, 100).simplify(width * _SCALE)


def rings(region: Region) -> list[Floats]:
    """The boundary in metres: outer rings anticlockwise and holes clockwise, none closed."""
    return [np.asarray(ring) / _SCALE for ring in region.to_polygons()]


def boundary_edges(region: Region) -> Floats:
    """The edges of its rings, as (edge, end, axis)."""
    return boundaries([region])[0]


def boundaries(regions: Sequence[Region]) -> list[Floats]:
    """The same for each of many regions."""
    each = [region.to_polygons() for region in regions]
    loops = [loop for some in each for loop in some]
    ends = [part for loop in loops for part in (loop[1:], loop[:1])]
    edges = np.empty((sum(map(len, loops)), 2, 2))
    if loops:
        edges[:, 0], edges[:, 1] = np.concatenate(loops), np.concatenate(ends)
        edges /= _SCALE
    stops = accumulate((sum(map(len, some)) for some in each), initial=0)
    return [edges[a:b] for a, b in pairwise(stops)]


def to_shapely(region: Region, shift: Floats | float = 0.0) -> Any:
    """The region as a valid polygon or multipolygon, moved by `shift`."""
    import shapely

    polygons = []
    for piece in region.decompose():
        loops = [shapely.linearrings(ring + shift) for ring in rings(piece)]
        loops.sort(key=lambda loop: -shapely.Polygon(loop).area)
        polygons += [shapely.Polygon(loops[0], loops[1:])] if loops else []
    whole = polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)
    if whole.is_valid:
        return whole
    return shapely.make_valid(whole, method="structure", keep_collapsed=False)


def holds_boxes(region: Region, low: Floats, high: Floats) -> Bools:
    """Which boxes, given by corners as (axis, box), lie inside and clear of the boundary."""
    (x0, y0), (x1, y1) = np.ascontiguousarray(boundary_edges(region).transpose(1, 2, 0))
    left, right = np.minimum(x0, x1), np.maximum(x0, x1)
    bottom, top, turn = np.minimum(y0, y1), np.maximum(y0, y1), np.sign(x1 - x0)
    slope = (y1 - y0) / np.where(turn == 0, 1, x1 - x0)
    by_left = np.argsort(left)
    lefts, order = left.take(by_left), np.argsort(low[0])
    held = np.empty(len(order), dtype=bool)
    for block in blocks(len(order), 1 + _PAIRS // (1 + len(left))):
        boxes = order[block]
        (west, south), (east, north) = low.take(boxes, axis=1), high.take(boxes, axis=1)
        # The edges that pass over or under a box's left side tell whether it starts inside.
        edge, box = _pairs(west.searchsorted(left), west.searchsorted(right))
        rate, start = slope.take(edge), west.take(box)
        y = y0.take(edge) + rate * (start - x0.take(edge))
        floor = south.take(box)
        inside = np.bincount(box, turn.take(edge) * (y < floor), len(boxes)) > 0
        last = y + rate * (np.minimum(east.take(box), right.take(edge)) - start)
        inside[box[(np.maximum(y, last) >= floor) & (np.minimum(y, last) <= north.take(box))]] = (
            False
        )
        # The other edges that could touch it start within its width.
        some = np.flatnonzero(inside)
        box, edge = _pairs(lefts.searchsorted(west[some]), lefts.searchsorted(east[some], "right"))
        box, edge = some.take(box), by_left.take(edge)
        inside[
            box[(top.take(edge) >= south.take(box)) & (bottom.take(edge) <= north.take(box))]
        ] = False
        held[boxes] = inside
    return held


def _pairs(first: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """Each range's number, with each of its members."""
    counts = stop - first
    owner = np.arange(len(counts)).repeat(counts)
    return owner, first.take(owner) + ranks_within(counts)
