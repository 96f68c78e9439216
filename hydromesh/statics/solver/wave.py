"""A frozen cosine wave. The pressure below it is hydrostatic, and buoyancy acts straight up."""

import math
from dataclasses import dataclass, field

import numpy as np

from hydromesh.geometry.clipping.wave_integrals import Ripple
from hydromesh.geometry.mesh.triangle_mesh import Floats, Point
from hydromesh.statics.solver.pose import STARBOARD, direction, frames
from hydromesh.statics.solver.solutions import Solutions

STEEPEST = 1 / 7  # height over length, at which a wave breaks
_STRIPS_IN_A_WAVE = 20
_STRIPS_ON_A_HULL = 12
_POINTS_IN_A_WAVE = 96  # along an edge; the crest lies within 0.03% of the height from one


@dataclass(frozen=True)
class Wave:
    """A wave that stands still while the hull is balanced on it.

    Attributes:
        height_m: From trough to crest.
        length_m: From crest to crest.
        bearing_deg: The way that it runs.
        crest_m: How far that way a crest lies from the middle of the hull's plan.
    """

    height_m: float
    length_m: float
    bearing_deg: float
    crest_m: float
    # From the hull's centre: the middle of its plan at the still waterline, which it turns about.
    anchor: Point = field(default=(0.0, 0.0, 0.0), repr=False)
    span: float = field(default=math.inf, repr=False)  # of the hull, along the wave

    @property
    def spacing(self) -> float:
        """Of the points that stand for an edge."""
        return self.length_m / _POINTS_IN_A_WAVE

    def ripple(self, frame: Floats, toward: float) -> Ripple:
        """In the water's axes of a pose."""
        heading = direction(math.radians(self.bearing_deg) - toward + STARBOARD)[:2]
        crest = self.crest_m + float(heading @ frame[:2] @ self.anchor)
        strip = min(self.length_m / _STRIPS_IN_A_WAVE, self.span / _STRIPS_ON_A_HULL)
        return Ripple(self.height_m / 2, 2 * math.pi / self.length_m, heading, crest, strip)


def heights_above(wave: Wave | None, pose: Solutions, points: Floats) -> Floats:
    """Of points from the hull's centre above the water, in one pose."""
    (frame,) = frames(pose.toward, pose.heel, pose.trim)
    heights = points @ pose.up[0] - pose.levels[0, 0]
    if wave is None:
        return heights
    ripple = wave.ripple(frame, pose.toward[0])
    along = points @ (ripple.heading @ frame[:2]) - ripple.crest
    return heights - ripple.amplitude * np.cos(ripple.number * along)
