"""Right-handed frames, as three rows: two directions across an axis, and the axis.

`world` is three rows too: the drawing's axes as seen from the body.
"""

import numpy as np

from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.readers.acis.errors import DamagedError


def unit(vector: Floats) -> Floats:
    length = np.linalg.norm(vector)
    if length < 1e-30:
        raise DamagedError("a direction or a radius is zero")
    return vector / length


def frame_towards(axis: Floats, first: Floats) -> Floats:
    axis = unit(axis)
    first = unit(first - axis * (first @ axis))
    return np.array([first, np.cross(axis, first), axis])


def frame_about(axis: Floats, world: Floats) -> Floats:
    """The same first direction for all parallel axes, so that coaxial circles line up."""
    along = np.abs(world @ unit(axis)) / np.linalg.norm(world, axis=1)
    return frame_towards(axis, world[np.argmax(along < 0.8)])


def ellipse_frame(numbers: Floats, world: Floats) -> tuple[Floats, Floats]:
    """The frame and the two radii, from a normal, a major axis and a ratio."""
    normal, major, ratio = numbers[:3], numbers[3:6], numbers[6]
    radii = np.linalg.norm(major) * np.array([1.0, ratio])
    if radii.min() <= 0:
        raise DamagedError("a radius is zero")
    is_circle = abs(ratio - 1) < 1e-12
    return frame_about(normal, world) if is_circle else frame_towards(normal, major), radii


def wrapped(angles: Floats) -> Floats:
    """The same angles between -π and π."""
    return (angles + np.pi) % (2 * np.pi) - np.pi
