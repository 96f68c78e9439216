"""Roots and maxima along curves, found between the nodes and never read off a grid.

Each search answers many questions at once. Question i concerns `curve[i]` between the heels
`start[i]` and `stop[i]`, and a measure gets the poses with the question that each belongs to.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.errors import ConvergenceError
from hydromesh.geometry.mesh.topology import run_starts
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints
from hydromesh.statics.righting.levers import RightingLevers
from hydromesh.statics.solver.sinkage_and_trim import TOLERANCE
from hydromesh.statics.solver.solutions import Solutions, join_solutions

Measure = Callable[[Solutions, Ints], Floats]

_ITERATIONS = 100
_NUDGE = 1e-7  # of heel, for a measure's slope
_FIRST_LOOK = 1e-2  # the tolerance of a pose that only shows where to solve the first one
# In radians. Where a measure is smooth, the last step is as long as the solver's own, and is
# applied with no new cut. At a kink or a jump the bracket closes to this:
_ROOT = 3e-8
_PEAK = 1e-6


class HeelRange(NamedTuple):
    """The nodes of each question's range, its two ends included."""

    levers: RightingLevers
    nodes: Solutions
    question: Ints
    size: int  # how many questions

    @property
    def first(self) -> Ints:
        """The row at which each question's nodes start."""
        return np.searchsorted(self.question, np.arange(self.size))


def heel_range(
    levers: RightingLevers, curve: ArrayLike, start: ArrayLike, stop: ArrayLike
) -> HeelRange:
    """Ranges are cut to the curves; one that runs backward shrinks to its start."""
    curves, low, high = np.broadcast_arrays(np.atleast_1d(curve), start, stop)
    low = np.clip(low, levers.start[curves], levers.end[curves])
    high = np.clip(high, low, levers.end[curves])
    each, sizes = np.arange(len(curves)), (levers.last - levers.first + 1)[curves]
    question = np.repeat(each, sizes)
    row = np.arange(len(question)) + (levers.first[curves] - np.cumsum(sizes) + sizes)[question]
    heel = levers.nodes.heel[row]
    is_inside = (low[question] + 1e-9 < heel) & (heel < high[question] - 1e-9)
    ends = levers.at(np.tile(curves, 2), np.concatenate([low, high]))
    nodes = join_solutions([ends, levers.nodes[row[is_inside]]])
    question = np.concatenate([each, each, question[is_inside]])
    order = np.lexsort((nodes.heel, question))
    return HeelRange(levers, nodes[order], question[order], len(curves))


def first_reached(within: HeelRange, measure: Measure, slope: Measure | None = None) -> Floats:
    """The least heel at which the measure is zero or more; NaN where there is none.

    A measure that only peaks above zero between two nodes is found too. With no `slope` given,
    it is taken from those of the poses; but not on a wave, where those are only close.
    """
    if slope is None and not within.levers.loaded.has_waves:
        slope = partial(_slope_of, measure)
    values = measure(within.nodes, within.question)
    slopes = None
    if slope is not None:
        so_far, slopes = np.cumsum(values >= 0), slope(within.nodes, within.question)
        before: Ints = (so_far - (values >= 0))[within.first][within.question]
        finer = _with_peaks(within, values, slopes, slope, np.where(so_far > before, np.inf, 0))
        if finer is not within:
            within, asked = finer, (finer.nodes, finer.question)
            values, slopes = measure(*asked), slope(*asked)
    reached = np.flatnonzero(values >= 0)
    row = reached[run_starts(within.question[reached])]
    question, heel = within.question[row], np.full(within.size, np.nan)
    heel[question] = within.nodes.heel[row]
    is_later = row > within.first[question]
    if len(row := row[is_later] - 1):
        exact = None if within.levers.loaded.has_waves else slope
        poses = _roots(within, row, _cubics(within, row, values, slopes), measure, exact, _ROOT)
        within.levers.keep(poses)
        heel[question[is_later]] = poses.heel
    return heel


def greatest(within: HeelRange, measure: Measure, slope: Measure) -> Solutions:
    """The pose at which the measure is greatest."""
    values, slopes = (it(within.nodes, within.question) for it in (measure, slope))
    best = np.maximum.reduceat(values, within.first)[within.question]
    within = _with_peaks(within, values, slopes, slope, best)
    order = np.lexsort((-measure(within.nodes, within.question), within.question))
    return within.nodes[order[within.first]]


def _slope_of(measure: Measure, poses: Solutions, asked: Ints) -> Floats:
    ahead, behind = (measure(poses.advanced(it), asked) for it in (_NUDGE, 0.0))
    with np.errstate(invalid="ignore"):  # the height of no points at all is infinite
        return (ahead - behind) / _NUDGE


def _with_peaks(
    within: HeelRange, values: Floats, slopes: Floats, slope: Measure, floor: Floats
) -> HeelRange:
    """The span with a node at each local maximum that could reach the floor of the node before."""
    is_peak = (within.question[:-1] == within.question[1:]) & (slopes[:-1] > 0) & (slopes[1:] < 0)
    row = np.flatnonzero(is_peak)
    step = within.nodes.heel[row + 1] - within.nodes.heel[row]
    ceiling = np.maximum(values[row], values[row + 1]) + step * (slopes[row] - slopes[row + 1])
    is_high = ceiling >= floor[row]
    if not len(row := row[is_high]):
        return within
    rising = _derivatives(_cubics(within, row, values, slopes)) / np.maximum(step[is_high], 1e-300)
    peaks = _roots(within, row, rising, slope, None, _PEAK)
    nodes = Solutions(np.insert(within.nodes.table, row + 1, peaks.table, axis=0))
    question = np.insert(within.question, row + 1, within.question[row])
    return HeelRange(within.levers, nodes, question, within.size)


def _cubics(within: HeelRange, row: Ints, values: Floats, slopes: Floats | None) -> Floats:
    """Their coefficients as columns, from 0 at each row to 1 at the next; lines, with no slopes."""
    step, rise = within.nodes.heel[row + 1] - within.nodes.heel[row], values[row + 1] - values[row]
    first, last = (rise, rise) if slopes is None else (slopes[row] * step, slopes[row + 1] * step)
    return np.array([values[row], first, 3 * rise - 2 * first - last, first + last - 2 * rise])


def _derivatives(cubics: Floats) -> Floats:
    return np.array([cubics[1], 2 * cubics[2], 3 * cubics[3], np.zeros(cubics.shape[1])])


def _cubic_roots(cubics: Floats) -> tuple[Floats, Floats]:
    """Near where each is zero between 0 and 1, and its slope there."""
    a, b, c, d = cubics
    with np.errstate(all="ignore"):
        t = np.fmin(np.fmax(-a / (b + c + d), 0), 1)
        for _ in range(3):
            slope = b + t * (2 * c + 3 * t * d)
            closer = t - (a + t * (b + t * (c + t * d))) / slope
            t = np.where((closer > 0) & (closer < 1), closer, t)
    return t, slope


def _roots(
    within: HeelRange,
    row: Ints,
    cubics: Floats,
    measure: Measure,
    slope: Measure | None,
    narrowest: float,
) -> Solutions:
    """The pose between each row and the next at which the measure, close to a cubic, is zero.

    Newton's method, or the secant's where the slope is not known. A step that would leave the
    bracket, or does not shrink, bisects it instead, so kinks and jumps are survived.
    """
    levers, asked, active = within.levers, within.question[row], np.arange(len(row))
    low, high, roots = within.nodes[row], within.nodes[row + 1], within.nodes[row]
    width, falls = high.heel - low.heel, cubics[0] > 0
    t, rate = _cubic_roots(cubics)
    near = levers.between(low, high, low.heel + t * width, tolerance=_FIRST_LOOK)
    value, steps = measure(near, asked), np.array([2 * width, 2 * width])
    with np.errstate(all="ignore"):
        rate = rate / width if slope is None else slope(near, asked)
        aim = near.heel - value / rate
    heel = np.where((low.heel <= aim) & (aim <= high.heel), aim, near.heel)
    longest = narrowest if levers.loaded.has_waves else TOLERANCE
    for _ in range(_ITERATIONS):
        found = levers.between(low, high, heel, near)
        new_value, moved = measure(found, asked), heel - near.heel
        is_early = (new_value > 0) == falls
        low.table[is_early], high.table[~is_early] = found.table[is_early], found.table[~is_early]
        with np.errstate(all="ignore"):
            before, exact = rate, slope(found, asked) if slope else np.zeros(len(heel))
            # Between poses so close that rounding would tell, the slope stays what it was.
            is_apart = np.abs(moved) > narrowest
            secant = np.where(is_apart, (new_value - value) / moved, before)
            rate = np.where(exact != 0, exact, secant)
            step = np.where(new_value == 0, 0, -new_value / rate)
            length, aim = np.abs(step), heel + step
            # How far the slope has just changed shows how far the step can be trusted.
            change = np.abs(before / rate - 1)
            doubt = np.where(is_apart, change, 1)
            doubt = np.where(exact != 0, change * np.fmin(length / np.abs(moved), 1), doubt)
            is_inside = (low.heel <= aim) & (aim <= high.heel)
            is_short = length * (1 + np.abs(found.trim_slope)) <= longest
            is_smooth = is_inside & is_short & ~(length * doubt > narrowest / 3)
        done = is_smooth | (high.heel - low.heel <= narrowest)
        if done.any():
            roots.table[active[done]] = found.advanced(np.where(is_smooth, step, 0)).table[done]
            if done.all():
                return roots
        aim = np.where(is_inside & (length < steps[0] / 2), aim, (low.heel + high.heel) / 2)
        on = np.flatnonzero(~done)
        steps, heel = np.array([steps[1], np.abs(aim - heel)])[:, on], aim[on]
        low, high, near, value, rate = low[on], high[on], found[on], new_value[on], rate[on]
        active, asked, falls = active[on], asked[on], falls[on]
    raise ConvergenceError(f"The search near {np.degrees(heel[0]):.4g}° of heel did not converge.")
