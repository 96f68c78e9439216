"""Roots and maxima along curves, found between the nodes and never read off a grid.

Each search answers many questions at once. Question i concerns `curve[i]` between the heels
`start[i]` and `stop[i]`, and a measure gets the poses with the question that each belongs to.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.errors import ConvergenceError
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints
from hydromesh.statics.righting.levers import RightingLevers
from hydromesh.statics.solver.solutions import Solutions, join_solutions

Measure = Callable[[Solutions, Ints], Floats]

# The last step, in radians. A root is returned one step further on, so far closer than this;
# and the value at a peak errs by the square.
_ROOT = 3e-8
_PEAK = 1e-6
_ITERATIONS = 100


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

    Given its slope, a measure that only peaks above zero between two nodes is found too.
    """
    values = measure(within.nodes, within.question)
    if slope is not None:
        so_far = np.cumsum(values >= 0)
        before: Ints = (so_far - (values >= 0))[within.first][within.question]
        within = _with_peaks(within, values, slope, np.where(so_far > before, np.inf, 0))
        values = measure(within.nodes, within.question)
    reached = np.flatnonzero(values >= 0)
    question, index = np.unique(within.question[reached], return_index=True)
    row = reached[index]
    heel = np.full(within.size, np.nan)
    heel[question] = within.nodes.heel[row]
    is_later = row > within.first[question]
    row = row[is_later] - 1
    near = _cubics(within, row, values, slope(within.nodes, within.question)) if slope else None
    heel[question[is_later]] = _roots(within, row, values, measure, _ROOT, near)[0]
    return heel


def greatest(within: HeelRange, measure: Measure, slope: Measure) -> Solutions:
    """The pose at which the measure is greatest."""
    values = measure(within.nodes, within.question)
    best = np.maximum.reduceat(values, within.first)[within.question]
    within = _with_peaks(within, values, slope, best)
    order = np.lexsort((-measure(within.nodes, within.question), within.question))
    return within.nodes[order[within.first]]


def _with_peaks(within: HeelRange, values: Floats, slope: Measure, floor: Floats) -> HeelRange:
    """The span with a node at each local maximum that could reach the floor of the node before."""
    slopes, step = slope(within.nodes, within.question), np.diff(within.nodes.heel)
    is_peak = (np.diff(within.question) == 0) & (slopes[:-1] > 0) & (slopes[1:] < 0)
    ceiling = np.maximum(values[:-1], values[1:]) + step * (slopes[:-1] - slopes[1:])
    row = np.flatnonzero(is_peak & (ceiling >= floor[:-1]))
    peaks = _roots(
        within, row, slopes, slope, _PEAK, _derivatives(_cubics(within, row, values, slopes))
    )[1]
    nodes = Solutions(np.insert(within.nodes.table, row + 1, peaks.table, axis=0))
    question = np.insert(within.question, row + 1, within.question[row])
    return HeelRange(within.levers, nodes, question, within.size)


def _cubics(within: HeelRange, row: Ints, values: Floats, slopes: Floats) -> Floats:
    """Their coefficients as columns, from 0 at each row to 1 at the next."""
    step, rise = np.diff(within.nodes.heel)[row], values[row + 1] - values[row]
    first, last = slopes[row] * step, slopes[row + 1] * step
    return np.array([values[row], first, 3 * rise - 2 * first - last, first + last - 2 * rise])


def _derivatives(cubics: Floats) -> Floats:
    return np.roll(cubics * np.arange(4)[:, None], -1, axis=0)


def _polished(cubics: Floats, t: Floats) -> Floats:
    """Nearer to their roots by Newton's method, where that stays between 0 and 1."""
    for _ in range(3):
        powers = t ** np.arange(4)[:, None]
        with np.errstate(all="ignore"):
            closer = t - (cubics * powers).sum(axis=0) / (_derivatives(cubics) * powers).sum(axis=0)
        t = np.where((closer > 0) & (closer < 1), closer, t)
    return t


def _roots(
    within: HeelRange,
    row: Ints,
    values: Floats,
    measure: Measure,
    tolerance: float,
    near: Floats | None,
) -> tuple[Floats, Solutions]:
    """Chandrupatla's method between each row and the next. It survives kinks and jumps.

    Gives the roots, and the last poses solved, which lie within the tolerance of them.
    `near` holds cubics that are close to the measure, whose roots are a better start.
    """
    roots, poses, active = np.empty(len(row)), within.nodes[row], np.arange(len(row))
    new, old, fa, fb = within.nodes[row], within.nodes[row + 1], values[row], values[row + 1]
    t = np.clip(fa / (fa - fb), 0, 1)
    t = t if near is None else _polished(near, t)
    for _ in range(_ITERATIONS):
        if not len(active):
            return roots, poses
        found = within.levers.between(new, old, new.heel + t * (old.heel - new.heel))
        fx = measure(found, within.question[row[active]])
        is_same = np.sign(fx) == np.sign(fa)
        c, fc = np.where(is_same, new.heel, old.heel), np.where(is_same, fa, fb)
        old, fb = (
            Solutions(np.where(is_same[:, None], old.table, new.table)),
            np.where(is_same, fb, fa),
        )
        new, a, b, fa = found, found.heel, old.heel, fx
        with np.errstate(all="ignore"):
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            is_smooth = (phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi)
            t = fa / (fb - fa) * fc / (fb - fc)
            t += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        t = np.where(fa == 0, 0, np.where(is_smooth, t, 0.5))
        roots[active], poses.table[active] = a + t * (b - a), new.table
        goes_on = np.abs(t * (b - a)) > tolerance
        new, old = new[goes_on], old[goes_on]
        active, fa, fb, t = active[goes_on], fa[goes_on], fb[goes_on], t[goes_on]
    near = np.degrees(new.heel[0])
    raise ConvergenceError(f"The search near {near:.4g}° of heel did not converge.")
