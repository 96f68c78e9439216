"""The edges that bound faces in a view, and the clusters of faces that hide or show together."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hydromesh.geometry.mesh.topology import (
    area_vectors,
    components,
    morton_spread,
    ranks_within,
    run_starts,
)
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints, Mesh
from hydromesh.geometry.planar.region import stable_order

OBLIQUE = np.array([0.6, -0.8, 0.01])  # a line of sight that is nearly level and square to nothing
_WHOLE = 500  # edges in a view: a piece with more is cut into clusters
_CLUSTER = 64  # faces


class Clusters(NamedTuple):
    """Small pieces whole, and large ones in parts."""

    starts: Ints  # among the faces below
    counts: Ints
    centres: Floats  # of their bounds, as (axis, cluster)
    halves: Floats
    areas: Floats  # seen along each axis, likewise
    edges: Floats  # about how many each has in a view
    # A row for each face, one cluster after another.
    normals: Floats  # and last, less the noise in its area
    sides: NDArray[np.int32]  # its edges
    turns: NDArray[np.int8]  # the way that it runs along them
    weights: NDArray[np.int8]  # twice what it counts for from its back and from its front


class Contours:
    """Faces that need not close or agree in turn.

    Turn every projected triangle anticlockwise and add up their boundaries. Shared edges cancel,
    and the few that remain wind round each point once for each triangle that covers it.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.points, self.faces = mesh.vertices, mesh.faces
        self.normals = area_vectors(self.points, self.faces)
        self.noise = 1e-13 * np.sqrt(np.einsum("ij,ij->i", self.normals, self.normals))
        start, end = self.faces.astype(np.int64), self.faces.take([1, 2, 0], axis=1)
        count = max(len(self.points), 1)
        keys = (np.minimum(start, end) * count + np.maximum(start, end)).ravel()
        order = stable_order(keys)
        keys = keys.take(order)
        is_new = run_starts(keys)
        self._low, self._high = np.divmod(keys.compress(is_new), count)
        self._edge = np.empty(self.faces.shape, dtype=np.int64)
        self._edge.ravel()[order] = is_new.cumsum() - 1
        self._turn = np.sign(end - start).astype(np.int8)

    def of_all(self, front: Bools) -> tuple[Ints, Ints]:
        """Where each edge starts and ends, when those faces show their fronts."""
        net = self._net(np.where(front, 1.0, -1.0))
        edges = np.flatnonzero(net != 0)
        times = net.take(edges).astype(np.int64)
        # A closed surface covers its outline twice, with its front and with its back.
        return self._directed(edges, times // max(np.gcd.reduce(times), 1))

    def of_clusters(self, some: Ints, sight: Floats) -> tuple[Ints, Ints]:
        """The same for some clusters alone."""
        clusters = self.clusters
        counts = clusters.counts.take(some)
        faces = clusters.starts.take(some).repeat(counts) + ranks_within(counts)
        front = clusters.normals.take(faces, axis=0) @ np.append(sight, 1) > 0
        weights = clusters.weights.take(2 * faces + front)
        counted = np.flatnonzero(weights != 0)
        faces, weights = faces.take(counted), weights.take(counted)
        edges = clusters.sides.take(faces, axis=0).ravel().astype(np.int64)
        turns = clusters.turns.take(faces, axis=0).ravel() * weights.repeat(3)
        # One side of each edge gathers its sum, which takes no sorting and no long array.
        sides = np.empty(len(self._low), dtype=np.int32)
        sides[edges] = np.arange(len(edges), dtype=np.int32)
        net = np.bincount(sides.take(edges), turns)
        left = np.flatnonzero(net != 0)
        return self._directed(edges.take(left), net.take(left).astype(np.int64) // 2)

    def _directed(self, edges: Ints, times: Ints) -> tuple[Ints, Ints]:
        edges, forth = edges.repeat(np.abs(times)), (times > 0).repeat(np.abs(times))
        low, high = self._low.take(edges), self._high.take(edges)
        return np.where(forth, low, high), np.where(forth, high, low)

    def _net(self, weights: Floats) -> NDArray[Any]:
        return np.bincount(self._edge.ravel(), self._turn.ravel() * weights.repeat(3))

    @cached_property
    def oblique_edges(self) -> Ints:
        """The edges that do not cancel in a usual view."""
        front = self.normals @ OBLIQUE > self.noise
        return np.flatnonzero(self._net(np.where(front, 1.0, -1.0)) != 0)

    @cached_property
    def _piece(self) -> Ints:
        """Of each point."""
        return components(len(self.points), self._low, self._high)

    def _in_piece_with(self, edges: Bools) -> Bools:
        """For each face, whether its piece has any of those edges."""
        marked = np.zeros(len(self.points), dtype=bool)
        marked[self._piece[self._low[edges]]] = True
        return marked[self._piece[self.faces[:, 0]]]

    @cached_property
    def is_open(self) -> Bools:
        """For each face, whether its piece has a border or faces that disagree in turn."""
        return self._in_piece_with(self._net(np.ones(len(self.faces))) != 0)

    @cached_property
    def has_border(self) -> Bools:
        """For each face, whether its piece has an edge with an odd number of faces."""
        odd = np.bincount(self._edge.ravel()) & 1 == 1
        return self._in_piece_with(odd & (self._low != self._high))

    @cached_property
    def clusters(self) -> Clusters:
        piece = self._piece[self.faces[:, 0]]
        edges = np.bincount(self._piece[self._low[self.oblique_edges]], minlength=len(self.points))
        is_cut = (edges > _WHOLE)[piece]
        corners = np.ascontiguousarray(self.points.T).take(self.faces.T, axis=1)
        low, high = corners.min(axis=1), corners.max(axis=1)
        label, cut = piece.copy(), np.flatnonzero(is_cut)
        if len(cut):
            place = _places(low.take(cut, axis=1), high.take(cut, axis=1))
            label[cut] = len(edges) + place
            edges = np.append(edges, np.bincount(place))
        faces = stable_order(label)
        starts = np.flatnonzero(run_starts(label.take(faces)))
        low = np.minimum.reduceat(low.take(faces, axis=1), starts, axis=1)
        high = np.maximum.reduceat(high.take(faces, axis=1), starts, axis=1)
        # The front of a closed piece covers its back. One whose faces disagree in turn has no
        # known front, but it covers each point an even number of times while it is whole.
        kind = self.is_open * np.where(self.has_border | is_cut, 2, 1)
        weights = np.array([(0, 2), (-1, 1), (-2, 2)], dtype=np.int8)
        areas = (np.abs(self.normals.T) * np.where(kind == 2, 1, 0.5)).take(faces, axis=1)
        return Clusters(
            starts,
            np.diff(starts, append=len(faces)),
            (low + high) / 2,
            (high - low) / 2,
            np.add.reduceat(areas, starts, axis=1),
            np.maximum(edges[label[faces[starts]]], 3.0),
            np.column_stack([self.normals, -self.noise]).take(faces, axis=0),
            self._edge.take(faces, axis=0).astype(np.int32),
            self._turn.take(faces, axis=0),
            weights.take(kind.take(faces), axis=0),
        )


def _places(low: Floats, high: Floats) -> Ints:
    """Numbers for runs of boxes that are of like size and near each other."""
    size = max(float((high.max(axis=1) - low.min(axis=1)).max()), 1e-300)
    cells = ((low + high - 2 * low.min(axis=1, keepdims=True)) * (511 / size)).astype(np.int64)
    grade = np.log2(np.maximum((high - low).max(axis=0) / size, 2.0**-8)).astype(np.int64) // 2
    x, y, z = morton_spread().take(cells)
    order = np.argsort(grade << 30 | z << 2 | y << 1 | x)
    runs = np.diff(np.flatnonzero(run_starts(grade[order])), append=len(order))
    place = np.empty_like(order)
    place[order] = np.cumsum(ranks_within(runs) % _CLUSTER == 0) - 1
    return place
