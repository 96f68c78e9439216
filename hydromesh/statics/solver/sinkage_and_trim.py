"""Find the waterline, the tank levels and the free trim of many heeled poses at once.

Newton's method moves levels and trim together, since the waterplane's moments are the exact
Jacobian. Each unknown also keeps a bracket, and is bisected where a step would leave it: the
waterplane vanishes or jumps between floats, at a deck and at a flat bottom.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.errors import ConvergenceError
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints
from hydromesh.statics.solver.loaded_hull import LoadedHull, Residuals
from hydromesh.statics.solver.pose import STARBOARD, frames
from hydromesh.statics.solver.solutions import Solutions, blank_solutions, join_solutions

# The last step is applied without a new cut, so the error left is about the square of this.
TOLERANCE = 1e-5
TIGHT = 1e-11  # where GM is read too, which gets no such correction
SYMMETRIC = 1e-4  # a trim that changes by less than this (rad) is held by symmetry
_ITERATIONS = 400
_BOLD_ITERATIONS = 6  # in these the trim moves before the levels have settled
_TRIM_STEP = 0.1
_CHUNK = 8192


class Estimate(NamedTuple):
    """Where to start. `levels` has a column for each fluid."""

    case: Ints
    toward: Floats
    heel: Floats
    trim: Floats
    levels: Floats

    def rows(self, index: Ints | slice) -> "Estimate":
        return Estimate._make(column[index] for column in self)


def first_estimate(
    loaded: LoadedHull, case: Ints, toward: Floats, heel: Floats, trim: Floats
) -> Estimate:
    return Estimate(
        case, toward, heel, trim, loaded.first_levels(case, frames(toward, heel, trim)[:, 2])
    )


def solve_sinkage_and_trim(
    loaded: LoadedHull,
    guess: Estimate,
    *,
    free: bool,
    reach: ArrayLike = np.pi,
    tolerance: float = TOLERANCE,
) -> Solutions:
    """Solve each pose. One whose trim runs further than `reach` from its guess is left as NaN."""
    reaches = np.broadcast_to(reach, len(guess.case))
    chunks = [slice(start, start + _CHUNK) for start in range(0, max(len(reaches), 1), _CHUNK)]
    return join_solutions(
        [_solve(loaded, guess.rows(it), free, reaches[it], tolerance) for it in chunks]
    )


def solve_upright(loaded: LoadedHull) -> Solutions:
    """Each of the hull's loadings with no heel or trim."""
    case, zero = np.arange(len(loaded.loadings)), np.zeros(len(loaded.loadings))
    guess = first_estimate(loaded, case, zero + STARBOARD, zero, zero)
    return solve_sinkage_and_trim(loaded, guess, free=False, tolerance=TIGHT)


def _solve(
    loaded: LoadedHull, guess: Estimate, free: bool, reach: Floats, tolerance: float
) -> Solutions:
    case, toward, heel, trim, levels = guess
    result = blank_solutions(case, levels.shape[1])
    row, size = np.arange(len(case)), loaded.radius
    level_bracket = np.full((2, *levels.shape), np.inf) * np.array([-1, 1])[:, None, None]
    trim_bracket = np.full((2, len(case)), np.inf) * np.array([-1, 1])[:, None]
    for iteration in range(_ITERATIONS):
        if not len(row):
            return result
        axes = frames(toward, heel, trim)
        residuals = loaded.residuals(case, axes, levels, toward)
        volume_residual, torque, stiffness = (
            np.abs(residuals.volume_residual),
            residuals.lever[0],
            residuals.stiffness[0],
        )
        scale = np.minimum(loaded.volumes[case], residuals.area * size)
        is_level = (volume_residual <= tolerance * scale + 1e-13 * loaded.capacities[case]).all(
            axis=1
        )
        # A thin layer, wet or dry, changes shape with the least trim, and needs a shorter step.
        layer = np.minimum(loaded.volumes[case], (loaded.capacities - loaded.volumes)[case])[:, 0]
        thin = np.minimum(100 * layer / (residuals.area[:, 0] * size + 1e-200), 1)
        is_close = np.abs(torque) < tolerance * thin * np.abs(stiffness)
        done = is_level & (is_close | (np.abs(torque) < 1e-12 * size)) if free else is_level
        if done.any():
            last_step = torque / np.where(is_close & free, stiffness, np.inf)
            now = Estimate(case, toward, heel, trim, levels)
            result.table[row[done]] = _finish(now, axes, residuals, last_step, free, size).table[
                done
            ]

        # Past the bold start, every third step bisects, so that no bracket can stall.
        halve = iteration > 3 * _BOLD_ITERATIONS and iteration % 3 == 0
        limits = loaded.level_range(case, axes[:, 2])
        levels = _next_levels(residuals, levels, level_bracket, limits, halve)
        if free:
            doubt = (volume_residual / loaded.volumes[case] * np.abs(loaded.shares[case])).sum(
                axis=1
            )
            # A missing layer moves B by no more than its share of the hull's diameter.
            is_sure = is_level | (4 * size * doubt < np.abs(torque))
            moves = is_sure | ((doubt < 0.2) & (iteration < _BOLD_ITERATIONS))
            step = _trim_step(residuals, trim, trim_bracket, is_sure, halve)
            step[~moves | (np.abs(torque) < 1e-12 * size)] = 0
            level_bracket[0, step != 0], level_bracket[1, step != 0] = -np.inf, np.inf
            levels = levels * np.cos(step)[:, None] - residuals.flotation[0] * np.sin(step)[:, None]
            trim = trim + step
            done |= np.abs(trim - guess.trim[row]) > reach[row]
        if done.any():
            keep = ~done
            row, case, toward, heel = row[keep], case[keep], toward[keep], heel[keep]
            trim, levels = trim[keep], levels[keep]
            level_bracket, trim_bracket = level_bracket[:, keep], trim_bracket[:, keep]
    raise ConvergenceError(
        f"No waterline was found at {np.degrees(heel[0]):.4g}° of heel toward "
        f"{np.degrees(toward[0]):.4g}° for {loaded.loadings[case[0]].mass:.6g} t: the solve did "
        "not converge. Look at the hull with `hydromesh inspect --plot`."
    )


def _next_levels(
    residuals: Residuals,
    levels: Floats,
    bracket: Floats,
    limits: tuple[Floats, Floats],
    halve: bool,
) -> Floats:
    """Newton's levels, or the middle of the bracket. Narrows `bracket` in place."""
    bracket[0] = np.where(residuals.volume_residual > 0, levels, bracket[0])
    bracket[1] = np.where(residuals.volume_residual < 0, levels, bracket[1])
    low, high = np.maximum(bracket[0], limits[0]), np.minimum(bracket[1], limits[1])
    newton = levels + residuals.volume_residual / np.maximum(residuals.area, 1e-200)
    is_inside = (low <= newton) & (newton <= high)
    if halve:
        is_inside &= np.abs(newton - levels) < 1e-3 * (high - low)
    return np.where(is_inside, newton, (low + high) / 2)


def _trim_step(
    residuals: Residuals, trim: Floats, bracket: Floats, is_sure: Bools, halve: bool
) -> Floats:
    """A step downhill in energy, toward a stable trim. Narrows `bracket` in place."""
    torque, stiffness = residuals.lever[0], residuals.stiffness[0]
    bracket[0] = np.where(is_sure & (torque > 0), trim, bracket[0])
    bracket[1] = np.where(is_sure & (torque < 0), trim, bracket[1])
    step = torque / np.maximum(stiffness, np.abs(torque) / _TRIM_STEP + 1e-200)
    is_closed = np.isfinite(bracket).all(axis=0)
    is_outside = (trim + step <= bracket[0]) | (trim + step >= bracket[1])
    middle = np.where(is_closed, bracket, 0).mean(axis=0)
    step = np.where(is_closed & (is_outside | halve), middle - trim, step)
    # A balance that symmetry holds is reported as it is, stable or not; the caller judges it.
    is_held = np.abs(torque) < -SYMMETRIC * stiffness
    return np.where(is_held, torque / np.where(is_held, stiffness, 1), step)


def _finish(
    now: Estimate, axes: Floats, residuals: Residuals, step: Floats, free: bool, size: float
) -> Solutions:
    """The solutions after the last, tiny step, taken to the first order."""
    solutions = blank_solutions(now.case, now.levels.shape[1])
    torque, gz, energy = residuals.lever
    gm_trim, gm_heel, gm_cross = residuals.stiffness
    sin, cos = np.sin(now.trim), np.cos(now.trim)
    is_firm = free & (np.abs(gm_trim) > 1e-9 * size)
    trim_slope = (gm_cross * cos + gz * sin) / np.where(is_firm, gm_trim, np.inf)
    rise = residuals.volume_residual / np.where(residuals.area > 0, residuals.area, np.inf)
    along, across = residuals.flotation

    solutions.toward[:], solutions.heel[:], solutions.trim[:] = (
        now.toward,
        now.heel,
        now.trim + step,
    )
    solutions.gz[:], solutions.energy[:] = gz - gm_cross * step, energy
    solutions.trim_lever[:] = torque - gm_trim * step
    solutions.gm_trim[:], solutions.gm_heel[:], solutions.gm_cross[:] = gm_trim, gm_heel, gm_cross
    solutions.gz_slope[:] = gm_heel * cos - torque * sin - gm_cross * trim_slope
    solutions.trim_slope[:] = trim_slope
    solutions.up[:], solutions.across[:] = axes[:, 2] - axes[:, 0] * step[:, None], axes[:, 1]
    solutions.buoyancy[:] = np.einsum("ip,pij->pj", residuals.buoyancy, axes)
    solutions.levels[:] = now.levels + rise - along * step[:, None]
    solutions.level_slopes[:] = across * cos[:, None] - along * trim_slope[:, None]
    return solutions
