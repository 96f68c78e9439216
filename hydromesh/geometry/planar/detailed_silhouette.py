"""The outline of foliage and other heaps of loose faces, as loose edges."""

from functools import cached_property

import numpy as np

from hydromesh.geometry.clipping.kernel_choice import compiled_kernel
from hydromesh.geometry.mesh.topology import components, edge_ends, edge_keys
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints, Mesh
from hydromesh.geometry.planar.exposed_edges import exposed_edges
from hydromesh.geometry.planar.region import boundary_edges, fill_triangles, holds_boxes
from hydromesh.geometry.planar.silhouette import Outliner

SHAKE = 1e-9  # of the model's size: every corner moves so far, so that no two edges coincide
_WORK = 3  # of an edge, in the units by which Numba is chosen
_VIEWS_AHEAD = 10
_SCREEN_FACES = 250  # the largest in view, behind which the others are looked for


class DetailedOutliner:
    """Faces prepared to be seen from many directions. They need not close or agree in turn."""

    def __init__(self, mesh: Mesh) -> None:
        self._mesh, self._size = mesh, float(np.linalg.norm(mesh.size))
        self._work = 0.0
        mesh = _bottom_up(mesh)
        shake = np.random.default_rng(0).uniform(-1, 1, mesh.vertices.shape) * SHAKE * self._size
        self._points = np.ascontiguousarray((mesh.vertices + shake).T)
        faces = mesh.faces[(mesh.faces != np.roll(mesh.faces, 1, axis=1)).all(axis=1)]
        tail, head = edge_ends(faces)
        keys, edge = np.unique(edge_keys(faces), return_inverse=True)
        self._ends = np.array([keys >> 32, keys & 0xFFFFFFFF])
        self._faces = np.ascontiguousarray(faces.T)
        # Twice the number of each face's edges, and one more where it runs against them.
        self._sides = np.ascontiguousarray((2 * edge + (tail > head)).reshape(-1, 3).T)
        piece = components(len(mesh.vertices), *self._ends)
        is_open = np.zeros(len(piece), dtype=bool)
        is_open[piece[self._ends[0, np.bincount(edge, np.sign(head - tail)) != 0]]] = True
        self._is_open = is_open[piece[faces[:, 0]]]

    def edges(self, u: Floats, v: Floats) -> Floats:
        """The boundary along orthonormal `u` and `v`, anticlockwise, as (edge, end, axis)."""
        flat = np.array([u, v]) @ self._points
        corners = flat.take(self._faces, axis=1)
        (x1, x2), (y1, y2) = corners[:, 1:] - corners[:, :1]
        seen = x1 * y2 - x2 * y1
        # The front of a closed piece covers its back.
        faces = np.flatnonzero((seen > 0) | (self._is_open & (seen < 0)))
        corners, seen = corners.take(faces, axis=2), seen.take(faces)
        sides = self._sides.take(faces, axis=1) ^ (seen < 0)
        shown = np.flatnonzero(~_screened(corners, seen))

        # An edge with a face on either side is no boundary, and nor is that of a hidden face.
        has_face, is_shown = np.zeros((2, 2 * self._ends.shape[1]), dtype=bool)
        has_face[sides], is_shown[sides.take(shown, axis=1)] = True, True
        lone = np.flatnonzero(is_shown)
        lone = lone[~has_face.take(lone ^ 1)]
        ends = self._ends.take(lone >> 1, axis=1)
        ends = np.where(lone & 1, ends[::-1], ends)
        corners = corners.take(shown, axis=2)
        corners = np.where(seen.take(shown) < 0, corners[:, ::-1], corners)
        if _is_trellis(corners, seen.take(shown)):
            return boundary_edges(self._by_crossings.region(u, v))
        self._work += _WORK * len(lone)
        compiled = compiled_kernel(self._work + _VIEWS_AHEAD * _WORK * len(lone)) is not None
        found = exposed_edges(corners, flat.take(ends, axis=1), compiled)
        if np.abs((found[:, 1] - found[:, 0]).sum(axis=0)).max() > 1e-7 * self._size:
            return boundary_edges(self._by_crossings.region(u, v))  # rounding has left it open
        return found

    @cached_property
    def _by_crossings(self) -> Outliner:
        return Outliner(self._mesh)


def _bottom_up(mesh: Mesh) -> Mesh:
    """In order of height, so that neighbours in a level view are neighbours in memory."""
    order = np.argsort(mesh.vertices[:, 2])
    faces = np.argsort(order)[mesh.faces]
    return Mesh(mesh.vertices[order], faces[np.argsort(faces.min(axis=1))])


def _is_trellis(corners: Floats, seen: Floats) -> bool:
    """Whether long, thin, slanting faces make so many boxes overlap that boxes tell nothing."""
    if not len(seen):
        return False
    boxes = np.ptp(corners, axis=1).prod(axis=0).sum()
    return bool(boxes > max(50 * np.abs(seen).sum(), 30 * np.ptp(corners, axis=(1, 2)).prod()))


def _screened(corners: Floats, seen: Floats) -> Bools:
    """Which triangles lie behind the largest ones."""
    if len(seen) < 4 * _SCREEN_FACES:
        return np.zeros(len(seen), dtype=bool)
    areas = np.abs(seen)
    largest: Ints = np.argpartition(areas, -_SCREEN_FACES)[-_SCREEN_FACES:]
    largest = largest[areas[largest] > 1e-3 * areas.max()]
    if areas[largest].sum() < 0.05 * areas.sum():
        return np.zeros(len(seen), dtype=bool)
    screen = corners.take(largest, axis=2)
    screen = np.where(seen[largest] < 0, screen[:, ::-1], screen)
    region = fill_triangles(screen.T)
    hidden = holds_boxes(region, corners.min(axis=1), corners.max(axis=1))
    hidden[largest] = False
    return hidden
