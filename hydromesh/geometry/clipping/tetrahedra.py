"""The part of a body below a plane, as tetrahedra from its wet faces to a point on the plane.

For a triangle (a, b, c) let N = (b − a) × (c − a), D = a·N and S = a + b + c. The tetrahedron
from it to a point p has the volume (D − p·N)/6 and the moment (D − p·N)(S + p)/24. So the sums
(D, N)⊗(1, S) serve every plane. A triangle that is mostly wet counts whole; then the corner that
the plane cuts off is added if it is wet, and taken away if it is dry.
"""

import numpy as np

from hydromesh.geometry.mesh.triangle_mesh import Floats

SUMS = 17  # (D, N)⊗(1, S), and the area
# By which corners are wet, as bits: the one that is alone on its side, and then the other two.
# After a dry one they come the wrong way round, which makes all its terms negative.
LONE_FIRST = np.array(
    [[0, 1, 2], [0, 1, 2], [1, 2, 0], [2, 1, 0], [2, 0, 1], [1, 0, 2], [0, 2, 1], [0, 1, 2]]
).T
_DIVISORS = np.array([6.0, 24, 24, 24, 2, 6, 6, 12, 12, 24])[:, None, None]


def tetrahedron_sums(points: Floats) -> Floats:
    """From corners as (axis, vertex, triangle), a column of sums for each triangle."""
    a, b, c = points.transpose(1, 0, 2)
    (ux, uy, uz), (vx, vy, vz) = b - a, c - a
    sums = np.empty((SUMS, points.shape[2]))
    products = sums[:16].reshape(4, 4, -1)
    n = products[1:, 0]
    n[0], n[1], n[2] = uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx
    np.einsum("it,it->t", a, n, out=sums[0])
    np.multiply(products[:, :1], a + b + c, out=products[:, 1:])
    sums[16] = np.sqrt(np.einsum("it,it->t", n, n)) / 2
    return sums


def corner_terms(corners: Floats, terms: Floats, area: Floats | None = None) -> None:
    """Fill `terms` with the rows of a cut, undivided; the wetted area only if `area` is given.

    `corners` is (u, v or height above the plane; vertex; triangle), ordered by `LONE_FIRST`. A
    corner's edge on the plane gives the waterplane's moments by Green's theorem.
    """
    lone, h = corners[:2, :1], corners[2]
    t = h[0] / (h[0] - h[1:])
    ends = corners[:2, 1:] - lone
    ends *= t
    ends += lone
    products, s = ends[:, None, 0] * ends[:, 1], ends[:, 0] + ends[:, 1]
    cross = np.subtract(products[1, 0], products[0, 1], out=terms[4])
    volume = np.multiply(h[0], cross, out=terms[0])
    np.negative(volume, out=volume)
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
    if area is not None:
        np.multiply(np.copysign(area, h[1] + h[2] - 2 * h[0]), t[0] * t[1], out=terms[10])


def add_whole_triangles(rows: Floats, whole: Floats, frames: Floats, levels: Floats) -> None:
    """Turn the sums of the corners' terms into the rows of a cut, in place.

    `rows` and `whole` are (row, body, plane), and `levels` is (body, plane). Every tetrahedron
    has its apex on the plane, so the waterplane itself adds nothing.
    """
    axes, products = frames.transpose(1, 2, 0), whole[:16].reshape(4, 4, *levels.shape)
    tetrahedra = products[0] - levels * np.einsum("ijbp,ip->jbp", products[1:], axes[2])
    rows[1:4] += np.einsum("ijp,jbp->ibp", axes, tetrahedra[1:])
    rows[3] += levels * (4 * rows[0] + tetrahedra[0])
    rows[0] += tetrahedra[0]
    rows[:10] /= _DIVISORS
