"""The decks in plan, and the part of them that lies farthest toward a bearing."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hydromesh.design.items import Deck
from hydromesh.geometry.mesh.triangle_mesh import Floats

_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)  # on [0, 1]; exact for cubics


class DeckPlan:
    """A `side` is a row of unit vectors in plan, and a `line` a distance along each of them."""

    def __init__(self, decks: Sequence[Deck]) -> None:
        import shapely

        # Decks at one height may overlap, and the overlap is one floor.
        self.levels = {
            z: shapely.orient_polygons(shapely.union_all([it.plan for it in decks if it.z == z]))
            for z in sorted({it.z for it in decks}, reverse=True)
        }
        self.area = float(sum(plan.area for plan in self.levels.values()))
        self.corners = {
            z: shapely.get_coordinates(plan.convex_hull)[:-1] for z, plan in self.levels.items()
        }
        self._origin = next(iter(self.corners.values())).mean(axis=0)
        rings = [
            (shapely.get_coordinates(ring) - self._origin, z)
            for z, plan in self.levels.items()
            for ring in shapely.get_rings(shapely.get_parts(plan))
        ]
        self._start = np.vstack([points[:-1] for points, _ in rings])
        self._end = np.vstack([points[1:] for points, _ in rings])
        self._z = np.concatenate([np.full(len(points) - 1, z) for points, z in rings])

    def extent(self, side: Floats) -> tuple[Floats, Floats]:
        """The nearest and the farthest line that touches a deck."""
        along = side @ (self._start + self._origin).T
        return along.min(axis=1), along.max(axis=1)

    def beyond(self, side: Floats, line: Floats) -> tuple[Floats, Floats]:
        """The area of deck past each line, and its centroid (x, y, z), by Green's theorem."""
        across, line = side[:, ::-1] * (-1, 1), (line - side @ self._origin)[:, None]
        s0, s1, u0, u1 = (
            way @ ends.T for way in (side, across) for ends in (self._start, self._end)
        )
        start, slope = np.maximum(s0, line), (u1 - u0) / np.where(s1 == s0, 1, s1 - s0)
        run = np.maximum(s1, line) - start
        s = start + _GAUSS[:, None, None] * run
        u = np.clip(u0 + slope * (s - s0), np.minimum(u0, u1), np.maximum(u0, u1))
        strips = -u * run / 2
        area = strips.sum(axis=(0, 2))
        s, u, z = (
            (strips * it).sum(axis=(0, 2)) / np.maximum(area, 1e-300) for it in (s, u / 2, self._z)
        )
        return area, np.column_stack([self._origin + s[:, None] * side + u[:, None] * across, z])

    def line_for(self, side: Floats, area: float) -> Floats:
        """The line with so much deck past it; or the near edge, if there is no more."""
        low, high = self.extent(side)
        for _ in range(40):
            middle = (low + high) / 2
            is_enough = self.beyond(side, middle)[0] >= area
            low, high = np.where(is_enough, middle, low), np.where(is_enough, high, middle)
        return low

    def farthest(self, side: Floats, area: float) -> Floats:
        """The centroid of so much deck, taken from the far edge."""
        return self.beyond(side, self.line_for(side, area))[1]

    def outlines(self, side: Floats, area: float) -> list[Any]:
        """That part of each level toward one side, as shapely geometry."""
        import shapely

        (line,), reach = self.line_for(side[None], area), 4 * np.abs(self._start).max()
        foot, across = self._origin + (line - side @ self._origin) * side, side[::-1] * (-1, 1)
        corners = [
            foot + reach * (a * side + b * across) for a, b in ((0, -1), (1, -1), (1, 1), (0, 1))
        ]
        return [plan & shapely.Polygon(corners) for plan in self.levels.values()]
