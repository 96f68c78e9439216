"""A closed triangle mesh."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Point = tuple[float, float, float]


def blocks(count: int, size: int = 32_768) -> list[slice]:
    """Runs of rows, so that the temporary arrays of a large mesh stay small."""
    return [slice(start, start + size) for start in range(0, count, size)]


def as_point(values: ArrayLike) -> Point:
    x, y, z = np.asarray(values, dtype=float).tolist()
    return x, y, z


@dataclass(frozen=True, eq=False)
class Mesh:
    """A closed surface in metres. Faces run anticlockwise when seen from outside."""

    vertices: Floats
    faces: Ints

    @property
    def triangles(self) -> Floats:
        return self.vertices[self.faces]

    @cached_property
    def bounds(self) -> Floats:
        """The least and the greatest corner, as two rows."""
        bounds = np.array([[axis.min(), axis.max()] for axis in self.vertices.T]).T
        bounds.flags.writeable = False  # designs may share a mesh
        return bounds

    @property
    def centre(self) -> Floats:
        """The middle of the bounds."""
        return self.bounds.mean(axis=0)

    @property
    def size(self) -> Floats:
        return self.bounds[1] - self.bounds[0]

    @property
    def volume(self) -> float:
        return self._moments[0]

    @property
    def centroid(self) -> Floats:
        volume, moment = self._moments
        return self.centre + moment / volume

    @cached_property
    def _moments(self) -> tuple[float, Floats]:
        if not len(self.faces):
            return 0.0, np.zeros(3)
        # About the mesh's own centre: drawings sit at survey coordinates.
        local = self.vertices - self.centre
        volume, moment = 0.0, np.zeros(3)
        for block in blocks(len(self.faces)):
            a, b, c = (local.take(corner, axis=0) for corner in self.faces[block].T)
            volumes = np.einsum("ij,ij->i", a, np.cross(b, c)) / 6
            volume, moment = volume + float(volumes.sum()), moment + volumes @ (a + b + c) / 4
        return volume, moment

    @cached_property
    def digest(self) -> bytes:
        """The same for two meshes only if every vertex and face is."""
        digest = hashlib.sha256(b"%d," % len(self.vertices))
        digest.update(np.asarray(self.vertices, dtype=float).tobytes())
        digest.update(np.asarray(self.faces, dtype=np.int64).tobytes())
        return digest.digest()

    def corners_from(self, origin: Floats) -> Floats:
        """Its triangles as (axis, corner, triangle)."""
        return np.ascontiguousarray((self.vertices - origin).T).take(self.faces.T, axis=1)

    def moved(self, shift: ArrayLike) -> "Mesh":
        return Mesh(self.vertices + np.asarray(shift, dtype=float), self.faces)


def concatenate(meshes: Sequence[Mesh]) -> Mesh:
    """One mesh from several that do not overlap."""
    if len(meshes) == 1:
        return meshes[0]
    starts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes[:-1])])
    return Mesh(
        np.concatenate([mesh.vertices for mesh in meshes]),
        np.concatenate([mesh.faces + start for mesh, start in zip(meshes, starts, strict=True)]),
    )
