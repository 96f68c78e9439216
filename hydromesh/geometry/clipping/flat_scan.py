"""For small meshes, trying every triangle in a few matrix products beats walking a tree."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hydromesh.geometry.clipping.kernel_choice import keep_memory
from hydromesh.geometry.clipping.tetrahedra import (
    LONE_FIRST,
    LONE_SIGN,
    add_whole_triangles,
    corner_terms,
    is_crossed,
    is_mostly_wet,
    tetrahedron_sums,
)
from hydromesh.geometry.mesh.triangle_mesh import Floats, Mesh

_MOST_TRIANGLES = 4_500
_A_BODY = 150  # triangles that cost as much as one more body does
_CHUNK = 70_000  # planes × triangles at a time, which stay in the processor's cache


def is_small(meshes: Sequence[Mesh]) -> bool:
    return sum(len(it.faces) + _A_BODY for it in meshes) <= _MOST_TRIANGLES


class FlatScan:
    """Several bodies that are all cut in each frame, each at a level of its own."""

    def __init__(self, meshes: Sequence[Mesh], origin: Floats) -> None:
        keep_memory()
        counts = [len(it.vertices) for it in meshes]
        # Below its coordinates a vertex has −1 in its body's row, which subtracts that level.
        owners = np.repeat(-np.eye(len(meshes)), counts, axis=1)
        self._vertices = np.vstack([np.hstack([(it.vertices - origin).T for it in meshes]), owners])
        firsts = np.cumsum([0, *counts[:-1]])
        faces = np.concatenate([it.faces + first for it, first in zip(meshes, firsts, strict=True)])
        self._faces = np.ascontiguousarray(faces.T, dtype=np.intp)
        self._lone_first = self._faces[LONE_FIRST].transpose(0, 2, 1).reshape(3, -1)
        self._starts = np.cumsum([0, *(len(it.faces) for it in meshes)])
        sums = tetrahedron_sums(self._vertices[:3].take(self._faces, axis=1))[:4]
        self._tetrahedra = np.outer(sums[0], LONE_SIGN).ravel()
        self._bodies = [(slice(a, b), sums[:, a:b].copy()) for a, b in pairwise(self._starts)]
        self._step = max(1, _CHUNK // len(faces))
        bounds = self._starts[:-1] + len(faces) * np.arange(self._step + 1)[:, None]
        self._bounds = bounds.ravel()

    def cut(self, frames: Floats, levels: Floats) -> Floats:
        """For `levels` as (body, plane), the rows of a cut but the last, as (row, body, plane)."""
        bodies, count = levels.shape
        axes = np.zeros((3, count, 3 + bodies))
        axes[:, :, :3], axes[2, :, 3:] = frames.transpose(1, 0, 2), levels.T
        rows, whole = np.empty((10, bodies, count)), np.empty((4, bodies, count))
        chunks = -(-count // self._step)
        for start, stop in pairwise(count * i // max(chunks, 1) for i in range(chunks + 1)):
            self._scan(axes[:, start:stop], rows[:, :, start:stop], whole[:, :, start:stop])
        add_whole_triangles(rows, whole, frames, levels)
        return rows

    def _scan(self, axes: Floats, rows: Floats, whole: Floats) -> None:
        (_, bodies, count), points, faces = rows.shape, self._vertices.shape[1], self._starts[-1]
        placed = (axes.reshape(3 * count, -1) @ self._vertices).reshape(3, -1)
        wet = (placed[2] < 0).reshape(count, points).T.copy().view(np.uint8)
        a, b, bits = wet.take(self._faces, axis=0)
        bits += bits
        bits += b
        bits += bits
        bits += a
        mostly = is_mostly_wet(bits).astype(float)
        for body, (own, sums) in enumerate(self._bodies):
            whole[:, body] = sums @ mostly[own]

        bits = bits.T.ravel()
        (crossed,) = is_crossed(bits).nonzero()
        plane = crossed // faces
        kind = (crossed - plane * faces) * 8 + bits.take(crossed)  # which face, and how it is wet
        corners = self._lone_first.take(kind, axis=1)
        corners += plane * points
        # One more column, of zeros, for the bodies at the end that are not crossed.
        terms = np.empty((10, len(crossed) + 1))
        terms[:, -1] = 0
        corner_terms(placed.take(corners, axis=1), self._tetrahedra.take(kind), None, terms[:, :-1])
        starts = crossed.searchsorted(self._bounds[: bodies * count + 1])
        found = np.add.reduceat(terms, starts[:-1], axis=1)
        found *= starts[:-1] != starts[1:]
        rows[:] = found.reshape(10, count, bodies).transpose(0, 2, 1)
