"""A pose as the water's axes in the body's coordinates. Angles here are in radians."""

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.geometry.mesh.triangle_mesh import Floats

STARBOARD = np.pi / 2  # the bearing of starboard


def frames(toward: ArrayLike, heel: Floats, trim: Floats) -> Floats:
    """For each pose the rows u (along the heel axis), v (to the high side) and up."""
    turn = np.asarray(toward) - STARBOARD
    sk, ck, sh, ch = np.sin(turn), np.cos(turn), np.sin(heel), np.cos(heel)
    st, ct = np.sin(trim), np.cos(trim)
    result = np.empty((len(heel), 3, 3))
    for row, (x, y, z) in enumerate(
        [(ct, st * sh, st * ch), (0, ch, -sh), (-st, ct * sh, ct * ch)]
    ):
        result[:, row, 0] = x * ck + y * sk
        result[:, row, 1] = y * ck - x * sk
        result[:, row, 2] = z
    return result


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
