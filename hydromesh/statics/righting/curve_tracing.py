"""Where curves of righting lever start: upright, or from the position of rest."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.errors import CapsizesError
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats
from hydromesh.statics.righting.continuation import STEEPEST_TRIM, STEP, Branches, follow, is_stable
from hydromesh.statics.righting.levers import RightingLevers, righting_levers
from hydromesh.statics.solver.loaded_hull import LoadedHull
from hydromesh.statics.solver.pose import angles
from hydromesh.statics.solver.sinkage_and_trim import (
    SYMMETRIC,
    Estimate,
    first_estimate,
    solve_sinkage_and_trim,
)
from hydromesh.statics.solver.solutions import Solutions, join_solutions


def from_upright(
    loaded: LoadedHull, toward: float, low: float, high: float, fixed_trim: float | None = None
) -> RightingLevers:
    """A curve for each loading, from no heel out to `low` ≤ 0 and `high` ≥ 0."""
    case = np.arange(len(loaded.loadings))
    zero, free = np.zeros(len(case)), fixed_trim is None
    guess = first_estimate(loaded, case, zero + toward, zero, zero + (fixed_trim or 0))
    start = solve_sinkage_and_trim(loaded, guess, free=free, reach=STEEPEST_TRIM)
    # The curve of a stability booklet is about the weak axis, and runs on at level trim when a
    # symmetric hull could tip either way. About any other axis that would hide a roll-over.
    past_stable = start.gm_heel <= start.gm_trim + 1e-6 * loaded.radius
    lolls = np.flatnonzero(free & ~past_stable & (start.gm_trim < 0) & ~is_stable(loaded, start))
    if len(lolls):
        nudged = guess._replace(trim=start.trim + 100 * SYMMETRIC).rows(lolls)
        start.table[lolls] = solve_sinkage_and_trim(
            loaded, nudged, free=True, reach=STEEPEST_TRIM
        ).table
    if not (np.abs(start.trim) < STEEPEST_TRIM).all() and free:
        raise CapsizesError(
            "It capsizes across the direction of heel: with no heel there is no stable trim. "
            "Fix the trim to see the levers."
        )
    paths = _both_ways(start, low, high, STEP, past_stable)
    return righting_levers(loaded, follow(loaded, paths, free), free)


def from_equilibrium(
    loaded: LoadedHull,
    rest: Solutions,
    toward: Floats,
    low: ArrayLike,
    high: ArrayLike,
    until: Callable[[Solutions], Bools],
    step: ArrayLike,
) -> tuple[RightingLevers, Floats]:
    """A refined curve through each pose of rest, stable throughout, and the heel of that pose.

    It spans `low` to `high` as far as its branch goes, and stops rising once `until` holds.
    """
    heel, trim = angles(toward, rest.up)
    heel[np.abs(heel) < 1e-9] = 0
    start = solve_sinkage_and_trim(
        loaded, Estimate(rest.case, toward, heel, trim, rest.levels), free=True
    )
    paths = _both_ways(start, np.minimum(heel, low), np.maximum(heel, high), step, False)
    return righting_levers(loaded, follow(loaded, paths, True, until), True).refined(1e-5), heel


def _both_ways(
    start: Solutions, low: ArrayLike, high: ArrayLike, step: ArrayLike, past_stable: ArrayLike
) -> Branches:
    def both(down: ArrayLike, up: ArrayLike) -> np.ndarray:
        return np.concatenate([np.broadcast_to(it, len(start)) for it in (down, up)])

    start = start.on_curves(np.arange(len(start)))
    return Branches(
        join_solutions([start, start]), both(low, high), both(STEP, step), both(*[past_stable] * 2)
    )
