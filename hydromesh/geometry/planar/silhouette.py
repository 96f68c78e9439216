"""The outline of triangles seen along a direction, overlaps once."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.geometry.mesh.topology import index_corners
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints, Mesh, blocks
from hydromesh.geometry.planar.contours import Contours
from hydromesh.geometry.planar.region import (
    Loops,
    Region,
    fill_loops,
    holds_boxes,
    join_edges,
    to_shapely,
)

FEW_EDGES = 1500  # are filled at once; the time grows with their crossings
_LOOPS_KEPT = 128
_FACES_AT_ONCE = 30_000  # over the views, so that the arrays stay in the processor's cache
_FIRST_SCREEN, _GROWTH = 150, 3  # edges
_LEAST_SHARE = 0.02  # of the area that is left, for a screen to be worth making


class Outliner:
    """Faces prepared to be seen from many directions. They need not close or agree in turn."""

    def __init__(self, mesh: Mesh) -> None:
        self.contours = Contours(mesh)
        self._loops: dict[bytes, Loops] = {}

    def region(self, u: Floats, v: Floats) -> Region:
        """The outline in coordinates along the orthonormal vectors `u` and `v`."""
        return next(self.regions(np.array([[u, v, np.cross(u, v)]]), [None]))

    def regions(self, frames: Floats, behind: Sequence[Region | None]) -> Iterator[Region]:
        """The same for each (u, v, u × v) of `frames`, united with its region of `behind`."""
        contours = self.contours
        if len(contours.oblique_edges) > 2 * FEW_EDGES:
            yield from map(self._by_clusters, frames, behind)
            return
        for block in blocks(len(frames), 1 + _FACES_AT_ONCE // (1 + len(contours.faces))):
            fronts = frames[block, 2] @ contours.normals.T > contours.noise
            flats = contours.points @ np.ascontiguousarray(frames[block, :2].transpose(0, 2, 1))
            # Many views have the same faces in front, and so the same loops.
            for i, key in enumerate(map(bytes, np.packbits(fronts, axis=1))):
                view = block.start + i
                if key not in self._loops:
                    start, end = contours.of_all(fronts[i])
                    if len(start) > FEW_EDGES:
                        yield self._by_clusters(frames[view], behind[view])
                        continue
                    if len(self._loops) >= _LOOPS_KEPT:
                        self._loops.clear()
                    self._loops[key] = join_edges(start, end)
                yield fill_loops(flats[i], self._loops[key], behind[view])

    def screened(self, frame: Floats, screen: Region | None = None) -> tuple[Region | None, Ints]:
        """The outline of the largest clusters, and those of the others that may show beyond it.

        Most of a detailed model (furniture, frames, fittings) lies within its walls' outline, and
        most of what shows through a window lies behind a few large pieces.
        """
        clusters = self.contours.clusters
        middle, reach = frame[:2] @ clusters.centres, np.abs(frame[:2]) @ clusters.halves
        low, high = middle - reach, middle + reach
        areas = np.abs(frame[2]) @ clusters.areas
        shown, most = np.argsort(-areas / clusters.edges), _FIRST_SCREEN
        while True:
            if screen is not None:
                boxes = low.take(shown, axis=1), high.take(shown, axis=1)
                shown = shown[~holds_boxes(screen, *boxes)]
            edges = clusters.edges.take(shown).cumsum()
            if not len(shown) or edges[-1] < max(FEW_EDGES, 2 * most):
                return screen, shown
            count = int(edges.searchsorted(most)) + 1
            if areas.take(shown[:count]).sum() <= _LEAST_SHARE * areas.take(shown).sum():
                return screen, shown
            screen = self._by_halves(frame, shown[:count], screen)
            shown, most = shown[count:], most * _GROWTH

    def _by_clusters(self, frame: Floats, behind: Region | None) -> Region:
        screen, shown = self.screened(frame, behind)
        return self._by_halves(frame, shown, screen)

    def _by_halves(self, frame: Floats, some: Ints, behind: Region | None = None) -> Region:
        """Unite neighbours first, so that hidden edges go before they cross all the others."""
        start, end = self.contours.of_clusters(some, frame[2])
        first, last = (self.contours.points.take(it, axis=0) @ frame[:2].T for it in (start, end))
        if len(start) <= FEW_EDGES or len(some) == 1 or not _tangled(first, last):
            return fill_loops(first, join_edges(start, end, by_edge=True), behind)
        places = frame[:2] @ self.contours.clusters.centres.take(some, axis=1)
        one, other = np.array_split(some[np.argsort(max(places, key=np.ptp))], 2)
        return self._by_halves(frame, one, behind) + self._by_halves(frame, other)


def _tangled(start: Floats, end: Floats) -> bool:
    """Whether edges scattered like these would cross many more times than there are edges."""
    sample = np.sort(start[:: len(start) // 200], axis=0)
    spread = 2 * (sample[-len(sample) // 4] - sample[len(sample) // 4])
    lengths = np.ones(len(start)) @ np.abs(end - start)
    return bool(lengths.prod() > 4 * len(start) * spread.prod())


def silhouette(triangles: Floats, u: ArrayLike, v: ArrayLike) -> Any:
    """Shapely geometry of (n, 3, 3) triangles in coordinates (p·u, p·v), for orthonormal u, v."""
    axes = np.array([u, v], dtype=float)
    origin = triangles[0, 0] if len(triangles) else np.zeros(3)
    return to_shapely(Outliner(index_corners(triangles - origin)).region(*axes), axes @ origin)
