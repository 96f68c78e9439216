"""For a small mesh, trying every triangle in a few matrix products beats walking its tree."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints

MOST_TRIANGLES = 4_000
_CHUNK = 70_000  # planes × triangles at a time, which stay in the processor's cache
# By which corners are wet, as bits: the one that is alone on its side.
_LONE = np.array([0, 0, 1, 2, 2, 1, 0, 0])


class SmallMesh(NamedTuple):
    vertices: Floats  # (axis, vertex), from the tree's origin
    faces: Ints  # (corner, triangle), then the same twice more, turned by one corner each time
    sums: Floats  # the tree's, by triangle
    areas: Floats


def small_mesh(vertices: Floats, faces: Ints, sums: Floats) -> SmallMesh:
    turned = np.concatenate([np.roll(faces.T, -turn, axis=0) for turn in range(3)], axis=1)
    return SmallMesh(vertices, np.ascontiguousarray(turned), sums, sums[:, -1].copy())


def scan(
    mesh: SmallMesh, frames: Floats, levels: Floats, whole: Floats
) -> Iterator[tuple[Ints, Floats, Floats]]:
    """Fill `whole` with the sums of the triangles that are mostly wet, and yield the crossed ones.

    They come as their plane, their (u, v or height; corner; triangle) with the lone corner
    first, and their area.
    """
    count, points = len(mesh.sums), mesh.vertices.shape[1]
    step = max(1, _CHUNK // count)
    for start in range(0, len(levels), step):
        part = slice(start, start + step)
        axes = frames[part].transpose(1, 0, 2).reshape(-1, 3)
        placed = (axes @ mesh.vertices).reshape(3, -1, points)
        placed[2] -= levels[part, None]
        wet = np.ascontiguousarray((placed[2] < 0).T).view(np.uint8)
        a, b, c = wet.take(mesh.faces[:, :count], axis=0)
        whole[part] = ((a + b + c) > 1).T.astype(float) @ mesh.sums
        bits = np.ascontiguousarray((a + b + b + 4 * c).T).ravel()
        index = np.flatnonzero(bits - np.uint8(1) < 6)
        if len(index):
            plane = index // count
            face = index - plane * count
            corners = mesh.faces.take(face + (count * _LONE).take(bits.take(index)), axis=1)
            corners += plane * points
            yield plane + start, placed.reshape(3, -1).take(corners, axis=1), mesh.areas.take(face)
