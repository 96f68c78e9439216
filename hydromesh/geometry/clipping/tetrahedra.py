"""The part of a body below a plane, as tetrahedra from the origin to its faces.

The tetrahedron on a triangle (a, b, c) has the volume D/6 and the moment D·S/24, where
D = a·(b × c) and S = a + b + c. So their sums serve every plane. A triangle that is mostly wet
counts whole; then the corner that the plane cuts off is added if it is wet, and taken away if it
is dry. A cone on the waterplane closes the body.
"""

import numpy as np
from numpy.typing import NDArray

from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats

SUMS = 5  # D, D·S and the area
# By which corners are wet, as bits: the one that is alone on its side, and then the other two.
# After a dry one they come the wrong way round, which makes the waterplane's terms negative.
LONE_FIRST = np.array(
    [[0, 1, 2], [0, 1, 2], [1, 2, 0], [2, 1, 0], [2, 0, 1], [1, 0, 2], [0, 2, 1], [0, 1, 2]]
).T
LONE_SIGN = np.array([0.0, 1, 1, -1, 1, -1, -1, 0])
_ONE = np.uint8(1)
_DIVISORS = np.array([6.0, 24, 24, 24, 2, 6, 6, 12, 12, 24])[:, None, None]


def is_mostly_wet(bits: NDArray[np.uint8]) -> Bools:
    """By which corners are wet, as bits: whether two or three are."""
    return (bits & (bits - _ONE)) != 0


def is_crossed(bits: NDArray[np.uint8]) -> Bools:
    """Whether one or two are. None, less one, wraps round to 255."""
    return bits - _ONE < 6


def tetrahedron_sums(points: Floats) -> Floats:
    """From corners as (axis, vertex, triangle), a column of sums for each triangle."""
    a, b, c = points.transpose(1, 0, 2)
    (ux, uy, uz), (vx, vy, vz) = b - a, c - a
    nx, ny, nz = uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx
    sums = np.empty((SUMS, points.shape[2]))
    np.add(a[0] * nx + a[1] * ny, a[2] * nz, out=sums[0])
    np.multiply(a + b + c, sums[0], out=sums[1:4])
    np.divide(np.sqrt(nx * nx + ny * ny + nz * nz), 2, out=sums[4])
    return sums


def corner_terms(corners: Floats, tetrahedra: Floats, areas: Floats | None, terms: Floats) -> None:
    """Fill `terms` with the rows of a cut, undivided; the wetted area only if `areas` are given.

    `corners` is (u, v or height above the plane; vertex; triangle), ordered by `LONE_FIRST`.
    Each triangle's D and area come times `LONE_SIGN`. A corner's edge on the plane gives the
    waterplane's moments by Green's theorem.
    """
    lone, h = corners[:2, :1], corners[2]
    t = h[0] / (h[0] - h[1:])
    ends = corners[:2, 1:] - lone
    ends *= t
    ends += lone
    products, s = ends[:, None, 0] * ends[:, 1], ends[:, 0] + ends[:, 1]
    cross = np.subtract(products[1, 0], products[0, 1], out=terms[4])
    volume = np.multiply(t[0], t[1], out=terms[0])
    if areas is not None:
        np.multiply(volume, areas, out=terms[10])
    volume *= tetrahedra
    np.add(lone[:, 0], s, out=terms[1:3])
    terms[1:3] *= volume
    np.multiply(h[0], volume, out=terms[3])
    np.multiply(s, cross, out=terms[5:7])
    np.multiply(s, s, out=terms[7:9])
    terms[7:9] -= products.reshape(4, -1)[::3]
    mixed = np.multiply(s[0], s[1], out=terms[9])
    mixed += mixed
    mixed -= products[0, 1]
    mixed -= products[1, 0]
    terms[7:10] *= cross


def add_whole_triangles(rows: Floats, whole: Floats, frames: Floats, levels: Floats) -> None:
    """Turn the sums of the corners' terms into the rows of a cut, in place.

    `rows` and `whole` are (row, body, plane), and `levels` is (body, plane).
    """
    cone = rows[4:7] * levels
    rows[0] += cone[0]
    rows[1:3] += cone[1:]
    rows[3] += 3 * levels * rows[0]  # so far its heights were from the plane
    rows[0] += whole[0]
    rows[1:4] += np.einsum("pij,jbp->ibp", frames, whole[1:4])
    rows[:10] /= _DIVISORS
