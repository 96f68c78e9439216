"""The landmarks of a curve of righting levers. Each is NaN where the span holds none."""

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints
from hydromesh.statics.righting.search import Span, first_reached, greatest, span
from hydromesh.statics.solver.solutions import States


def immersion_angle(within: Span, points: Floats) -> Floats:
    """The heel at which the first of some points, given from the hull's centre, is awash."""
    return first_reached(within, lambda states, _: -states.clearance(points))


def greatest_gz(within: Span) -> States:
    return greatest(within, lambda states, _: states.gz, _gz_slope)


def balance_angle(within: Span, lever: ArrayLike) -> Floats:
    """The least heel at which GZ has risen to a constant heeling lever."""
    levers = np.broadcast_to(lever, within.size)
    return first_reached(within, lambda states, asked: states.gz - levers[asked], _gz_slope)


def vanishing_angle(within: Span, lever: ArrayLike = 0.0) -> Floats:
    """The heel at which GZ, having been above a constant lever, first falls back to it."""
    levers = np.broadcast_to(lever, within.size)
    nodes, question = within.nodes, within.question
    is_above = nodes.gz > levers[question] + 1e-9 * within.levers.scene.radius
    start = np.minimum.reduceat(np.where(is_above, nodes.heel, np.inf), within.first)
    if np.isinf(start).any():
        # It may be above the lever only between two nodes.
        peak = greatest_gz(within)
        is_above = peak.gz > levers + 1e-9 * within.levers.scene.radius
        start = np.minimum(start, np.where(is_above, peak.heel, np.inf))
    stop = np.maximum.reduceat(nodes.heel, within.first)
    beyond = span(within.levers, nodes.curve[within.first], np.minimum(start, stop), stop)
    found = first_reached(
        beyond, lambda states, asked: levers[asked] - states.gz, lambda states, _: -states.gz_slope
    )
    return np.where(np.isfinite(start), found, np.nan)


def sudden_lever(within: Span) -> Floats:
    """The greatest constant lever which, applied suddenly at a span's start, stays within it.

    That is the greatest mean of GZ from the start: area(θ)/θ on the dynamic diagram.
    """
    origin = within.nodes[within.first]

    def mean(states: States, asked: Ints) -> Floats:
        swing = states.heel - origin.heel[asked]
        area = states.area - origin.area[asked]
        return np.where(swing > 1e-6, area / np.maximum(swing, 1e-6), states.gz)

    def slope(states: States, asked: Ints) -> Floats:
        swing = states.heel - origin.heel[asked]
        excess = (states.gz - mean(states, asked)) / np.maximum(swing, 1e-4)
        return np.where(swing > 1e-4, excess, states.gz_slope / 2)

    return mean(greatest(within, mean, slope), np.arange(within.size))


def _gz_slope(states: States, _: Ints) -> Floats:
    return states.gz_slope
