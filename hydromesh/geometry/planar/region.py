"""Plane regions from directed edges, filled by manifold3d."""

from typing import Any

import numpy as np

from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints

Region = Any  # a manifold3d.CrossSection; + unites and − subtracts
# Regions are held in these units to the metre, since manifold3d may round them to 1e-8.
_SCALE = 4096.0


def fill(points: Floats, start: Ints, end: Ints) -> Region:
    """All that edges from `points[start]` to `points[end]` wind round anticlockwise.

    As many edges must reach each point as leave it.
    """
    import manifold3d

    following = np.empty(len(start), dtype=np.int64)
    following[np.argsort(end, kind="stable")] = np.argsort(start, kind="stable")
    order, stops = _cycles(following.tolist())
    corners = points[start[order]] * _SCALE
    loops = [corners[a:b] for a, b in zip([0, *stops], stops, strict=False) if b - a > 2]
    return manifold3d.CrossSection(loops)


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


def holds_boxes(region: Region, low: Floats, high: Floats, cells: int = 128) -> Bools:
    """Which boxes, given by rows of corners, surely lie inside. One near the boundary may not."""
    import shapely

    if region.is_empty():
        return np.zeros(len(low), dtype=bool)
    shape = to_shapely(region)
    corner, far = np.reshape(shape.bounds, (2, 2))
    step = (far - corner) / cells
    # A cell lies inside when its centre is more than half its diagonal from the boundary.
    core = shape.buffer(-0.6 * np.hypot(*step))
    shapely.prepare(core)
    x, y = (corner + step * (np.arange(cells)[:, None] + 0.5)).T
    outside = np.pad(~shapely.contains_xy(core, x[:, None], y), 1, constant_values=True)
    total = np.pad(outside.cumsum(axis=0).cumsum(axis=1), (1, 0))
    (i, j), (k, m) = (
        np.clip((side - corner) // step + 1, 0, cells + 1).astype(int).T for side in (low, high)
    )
    return total[k + 1, m + 1] - total[i, m + 1] - total[k + 1, j] + total[i, j] == 0
