"""The outline of triangles seen along a direction, overlaps once."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydromesh.geometry.mesh.adjacency import connected_labels
from hydromesh.geometry.mesh.topology import area_vectors, index_corners
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints, Mesh, blocks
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
SCREEN_FACES = 100  # the largest in view, behind which small pieces are looked for


class Outliner:
    """Faces prepared to be seen from many directions. They need not close or agree in turn.

    Turn every projected triangle anticlockwise and add up their boundaries. Shared edges cancel,
    and the few that remain wind round each point once for each triangle that covers it.
    """

    def __init__(self, mesh: Mesh) -> None:
        points, faces = mesh.vertices, mesh.faces
        self._points, self._faces = points, faces
        self._normals = np.asfortranarray(area_vectors(points, faces))
        self._noise = 1e-13 * np.linalg.norm(self._normals, axis=1)
        start, end = faces.T.ravel(), np.roll(faces, -1, axis=1).T.ravel()
        keys = np.minimum(start, end).astype(np.int64) * len(points) + np.maximum(start, end)
        keys, edge = np.unique(keys, return_inverse=True)
        self._low, self._high = np.divmod(keys, max(len(points), 1))
        self._edge = edge.reshape(3, -1)
        self._turn = np.sign(end - start).reshape(3, -1).astype(float)
        self._loops: dict[bytes, Loops] = {}

    def region(self, u: Floats, v: Floats) -> Region:
        """The outline in coordinates along the orthonormal vectors `u` and `v`."""
        return next(self.regions(np.array([[u, v]]), np.cross(u, v)[None]))

    def regions(self, frames: Floats, sights: Floats) -> Iterator[Region]:
        """The same for each (u, v) in `frames`, with its u × v in `sights`."""
        for block in blocks(len(frames), 1 + _FACES_AT_ONCE // (1 + len(self._faces))):
            axes, seen = frames[block].transpose(0, 2, 1), sights[block] @ self._normals.T
            # Many views have the same faces in front, and so the same loops.
            fronts = map(bytes, np.packbits(seen > self._noise, axis=1))
            flats = self._points @ np.ascontiguousarray(axes)
            for i, front in enumerate(fronts):
                if front in self._loops:
                    yield fill_loops(flats[i], self._loops[front])
                else:
                    yield self._new_region(flats[i], axes[i], seen[i], front)

    def _new_region(self, flat: Floats, axes: Floats, seen: Floats, front: bytes) -> Region:
        turn, net = self._turns(seen)
        if np.count_nonzero(net) <= FEW_EDGES:
            if len(self._loops) >= _LOOPS_KEPT:
                self._loops.clear()
            self._loops[front] = self._join(np.arange(len(net)), net)
            return fill_loops(flat, self._loops[front])

        # Most of a detailed model (furniture, frames, fittings) lies within its walls' outline.
        largest = np.argpartition(np.abs(seen), -SCREEN_FACES)[-SCREEN_FACES:]
        screen = self._fill(flat, *self._boundary(turn, largest))
        piece, centres, halves = self._pieces
        middle, reach = centres @ axes, halves @ np.abs(axes)
        shown = np.flatnonzero(~holds_boxes(screen, middle - reach, middle + reach)[piece])
        # Halving keeps each small piece whole, since cutting one adds edges.
        small = np.bincount(piece)[piece] <= FEW_EDGES
        places = np.where(small[:, None], middle[piece], flat[self._faces[:, 0]])
        return screen + self._by_halves(flat, turn, places, shown)

    def edges_to_fill(self) -> int:
        """How many edges do not cancel, in a view that is nearly level and square to nothing."""
        return int(np.count_nonzero(self._turns(self._normals @ (0.6, -0.8, 0.01))[1]))

    @property
    def piece_count(self) -> int:
        return len(self._pieces[1])

    def _turns(self, seen: Floats) -> tuple[Floats, NDArray[Any]]:
        """The way that each face's edges run in the view, and each edge's sum of those."""
        turn = self._turn * np.where(seen > self._noise, 1.0, -1.0)
        return turn, np.bincount(self._edge.ravel(), turn.ravel())

    @cached_property
    def _pieces(self) -> tuple[Ints, Floats, Floats]:
        """Each face's connected piece, and the middle and half size of each piece's bounds."""
        label = connected_labels(len(self._points), self._low, self._high)
        order = np.argsort(label)
        starts = np.flatnonzero(np.diff(label[order], prepend=-1))
        low = np.minimum.reduceat(self._points[order], starts)
        high = np.maximum.reduceat(self._points[order], starts)
        return label[self._faces[:, 0]], (low + high) / 2, (high - low) / 2

    def _boundary(self, turn: Floats, faces: Ints) -> tuple[Ints, NDArray[Any]]:
        """Edges, and how many times the boundary of these faces runs along each."""
        edges = self._edge[:, faces].ravel()
        if 20 * len(edges) > len(self._low):
            net = np.bincount(edges, turn[:, faces].ravel())
            return np.arange(len(net)), net
        edges, index = np.unique(edges, return_inverse=True)
        return edges, np.bincount(index, turn[:, faces].ravel())

    def _by_halves(self, flat: Floats, turn: Floats, places: Floats, faces: Ints) -> Region:
        """Unite neighbours first, so that hidden edges go before they cross all the others."""
        edges, net = self._boundary(turn, faces)
        left = edges[net != 0]
        if len(left) <= FEW_EDGES or not _tangled(flat[self._low[left]], flat[self._high[left]]):
            return self._fill(flat, edges, net)
        along = max(places[faces].T, key=np.ptp)
        first = along < np.median(along)
        if first.sum() < len(faces) / 4:
            first = np.arange(len(faces)) < len(faces) // 2
        one, other = (self._by_halves(flat, turn, places, faces[half]) for half in (first, ~first))
        return one + other

    def _fill(self, flat: Floats, edges: Ints, net: NDArray[Any]) -> Region:
        return fill_loops(flat, self._join(edges, net))

    def _join(self, edges: Ints, net: NDArray[Any]) -> Loops:
        edges, times = edges[net != 0], net[net != 0].astype(np.int64)
        # A closed surface covers its outline twice, with its front and with its back.
        repeats = np.abs(times) // np.gcd.reduce(times)
        edges, forth = np.repeat(edges, repeats), np.repeat(times > 0, repeats)
        low, high = self._low[edges], self._high[edges]
        return join_edges(np.where(forth, low, high), np.where(forth, high, low))


def _tangled(start: Floats, end: Floats) -> bool:
    """Whether edges scattered like these would cross many more times than there are edges."""
    spread = 2 * np.diff(np.quantile(start, [0.25, 0.75], axis=0), axis=0)
    return bool(np.abs(end - start).sum(axis=0).prod() > 4 * len(start) * spread.prod())


def silhouette(triangles: Floats, u: ArrayLike, v: ArrayLike) -> Any:
    """Shapely geometry of (n, 3, 3) triangles in coordinates (p·u, p·v), for orthonormal u, v."""
    axes = np.array([u, v], dtype=float)
    origin = triangles[0, 0] if len(triangles) else np.zeros(3)
    return to_shapely(Outliner(index_corners(triangles - origin)).region(*axes), axes @ origin)
