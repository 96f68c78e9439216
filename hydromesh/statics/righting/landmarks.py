"""The landmarks of a curve of righting levers. Each is NaN where the span holds none."""

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints
from hydromesh.statics.righting.search import HeelRange, first_reached, greatest, heel_range
from hydromesh.statics.solver.solutions import Solutions


def immersion_angle(within: HeelRange, points: Floats) -> Floats:
    """The heel at which the first of some points, given from the hull's centre, is awash."""
    clearance = within.levers.loaded.clearance
    return first_reached(within, lambda solutions, _: -clearance(solutions, points))


def greatest_gz(within: HeelRange) -> Solutions:
    return greatest(within, lambda solutions, _: solutions.gz, _gz_slope)


def balance_angle(within: HeelRange, lever: ArrayLike) -> Floats:
    """The least heel at which GZ has risen to a constant heeling lever."""
    levers = np.broadcast_to(lever, within.size)
    return first_reached(within, lambda solutions, asked: solutions.gz - levers[asked], _gz_slope)


def vanishing_angle(within: HeelRange, lever: ArrayLike = 0.0) -> Floats:
    """The heel at which GZ, having been above a constant lever, first falls back to it."""
    levers = np.broadcast_to(lever, within.size)
    nodes, question = within.nodes, within.question
    is_above = nodes.gz > levers[question] + 1e-9 * within.levers.loaded.radius
    start = np.minimum.reduceat(np.where(is_above, nodes.heel, np.inf), within.first)
    if np.isinf(start).any():
        # It may be above the lever only between two nodes.
        peak = greatest_gz(within)
        is_above = peak.gz > levers + 1e-9 * within.levers.loaded.radius
        start = np.minimum(start, np.where(is_above, peak.heel, np.inf))
    stop = np.maximum.reduceat(nodes.heel, within.first)
    beyond = heel_range(within.levers, nodes.curve[within.first], np.minimum(start, stop), stop)
    found = first_reached(
        beyond,
        lambda solutions, asked: levers[asked] - solutions.gz,
        lambda solutions, _: -solutions.gz_slope,
    )
    return np.where(np.isfinite(start), found, np.nan)


def dynamic_heeling_lever(within: HeelRange) -> tuple[Floats, Floats]:
    """The greatest constant lever which, applied suddenly at a span's start, stays within it.

    That is the greatest mean of GZ from the start: area(θ)/θ on the dynamic diagram. With it
    comes the heel θ.
    """
    origin = within.nodes[within.first]

    def mean(solutions: Solutions, asked: Ints) -> Floats:
        swing = solutions.heel - origin.heel[asked]
        area = solutions.area - origin.area[asked]
        return np.where(swing > 1e-6, area / np.maximum(swing, 1e-6), solutions.gz)

    def slope(solutions: Solutions, asked: Ints) -> Floats:
        swing = solutions.heel - origin.heel[asked]
        excess = (solutions.gz - mean(solutions, asked)) / np.maximum(swing, 1e-4)
        return np.where(swing > 1e-4, excess, solutions.gz_slope / 2)

    def bend(solutions: Solutions, asked: Ints) -> Floats:
        swing = solutions.heel - origin.heel[asked]
        return (
            (swing > 1e-4)
            * (solutions.gz_slope - 2 * slope(solutions, asked))
            / np.maximum(swing, 1e-4)
        )

    peak = greatest(within, mean, slope, bend)
    return mean(peak, np.arange(within.size)), peak.heel


def _gz_slope(solutions: Solutions, _: Ints) -> Floats:
    return solutions.gz_slope
