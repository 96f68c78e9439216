"""A shaded picture of triangles. A depth buffer hides what sorting the faces cannot."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from hydromesh.geometry.mesh.topology import ranks_within
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints

_BATCH = 60_000  # of rows or of pixels at once: few enough to stay in the processor's cache
_CREASE = np.cos(np.radians(22))
_LIGHT = np.array([-0.35, 0.55, 0.76])
_EDGE = np.array([0.16, 0.2, 0.25])


@dataclass(frozen=True, eq=False)
class Raster:
    """Arrays by row, from the bottom, and column."""

    face: Ints  # the nearest triangle; -1 where there is none
    depth: Floats  # toward the eye
    x: Floats  # of each column
    y: Floats  # of each row
    pixel: float

    @property
    def extent(self) -> tuple[float, float, float, float]:
        half = self.pixel / 2
        return self.x[0] - half, self.x[-1] + half, self.y[0] - half, self.y[-1] + half


def rasterise(triangles: Floats, pixels: int) -> Raster:
    """`triangles` are (right, up, toward the eye); `pixels` is the picture's longer side."""
    corners = np.ascontiguousarray(triangles.T)  # axis, corner, triangle
    low, high = corners.min(axis=(1, 2)), corners.max(axis=(1, 2))
    pixel = float(max((high - low)[:2].max(), 1e-9)) / pixels
    # A rim for the outline. Odd widths keep edges off pixels' centres, where cracks would open.
    low[:2] -= np.array([2.3719, 2.2137]) * pixel
    width, height = (np.ceil((high - low)[:2] / pixel) + 3).astype(int)
    scale = np.array([1 / pixel, 1 / pixel, 2**30 / max(high[2] - low[2], 1e-9)])
    x, y, z = ((corners[axis] - low[axis]) * scale[axis] for axis in range(3))
    first = np.ceil(y.min(axis=0)).astype(np.int64)
    rows = np.ceil(y.max(axis=0)).astype(np.int64) - first
    rows[np.ceil(x.min(axis=0)) == np.ceil(x.max(axis=0))] = 0
    nearest = np.full(width * height, -1, dtype=np.int64)  # depth, then face, in one number
    for face, rank in _expanded(rows):
        row = first[face] + rank
        (left, near), (right, far) = _span(x.take(face, 1), y.take(face, 1) - row, z.take(face, 1))
        start = np.ceil(left).astype(np.int64)
        slope = (far - near) / np.maximum(right - left, 1e-12)
        near, place = near + (start - left) * slope, row * width + start
        for span, step in _expanded(np.ceil(right).astype(np.int64) - start):
            depth = np.maximum(near[span] + step * slope[span], 0).astype(np.int64)
            np.maximum.at(nearest, place[span] + step, depth << 32 | face[span])
    grid = nearest.reshape(height, width)
    return Raster(
        np.where(grid < 0, -1, grid & 0xFFFFFFFF),
        (grid >> 32) / scale[2] + low[2],
        low[0] + pixel * np.arange(width),
        low[1] + pixel * np.arange(height),
        pixel,
    )


def _expanded(counts: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Each index with 0 … count − 1, in batches that bound memory."""
    ends = np.cumsum(counts)
    cuts = np.searchsorted(ends, np.arange(_BATCH, counts.sum(), _BATCH))
    for start, stop in pairwise([0, *cuts, len(counts)]):
        yield (
            np.repeat(np.arange(start, stop), counts[start:stop]),
            ranks_within(counts[start:stop]),
        )


def _span(x: Floats, y: Floats, z: Floats) -> tuple[Floats, Floats]:
    """The left and the right point, as x and z, where each triangle crosses y = 0."""
    above, each = y > 0, np.arange(y.shape[1])
    lone = np.where(above[0] == above[1], 2, np.where(above[0] == above[2], 1, 0))
    corners = (((lone + k) % 3) * len(each) + each for k in range(3))
    apex, *others = (np.array([x.take(at), z.take(at), y.take(at)]) for at in corners)
    ends = [apex[:2] + (it[:2] - apex[:2]) * (apex[2] / (apex[2] - it[2])) for it in others]
    in_order = ends[0][0] <= ends[1][0]
    return np.where(in_order, *ends), np.where(in_order, *ends[::-1])


def shade(
    raster: Raster, triangles: Floats, part: Ints, colours: Floats, wet: tuple[Bools, Floats] | None
) -> NDArray[np.uint8]:
    """RGBA, with lines at creases, steps and between parts.

    `colours` has one for each part. `wet` is the pixels that take another colour, and that colour.
    """
    is_seen = np.zeros(len(triangles) + 1, dtype=bool)  # the first stands for no triangle
    is_seen[raster.face + 1] = True
    seen, face = np.flatnonzero(is_seen) - 1, (np.cumsum(is_seen) - 1)[raster.face + 1]
    a, b, c = triangles[seen].transpose(1, 0, 2)
    normal = np.cross(b - a, c - a)
    normal /= np.copysign(np.maximum(np.linalg.norm(normal, axis=1), 1e-300), normal[:, 2])[:, None]
    owner = np.where(seen < 0, -1, part[seen])
    is_edge = np.zeros(face.shape, dtype=bool)
    for down, right in ((0, 1), (1, 0)):
        differs = face[down:, right:] != face[: -down or None, : -right or None]
        i, j = np.divmod(np.flatnonzero(differs), differs.shape[1])
        one, other = face[i, j], face[i + down, j + right]
        rise = raster.depth[i + down, j + right] - raster.depth[i, j]
        step = np.abs(normal[one, 2] * rise + normal[one, down] * raster.pixel)
        bend = np.einsum("ij,ij->i", normal[one], normal[other])
        parted = (owner[one] != owner[other]) | (bend < _CREASE) | (step > 3 * raster.pixel)
        is_edge[i[parted], j[parted]] = is_edge[i[parted] + down, j[parted] + right] = True
    # Each face is lit once, and its pixels look it up.
    light = 0.74 + 0.3 * normal @ _LIGHT
    paints = np.ones((2, len(seen), 4))
    paints[0, :, :3] = colours[owner] * light[:, None]
    if wet:
        paints[1, :, :3] = wet[1] * light[:, None]
        face += len(seen) * wet[0]
    paints[:, seen < 0] = (1, 1, 1, 0)
    palette = (255 * np.vstack([*paints, (*_EDGE, 1)]).clip(max=1)).astype(np.uint8)
    face[is_edge] = len(palette) - 1
    return palette.take(face, axis=0)
