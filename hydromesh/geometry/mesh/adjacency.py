"""How the faces of a closed mesh lie and meet."""

from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from hydromesh.geometry.mesh.topology import area_vectors, components, edge_ends
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints, Mesh, blocks


@dataclass(frozen=True, eq=False)
class FaceAdjacency:
    vertices: Floats
    normals: Floats  # of each face, unit length
    plan: Floats  # each face's area seen from above, negative where it faces down
    faces: Ints
    ends: Ints  # each edge's two vertices
    left: Ints  # the face to the left of each edge, seen from outside
    right: Ints
    bend: Floats  # cosine of the angle between those faces' normals

    @classmethod
    def of(cls, mesh: Mesh) -> "FaceAdjacency":
        ends, left, right = _edges(mesh)
        normals = area_vectors(mesh.vertices, mesh.faces)
        plan, doubled = normals[:, 2].copy(), 2 * np.sqrt(np.einsum("ij,ij->i", normals, normals))
        normals /= np.maximum(doubled / 2, 1e-300)[:, None]
        _borrow_sliver_normals(mesh, normals, doubled, ends, left, right)
        bend = np.empty(len(left))
        for block in blocks(len(left)):
            sides = (normals.take(side[block], axis=0) for side in (left, right))
            bend[block] = np.einsum("ij,ij->i", *sides)
        return cls(mesh.vertices, normals, plan, mesh.faces, ends, left, right, bend)

    @property
    def heights(self) -> Floats:
        """The z of each face's corners, as three rows. They are too large to keep."""
        z, heights = self.vertices[:, 2].copy(), np.empty(self.faces.T.shape)
        for block in blocks(len(self.faces)):
            heights[:, block] = z.take(self.faces[block].T)
        return heights

    def directions(self, edges: Ints) -> Floats:
        return self._steps(edges) / np.maximum(self.lengths(edges), 1e-300)[:, None]

    def lengths(self, edges: Ints) -> Floats:
        return np.linalg.norm(self._steps(edges), axis=1)

    def _steps(self, edges: Ints) -> Floats:
        return self.vertices[self.ends[edges, 1]] - self.vertices[self.ends[edges, 0]]


def _edges(mesh: Mesh) -> tuple[Ints, Ints, Ints]:
    start, end = edge_ends(mesh.faces)
    forth, back = np.flatnonzero(start < end), np.flatnonzero(start > end)
    forth = forth[np.argsort(start[forth] << 32 | end[forth])]
    back = back[np.argsort(end[back] << 32 | start[back])]
    # As 32 bits, since these are the largest arrays of a large hull.
    ends = np.column_stack([it[forth].astype(np.int32) for it in (start, end)])
    return cast(Any, (ends, (forth // 3).astype(np.int32), (back // 3).astype(np.int32)))


def _borrow_sliver_normals(
    mesh: Mesh, normals: Floats, doubled: Floats, ends: Ints, left: Ints, right: Ints
) -> None:
    """A sliver's normal is rounding noise: give it that of the face across its longest edge."""
    width = 2e-7 * np.linalg.norm(mesh.size)
    small = doubled < width * np.linalg.norm(mesh.size)
    near = np.flatnonzero(small[left] | small[right])
    length = np.empty(len(near))
    for block in blocks(len(near)):
        start, end = mesh.vertices.take(ends[near[block]].T, axis=0)
        length[block] = np.linalg.norm(end - start, axis=1)
    length = np.tile(length, 2)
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
