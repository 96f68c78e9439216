"""Plane regions from directed edges, filled by manifold3d."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from hydromesh.geometry.mesh.topology import ranks_within
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints

Region = Any  # a manifold3d.CrossSection; + unites and − subtracts
# Regions are held in these units to the metre, since manifold3d may round them to 1e-8.
_SCALE = 4096.0


class Loops(NamedTuple):
    corners: Ints  # the numbers of their points, one loop after another
    runs: list[slice]  # of each loop among those


def fill(points: Floats, start: Ints, end: Ints) -> Region:
    """All that edges from `points[start]` to `points[end]` wind round anticlockwise.

    As many edges must reach each point as leave it.
    """
    return fill_loops(points, join_edges(start, end))


def join_edges(start: Ints, end: Ints) -> Loops:
    """The closed loops that those edges make."""
    following = np.empty(len(start), dtype=np.int64)
    following[np.argsort(end, kind="stable")] = np.argsort(start, kind="stable")
    order, stops = _cycles(following.tolist())
    return Loops(start[order], [slice(a, b) for a, b in pairwise([0, *stops]) if b - a > 2])


def fill_loops(points: Floats, loops: Loops) -> Region:
    """All that loops through the points wind round anticlockwise."""
    import manifold3d

    corners = points.take(loops.corners, axis=0) * _SCALE
    return manifold3d.CrossSection([corners[run] for run in loops.runs])


def fill_triangles(corners: Floats) -> Region:
    """The union of anticlockwise triangles, as (triangle, corner, axis)."""
    import manifold3d

    return manifold3d.CrossSection(list(np.ascontiguousarray(corners * _SCALE)))


def without_cracks(region: Region, width: float) -> Region:
    """With cracks of about that width closed, and no corner that stands out by less."""
    from manifold3d import JoinType

    wider = region.offset(width * _SCALE, JoinType.Miter, 100)
    return wider.offset(-width * _SCALE, JoinType.Miter, 100).simplify(width * _SCALE)


def _cycles(following: list[int]) -> tuple[list[int], list[int]]:
    order: list[int] = []
    stops: list[int] = []
    for first in range(len(following)):
        here = first
        while following[here] >= 0:
            order.append(here)
            following[here], here = -1, following[here]
        if order and (not stops or stops[-1] < len(order)):
            stops.append(len(order))
    return order, stops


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


def holds_boxes(region: Region, low: Floats, high: Floats, cells: int = 256) -> Bools:
    """Which boxes, given by rows of corners, surely lie inside. One near the boundary may not."""
    if region.is_empty():
        return np.zeros(len(low), dtype=bool)
    edges = boundary_edges(region)
    corner = edges[:, 0].min(axis=0)
    scale = (cells - 4) / np.ptp(edges[:, 0], axis=0)  # with a margin of two cells all round
    total = np.zeros((cells + 1, cells + 1), dtype=np.int32)
    outside = ~_cells_inside((edges - corner) * scale + 2, cells)
    total[1:, 1:] = outside.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)
    (i, j), (k, m) = (
        ((side.T - corner[:, None]) * scale[:, None] + 2).clip(0, cells - 1).astype(np.int64)
        for side in (low, high)
    )
    i, k, m = i * (cells + 1), (k + 1) * (cells + 1), m + 1
    return total.take(k + m) + total.take(i + j) == total.take(i + m) + total.take(k + j)


def _cells_inside(edges: Floats, cells: int) -> Bools:
    """The unit cells that the edges wind round and do not touch."""
    start, step = edges[:, 0], edges[:, 1] - edges[:, 0]
    counts = np.abs(step).max(axis=1).astype(np.int64) * 2 + 2
    edge = np.repeat(np.arange(len(counts)), counts)
    # Cut so short that each piece stays within the four cells at its ends' rows and columns.
    a = start[edge] + step[edge] * (ranks_within(counts) / counts[edge])[:, None]
    b = np.roll(a, -1, axis=0)
    b[counts.cumsum() - 1] = edges[:, 1]
    (i, j), (k, m) = a.T.astype(np.int64), b.T.astype(np.int64)
    turns = np.bincount(np.maximum(i, k) * cells + j, k - i, cells**2).reshape(cells, cells)
    inside = turns.cumsum(axis=1) > 0
    inside[i, j] = inside[i, m] = inside[k, j] = inside[k, m] = False
    return inside
