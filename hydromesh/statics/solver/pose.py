"""A pose as the water's axes in the body's coordinates. Angles here are in radians."""

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.geometry.mesh.triangle_mesh import Floats

STARBOARD = np.pi / 2  # the bearing of starboard


def frames(toward: ArrayLike, heel: Floats, trim: Floats) -> Floats:
    """For each pose the rows u (along the heel axis), v (to the high side) and up."""
    return trimmed(untrimmed(toward, heel), trim)


def untrimmed(toward: ArrayLike, heel: Floats) -> Floats:
    """The frames at no trim, as (row, axis, pose)."""
    turn = np.asarray(toward) - STARBOARD
    sk, ck, sh, ch = np.sin(turn), np.cos(turn), np.sin(heel), np.cos(heel)
    result = np.zeros((3, 3, len(heel)))
    result[0, 0], result[0, 1] = ck, -sk
    result[1, 0], result[1, 1], result[1, 2] = ch * sk, ch * ck, -sh
    result[2, 0], result[2, 1], result[2, 2] = sh * sk, sh * ck, ch
    return result


def trimmed(axes: Floats, trim: Floats) -> Floats:
    """The frames that `untrimmed` gave, turned about v."""
    result, turned = axes * np.cos(trim), axes * np.sin(trim)
    result[0] += turned[2]
    result[1] = axes[1]
    result[2] -= turned[0]
    return result.transpose(2, 0, 1)


def angles(toward: ArrayLike, up: Floats) -> tuple[Floats, Floats]:
    """The heel toward a bearing, and the trim, at which `up` points up."""
    turn = np.asarray(toward) - STARBOARD
    x = up[:, 0] * np.cos(turn) - up[:, 1] * np.sin(turn)
    y = up[:, 0] * np.sin(turn) + up[:, 1] * np.cos(turn)
    return np.arctan2(y, up[:, 2]), np.arctan2(-x, np.hypot(y, up[:, 2]))


def direction(toward: ArrayLike) -> Floats:
    """The unit vector in the body's plan that points to a bearing."""
    bearing = np.asarray(toward, dtype=float)
    return np.stack([np.cos(bearing), -np.sin(bearing), np.zeros_like(bearing)], axis=-1)


def bearing(vector: Floats) -> float:
    """The bearing of a vector in the body's plan, in degrees from 0 up to 360."""
    return float(np.round(np.degrees(np.arctan2(-vector[1], vector[0])), 9) % 360)
