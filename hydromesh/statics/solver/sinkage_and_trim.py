"""Find the waterline, the tank levels and the free trim of many heeled poses at once.

Newton's method moves levels and trim together, since the waterplane's moments are the exact
Jacobian. Unless a few short steps settle it, each unknown also keeps a bracket, and is bisected
where a step would leave it: the waterplane vanishes or jumps between floats, at a deck and at a
flat bottom.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.errors import ConvergenceError
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints
from hydromesh.statics.solver.loaded_hull import Fluids, LoadedHull, Residuals
from hydromesh.statics.solver.pose import STARBOARD, frames, trimmed, untrimmed
from hydromesh.statics.solver.solutions import Solutions, join_solutions, solutions_of

# The last step is applied without a new cut, so the error left is about the square of this.
TOLERANCE = 1e-5
TIGHT = 1e-11  # where GM is read too, which gets no such correction
SYMMETRIC = 1e-4  # a trim that changes by less than this (rad) is held by symmetry
_ITERATIONS = 400
_BOLD_ITERATIONS = 6  # in these the trim moves before the levels have settled
_PLAIN_ITERATIONS = 4  # and in these, short steps need no brackets
_BOLD = 0.2  # of the mass, that may then be missing
_PLAIN = 0.25  # of the least side of a hull or tank: a short step of its level
_TRIM_STEP = 0.1
_CHUNK = 8192
_LAST = 11  # rows of a last cut that are not by fluid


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
    count = len(guess.case)
    reaches = np.full(count, reach, dtype=float)
    if count <= _CHUNK:
        return _solve(loaded, guess, free, reaches, tolerance)
    chunks = [slice(start, start + _CHUNK) for start in range(0, count, _CHUNK)]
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
    # Here the pose is every array's last axis, and `row` lists those that are not yet solved.
    count, size = len(guess.case), loaded.radius
    row = np.arange(count)
    case, trim, levels = guess.case, guess.trim, np.ascontiguousarray(guess.levels.T)
    heeled = untrimmed(guess.toward, guess.heel)
    brackets = None  # (low or high, the trim or a level, pose)
    last = np.full((_LAST + 5 * len(levels), count), np.nan)
    for iteration in range(_ITERATIONS):
        if not len(row):
            return _finish(loaded, guess, heeled, last, free)
        axes, fluids = trimmed(heeled.take(row, axis=2), trim), loaded.fluids_of(case)
        cut = loaded.residuals(case, axes, levels, guess.toward.take(row))
        missing, torque, stiffness = np.abs(cut.volume_residual), cut.lever[0], cut.stiffness[0]
        scale = np.minimum(fluids.volumes, cut.area * size)
        done = is_level = (missing <= tolerance * scale + 1e-13 * fluids.capacities).all(axis=0)
        if np.count_nonzero(is_level):
            last_step = np.zeros(len(row))
            if free:
                is_close = _is_close(cut, fluids, size, tolerance)
                np.divide(torque, stiffness, out=last_step, where=is_close)
                done = is_level & (is_close | (np.abs(torque) < 1e-12 * size))
            state = (cut.lever, cut.stiffness, cut.moment, (trim, last_step), levels, cut.area)
            found = np.concatenate((*state, cut.volume_residual, *cut.flotation))
            last[:, row[done]] = found.compress(done, axis=1)
            if done.all():
                return _finish(loaded, guess, heeled, last, free)

        # A missing layer moves B by no more than its share of the hull's diameter.
        doubt = np.einsum("kp,kp->p", missing, np.abs(fluids.weights))
        is_short = (missing <= _PLAIN * fluids.depths * cut.area).all() and doubt.max() < _BOLD
        if is_short and iteration < _PLAIN_ITERATIONS:
            levels = levels + cut.volume_residual / (cut.area + 1e-300)
            step, brackets = _downhill(torque, stiffness, size) if free else None, None
        else:
            if brackets is None:
                brackets = np.multiply.outer((-np.inf, np.inf), np.ones((1 + len(levels), count)))
            # Past the bold start, every third step bisects, so that no bracket can stall.
            halve = iteration > 3 * _BOLD_ITERATIONS and iteration % 3 == 0
            own, limits = brackets.take(row, axis=2), loaded.level_range(case, axes[:, 2])
            levels, step = _next_levels(cut, levels, own[:, 1:], limits, halve), None
            if free:
                is_sure = is_level | (4 * size * doubt < np.abs(torque))
                moves = is_sure | ((doubt < _BOLD) & (iteration < _BOLD_ITERATIONS))
                step = moves * _trim_step(cut, trim, own[:, 0], is_sure, halve, size)
                own[0, 1:, step != 0], own[1, 1:, step != 0] = -np.inf, np.inf
            brackets[:, :, row] = own
        if step is not None:
            levels, trim = levels * np.cos(step) - cut.flotation[0] * np.sin(step), trim + step
            done = done | (np.abs(trim - guess.trim.take(row)) > reach.take(row))
        if np.count_nonzero(done):
            keep = np.flatnonzero(~done)
            row, case, trim = row.take(keep), case.take(keep), trim.take(keep)
            levels = levels.take(keep, axis=1)
    heel, toward = np.degrees([guess.heel[row[0]], guess.toward[row[0]]])
    raise ConvergenceError(
        f"No waterline was found at {heel:.4g}° of heel toward {toward:.4g}° for "
        f"{loaded.loadings[case[0]].mass:.6g} t: the solve did not converge. Look at the hull "
        "with `hydromesh inspect --plot`."
    )


def _is_close(cut: Residuals, fluids: Fluids, size: float, tolerance: float) -> Bools:
    """Whether the trim is. A thin layer, wet or dry, changes shape with the least of it."""
    layer = np.minimum(fluids.volumes[0], fluids.capacities[0] - fluids.volumes[0])
    thin = np.minimum(layer / (cut.area[0] * (size / 100) + 1e-200), 1)
    return np.abs(cut.lever[0]) < tolerance * thin * np.abs(cut.stiffness[0])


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


def _downhill(torque: Floats, stiffness: Floats, size: float) -> Floats:
    """Newton's step in trim, but downhill in energy, toward a stable trim, and not too far."""
    pull = np.abs(torque)
    # A balance that symmetry holds is reported as it is, stable or not; the caller judges it.
    is_held = pull < -SYMMETRIC * stiffness
    firm = np.where(is_held, stiffness, np.maximum(stiffness, pull / _TRIM_STEP + 1e-200))
    return torque / firm * (pull >= 1e-12 * size)


def _trim_step(
    residuals: Residuals, trim: Floats, bracket: Floats, is_sure: Bools, halve: bool, size: float
) -> Floats:
    """That step, or to the middle of the bracket. Narrows `bracket` in place."""
    torque, stiffness = residuals.lever[0], residuals.stiffness[0]
    bracket[0] = np.where(is_sure & (torque > 0), trim, bracket[0])
    bracket[1] = np.where(is_sure & (torque < 0), trim, bracket[1])
    step = _downhill(torque, stiffness, size)
    is_closed = np.isfinite(bracket).all(axis=0)
    is_outside = (trim + step <= bracket[0]) | (trim + step >= bracket[1])
    middle = np.where(is_closed, bracket, 0).sum(axis=0) / 2
    is_loose = (step != 0) & (np.abs(torque) >= -SYMMETRIC * stiffness)
    return np.where(is_loose & is_closed & (is_outside | halve), middle - trim, step)


def _finish(
    loaded: LoadedHull, guess: Estimate, heeled: Floats, last: Floats, free: bool
) -> Solutions:
    """The solutions after the last, tiny step, taken to the first order."""
    torque, gz, energy, gm_trim, gm_heel, gm_cross = last[:6]
    moment, (trim, step) = last[6:9], last[9:_LAST]
    levels, area, missing, along, across = last[_LAST:].reshape(5, *guess.levels.T.shape)
    axes, sin, cos = trimmed(heeled, trim).transpose(1, 2, 0), np.sin(trim), np.cos(trim)
    is_firm = free & (np.abs(gm_trim) > 1e-9 * loaded.radius)
    trim_slope = (gm_cross * cos + gz * sin) / np.where(is_firm, gm_trim, np.inf)
    return solutions_of(
        guess.case,
        (
            guess.toward,
            guess.heel,
            trim + step,
            gz - gm_cross * step,
            energy,
            torque - gm_trim * step,
            gm_trim,
            gm_heel,
            gm_cross,
            gm_heel * cos - torque * sin - gm_cross * trim_slope,
            trim_slope,
        ),
        up=axes[2] - axes[0] * step,
        across=axes[1],
        buoyancy=np.einsum("ip,ijp->jp", moment, axes) / loaded.fluids[0, 0].take(guess.case),
        levels=levels + missing / np.where(area > 0, area, np.inf) - along * step,
        level_slopes=across * cos - along * trim_slope,
        flotation=along,
    )
