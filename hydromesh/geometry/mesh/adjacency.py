"""How the faces of a closed mesh lie and meet."""

from dataclasses import dataclass

import numpy as np

from hydromesh.geometry.mesh.topology import area_vectors, components, edge_ends, edge_keys
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints, Mesh


@dataclass(frozen=True, eq=False)
class FaceAdjacency:
    vertices: Floats
    normals: Floats  # of each face, unit length
    plan: Floats  # each face's area seen from above, negative where it faces down
    heights: Floats  # z of each face's corners, as three rows
    ends: Ints  # each edge's two vertices
    left: Ints  # the face to the left of each edge, seen from outside
    right: Ints
    bend: Floats  # cosine of the angle between those faces' normals

    @classmethod
    def of(cls, mesh: Mesh) -> "FaceAdjacency":
        crossed = 2 * area_vectors(mesh.vertices, mesh.faces)
        doubled = np.sqrt(np.einsum("ij,ij->i", crossed, crossed))
        normals = crossed / np.maximum(doubled, 1e-300)[:, None]
        ends, left, right = _edges(mesh)
        _borrow_sliver_normals(mesh, normals, doubled, ends, left, right)
        bend = np.einsum("ij,ij->i", normals.take(left, axis=0), normals.take(right, axis=0))
        heights = mesh.vertices[:, 2].take(mesh.faces.T)
        return cls(mesh.vertices, normals, crossed[:, 2] / 2, heights, ends, left, right, bend)

    def directions(self, edges: Ints) -> Floats:
        return self._steps(edges) / np.maximum(self.lengths(edges), 1e-300)[:, None]

    def lengths(self, edges: Ints) -> Floats:
        return np.linalg.norm(self._steps(edges), axis=1)

    def _steps(self, edges: Ints) -> Floats:
        return self.vertices[self.ends[edges, 1]] - self.vertices[self.ends[edges, 0]]


def _edges(mesh: Mesh) -> tuple[Ints, Ints, Ints]:
    start, end = edge_ends(mesh.faces)
    keys = edge_keys(mesh.faces)
    forth, back = np.flatnonzero(start < end), np.flatnonzero(start > end)
    forth, back = forth[np.argsort(keys[forth])], back[np.argsort(keys[back])]
    return np.column_stack([start[forth], end[forth]]), forth // 3, back // 3


def _borrow_sliver_normals(
    mesh: Mesh, normals: Floats, doubled: Floats, ends: Ints, left: Ints, right: Ints
) -> None:
    """A sliver's normal is rounding noise: give it that of the face across its longest edge."""
    width = 2e-7 * np.linalg.norm(mesh.size)
    small = doubled < width * np.linalg.norm(mesh.size)
    near = np.flatnonzero(small[left] | small[right])
    step = mesh.vertices.take(ends[near, 1], axis=0) - mesh.vertices.take(ends[near, 0], axis=0)
    length = np.tile(np.sqrt(np.einsum("ij,ij->i", step, step)), 2)
    face, other = np.append(left[near], right[near]), np.append(right[near], left[near])
    thin = np.flatnonzero(doubled[face] <= width * length)
    thin = thin[np.argsort(length[thin])]
    face, other = face[thin], other[thin]
    unsettled = np.zeros(len(normals), dtype=bool)
    unsettled[face] = True
    for _ in range(8):  # slivers can lie side by side
        ready = unsettled[face] & ~unsettled[other]
        normals[face[ready]] = normals[other[ready]]
        unsettled[face[ready]] = False


def connected_labels(count: int, first: Ints, second: Ints) -> Ints:
    """Number the groups, from 0, into which links (first, second) join `count` things."""
    lowest = components(count, first, second)
    return (np.cumsum(lowest == np.arange(count)) - 1)[lowest]
