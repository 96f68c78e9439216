"""Close in on the pose between two others at which some measure is zero, many at once.

Newton's method, or the secant's where the slope is not known. A step that would leave the bracket,
or does not shrink, bisects it instead, so kinks and jumps are survived.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hydromesh.errors import ConvergenceError
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints
from hydromesh.statics.righting.levers import RightingLevers
from hydromesh.statics.solver.sinkage_and_trim import TOLERANCE
from hydromesh.statics.solver.solutions import Solutions

# Of some poses, with the question that each belongs to.
Measure = Callable[[Solutions, Ints], Floats]

_ITERATIONS = 100
_BEFORE_BISECTING = 20  # after so many, nothing else is tried
_FIRST_LOOK = 1e-2  # the tolerance of a pose that only shows where to solve the first one


class Brackets(NamedTuple):
    low: Solutions
    high: Solutions
    question: Ints
    cubics: Floats  # close to the measure, from 0 at `low` to 1 at `high`; a column for each


def solve_roots(
    levers: RightingLevers,
    brackets: Brackets,
    measure: Measure,
    slope: Measure | None,
    error: float,
) -> Solutions:
    """To within `error` of heel. A slope of zero counts as not known."""
    low, high, asked, cubics = brackets
    # As in the solver, the last step takes no new cut. But on a wave the slopes are not exact.
    slope, longest = (None, error) if levers.loaded.has_waves else (slope, TOLERANCE)
    low, high, roots = (Solutions(it.table.copy()) for it in (low, high, low))
    width, falls, active = high.heel - low.heel, cubics[0] > 0, np.arange(len(low))
    t, rate = _cubic_roots(cubics)
    near = levers.between(low, high, low.heel + t * width, tolerance=_FIRST_LOOK)
    value, steps = measure(near, asked), np.array([2 * width, 2 * width])
    with np.errstate(all="ignore"):
        rate = rate / width if slope is None else slope(near, asked)
        aim = near.heel - value / rate
    heel = np.where((low.heel <= aim) & (aim <= high.heel), aim, near.heel)
    for iteration in range(_ITERATIONS):
        found = levers.between(low, high, heel, near)
        before, value = value, measure(found, asked)
        is_early = (value > 0) == falls
        low.table[is_early], high.table[~is_early] = found.table[is_early], found.table[~is_early]
        exact = slope(found, asked) if slope else np.zeros(len(heel))
        step, rate, miss = _step(value, before, heel - near.heel, exact, rate, error)
        length, aim = np.abs(step), heel + step
        is_inside = (low.heel <= aim) & (aim <= high.heel)
        is_short = length <= longest / (1 + np.abs(found.trim_slope))
        # Across a kink secants can agree on a root that is none. Only a narrow bracket tells.
        width, is_exact = high.heel - low.heel, exact != 0
        is_last = is_inside & is_short & (miss <= error / 3) & (is_exact | (width <= longest))
        done = is_last | (width <= error) | (value == 0)
        if done.any():
            roots.table[active[done]] = found.advanced(np.where(is_last, step, 0)).table[done]
            if done.all():
                return roots
        # So a secant aims a little past the root, to close the bracket from the other side.
        aim += np.where(is_exact, 0, np.copysign(error / 2, step))
        is_inside = (low.heel < aim) & (aim < high.heel)
        shrinks = (np.abs(aim - heel) < steps[0] / 2) & (iteration < _BEFORE_BISECTING)
        aim = np.where(is_inside & shrinks, aim, (low.heel + high.heel) / 2)
        on = np.flatnonzero(~done)
        steps, heel = np.array([steps[1], np.abs(aim - heel)])[:, on], aim[on]
        low, high, near, value, rate = low[on], high[on], found[on], value[on], rate[on]
        active, asked, falls = active[on], asked[on], falls[on]
    raise ConvergenceError(f"The search near {np.degrees(heel[0]):.4g}° of heel did not converge.")


def _step(
    value: Floats, before: Floats, moved: Floats, exact: Floats, last_rate: Floats, error: float
) -> tuple[Floats, Floats, Floats]:
    """The step to the root, the slope that it was taken by, and about how far it misses."""
    with np.errstate(all="ignore"):
        # Between poses so close that rounding would tell, the slope stays what it was.
        is_apart, is_exact = np.abs(moved) > error, exact != 0
        rate = np.where(is_exact, exact, np.where(is_apart, (value - before) / moved, last_rate))
        step = -value / rate
        # How far the slope has just changed shows how far it can be trusted.
        change = np.abs(last_rate / rate - 1)
        over_step = change * np.fmin(np.abs(step / moved), 1)
        miss = np.abs(step) * np.where(is_exact, over_step, np.where(is_apart, change, 1))
    return step, rate, miss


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
