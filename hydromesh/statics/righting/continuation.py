"""Follow curves of heel along their own branch of free trim, many at once.

A window of poses ahead is solved together, and kept as far as each joins its neighbour
smoothly. Where the next does not, the step shrinks; where no step is short enough, the stable
branch has ended, and so does the curve.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hydromesh.errors import ConvergenceError
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats
from hydromesh.statics.solver.loaded_hull import LoadedHull
from hydromesh.statics.solver.sinkage_and_trim import SYMMETRIC, Estimate, solve_sinkage_and_trim
from hydromesh.statics.solver.solutions import Solutions, join_solutions

STEP = np.radians(5)
SHORTEST_STEP = 1e-5
STEEPEST_TRIM = np.radians(85)  # at 90° heel has no meaning
_MISFIT = np.radians(0.25)  # between a change of trim and what its slopes foretell
_ROUNDS = 2000
_BATCH, _WIDEST = 100, 18  # poses in all windows, and in one
_NARROW = 4  # poses in a window of short steps
_STEEP = 1.0  # a slope of trim against heel that may foretell a fold


class Branches(NamedTuple):
    """Each runs from a solved pose, which carries its curve's number, to the heel `stop`."""

    start: Solutions
    stop: Floats
    step: Floats  # the first; later ones grow to STEP
    # Go on where symmetry holds the trim in a balance that is no longer stable.
    past_stable: Bools


def is_stable(loaded: LoadedHull, solutions: Solutions) -> Bools:
    return solutions.gm_trim > -1e-7 * loaded.radius


def follow(
    loaded: LoadedHull,
    paths: Branches,
    free: bool,
    until: Callable[[Solutions], Bools] | None = None,
) -> Solutions:
    """The poses along the paths, in no order. A rising path also stops once `until` holds."""
    last, found = Solutions(paths.start.table.copy()), [paths.start]
    step, behind = paths.step.copy(), Solutions(paths.start.table.copy())
    active = np.flatnonzero(last.heel != paths.stop)
    for done in range(_ROUNDS):
        if not len(active):
            return join_solutions(found)
        # A few long curves save rounds with a wide window; many save cuts with a narrow one.
        window = min(max(_BATCH // len(active), 2), _WIDEST)
        if until is not None:  # a path that may stop early starts with short windows
            window = min(done + 1, window)
        here, stop = last[active], paths.stop[active]
        left = np.abs(stop - here.heel)
        needed = np.maximum(np.ceil(left / step[active] - 1e-6), 1).astype(np.int64)
        count = np.minimum(needed, np.where(step[active] < STEP, min(_NARROW, window), window))
        path, first = np.repeat(np.arange(len(active)), count), np.cumsum(count) - count
        place = np.arange(len(path)) - first[path] + 1
        heel = here.heel[path] + np.sign(stop - here.heel)[path] * step[active][path] * place
        heel = np.where(place == needed[path], stop[path], heel)
        reach = np.minimum(0.01 + 5 * np.abs(heel - here.heel[path]), 0.5)
        ahead = solve_sinkage_and_trim(
            loaded, _ahead(behind[active[path]], here[path], heel), free=free, reach=reach
        )
        ahead = ahead.on_curves(here.curve[path])

        before = Solutions(np.roll(ahead.table, 1, axis=0))
        before.table[first] = here.table
        joins = _joins(loaded, before, ahead, paths.past_stable[active][path]) | (not free)
        good = np.minimum.reduceat(np.where(joins, count[path], place - 1), first)
        is_over = good == needed
        if until is not None:
            is_past = (place <= good[path]) & (heel > here.heel[path]) & until(ahead)
            good = np.minimum.reduceat(np.where(is_past, place, good[path]), first)
            is_over |= np.logical_or.reduceat(is_past, first)
        found.append(ahead[place <= good[path]])
        moved, newest = active[good > 0], (first + good - 1)[good > 0]
        behind.table[moved], last.table[moved] = before.table[newest], ahead.table[newest]
        shorter = np.minimum(step[active], left) / 4
        step[active] = np.where(good == count, np.minimum(2 * step[active], STEP), shorter)
        step[active] = np.minimum(step[active], _short_of_a_fold(behind[active], last[active]))
        active = active[~is_over & (step[active] > SHORTEST_STEP / 4)]
    raise ConvergenceError(
        f"The free trim could not be followed past {np.degrees(last.heel[active[0]]):.4g}° of "
        "heel: the solve did not converge. Fix the trim to see the levers."
    )


def _short_of_a_fold(behind: Solutions, here: Solutions) -> Floats:
    """Steps of which a window stays on the branch, if that is about to turn back.

    At such a fold the slope of the trim grows as one over the root of the heel that is left.
    """
    before, now = behind.trim_slope**2, here.trim_slope**2
    is_steep = (now > _STEEP**2) & (now > before)
    left = np.abs(here.heel - behind.heel) * before / np.where(is_steep, now - before, 1)
    return np.where(is_steep, np.maximum(left / (_NARROW + 0.5), SHORTEST_STEP / 3), STEP)


def _ahead(behind: Solutions, here: Solutions, heel: Floats) -> Estimate:
    """Turn each surface about its own centre, and bend the guess as the curve has just bent."""
    change, back = (heel - here.heel)[:, None], (behind.heel - here.heel)[:, None]
    reach = np.minimum(np.abs(change), 2 * np.abs(back))
    bend = reach * (np.abs(change) - reach / 2) / np.where(back == 0, 1, back)
    turned = here.level_slopes * np.cos(back) - here.levels * np.sin(back)
    levels = here.levels * np.cos(change) + here.level_slopes * np.sin(change)
    levels += (behind.level_slopes - turned) * bend
    turning = here.trim_slope * change[:, 0] + (behind.trim_slope - here.trim_slope) * bend[:, 0]
    return Estimate(here.case, here.toward, heel, here.trim + np.clip(turning, -0.3, 0.3), levels)


def _joins(loaded: LoadedHull, before: Solutions, after: Solutions, past_stable: Bools) -> Bools:
    change, step = after.trim - before.trim, after.heel - before.heel
    is_held = np.abs(change) < SYMMETRIC
    foretold = np.column_stack([before.trim_slope, after.trim_slope]) * step[:, None]
    is_smooth = np.abs(change - foretold.mean(axis=1)) < _MISFIT
    is_smooth &= np.abs(foretold[:, 0] - foretold[:, 1]) < 8 * _MISFIT
    both_stable = is_stable(loaded, before) & is_stable(loaded, after)
    # Symmetry holds only a level trim. Short enough steps would creep along any unstable branch.
    is_level = np.abs(after.trim) < 10 * SYMMETRIC
    is_allowed = np.where(both_stable, is_smooth | is_held, past_stable & is_held & is_level)
    return is_allowed & (np.abs(after.trim) < STEEPEST_TRIM)
