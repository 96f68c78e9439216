"""The plane cut as columns along the body's z axis, for hulls of many upright walls.

A waterline crosses every module of a platform, so tetrahedra cost as much as there are modules.
A column from a wet face to the plane is empty on an upright wall, which leaves only bottoms and
decks to cut, and the plane crosses few of those. All that a column gives follows from its
face's moments ∫ (x, y, z, 1)⊗(x, y, z, 1) over the plan.
"""

import numpy as np

from hydromesh.geometry.clipping import submerged_integrals as rows
from hydromesh.geometry.clipping.bvh import Bvh, build_bvh
from hydromesh.geometry.clipping.bvh_traversal import descend, totals
from hydromesh.geometry.clipping.wave_integrals import plan_area
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints, Mesh

STEEPEST = 0.3  # the least z of `up`; columns that lie flatter would lose digits
_FEWEST_FACES = 600  # a scan is quicker for fewer


def column_bvh(mesh: Mesh) -> Bvh | None:
    """None unless the faces are many, and most are exactly upright."""

    def is_wall(faces: Ints) -> Bools:
        return plan_area(mesh.vertices[faces].T) == 0

    if len(mesh.faces) < _FEWEST_FACES:
        return None
    sample = mesh.faces[np.arange(300) * 7919 % len(mesh.faces)]  # a prime, in step with no pattern
    if is_wall(sample).mean() < 0.5:
        return None
    return build_bvh([Mesh(mesh.vertices, mesh.faces[~is_wall(mesh.faces)])], mesh.centre, _moments)


def column_integrals(bvh: Bvh, frames: Floats, levels: Floats) -> Floats:
    """The rows that `cut` gives, but for the wetted area, which is NaN."""
    sums = np.zeros((len(levels), 16))
    for crossed in descend(bvh, np.repeat(bvh.roots, len(levels)), frames[:, 2], levels, sums):
        h, corners = crossed.heights, crossed.corners
        corners[:, 1:] = corners[:, :1] + h[0] / (h[0] - h[1:]) * (corners[:, 1:] - corners[:, :1])
        planes, found = totals(crossed.plane, _moments(corners))
        sums[planes] += found.T

    # As linear forms in (x, y, z, 1): a column's length, its top's u and v, its middle, and 1.
    axes = np.concatenate([frames, np.zeros((len(levels), 3, 1))], axis=2)
    z, one = frames[:, :, 2:], np.broadcast_to([0.0, 0, 0, 1], (len(levels), 1, 4))
    length = (levels[:, None, None] * one - axes[:, 2:]) / z[:, 2:]
    forms = np.concatenate([length, (axes + z * length)[:, :2], axes + z * length / 2, one], axis=1)
    # A bottom faces down, so its plan area is negative.
    product = -forms @ sums.reshape(-1, 4, 4) @ forms.transpose(0, 2, 1)
    result = np.full((rows.WETTED + 1, len(levels)), np.nan)
    result[rows.VOLUME], result[rows.MOMENT] = product[:, 0, 6], product[:, 0, 3:6].T
    waterplane = product[:, [6, 1, 2, 1, 2, 1], [6, 6, 6, 1, 2, 2]] / z[:, 2]
    result[rows.AREA : rows.WETTED] = waterplane.T
    return result


def _moments(corners: Floats) -> Floats:
    points = np.concatenate([corners, np.ones_like(corners[:1])])
    total = points.sum(axis=1)
    squares = np.einsum("ivt,jvt->ijt", points, points) + total[:, None] * total
    return squares.reshape(16, -1) * (plan_area(corners) / 12)
