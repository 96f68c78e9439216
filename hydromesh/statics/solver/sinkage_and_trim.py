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
from hydromesh.statics.solver.loaded_hull import Probe, Scene
from hydromesh.statics.solver.pose import BEAM, frames
from hydromesh.statics.solver.solutions import States, blank_states, join_states

# The last step is applied without a new cut, so the error left is about the square of this.
TOLERANCE = 1e-5
TIGHT = 1e-11  # where GM is read too, which gets no such correction
SYMMETRIC = 1e-4  # a trim that changes by less than this (rad) is held by symmetry
_ITERATIONS = 400
_BOLD_ITERATIONS = 6  # in these the trim moves before the levels have settled
_TRIM_STEP = 0.1
_CHUNK = 8192


class Guess(NamedTuple):
    """Where to start. `levels` has a column for each vessel."""

    case: Ints
    toward: Floats
    heel: Floats
    trim: Floats
    levels: Floats

    def rows(self, index: Ints | slice) -> "Guess":
        return Guess._make(column[index] for column in self)


def cold_guess(scene: Scene, case: Ints, toward: Floats, heel: Floats, trim: Floats) -> Guess:
    return Guess(
        case, toward, heel, trim, scene.first_levels(case, frames(toward, heel, trim)[:, 2])
    )


def settle(
    scene: Scene,
    guess: Guess,
    *,
    free: bool,
    reach: ArrayLike = np.pi,
    tolerance: float = TOLERANCE,
) -> States:
    """Solve each pose. One whose trim runs further than `reach` from its guess is left as NaN."""
    reaches = np.broadcast_to(reach, len(guess.case))
    chunks = [slice(start, start + _CHUNK) for start in range(0, max(len(reaches), 1), _CHUNK)]
    return join_states(
        [_settle(scene, guess.rows(it), free, reaches[it], tolerance) for it in chunks]
    )


def settle_upright(scene: Scene) -> States:
    """Each of the scene's loadings with no heel or trim."""
    case, zero = np.arange(len(scene.loadings)), np.zeros(len(scene.loadings))
    guess = cold_guess(scene, case, zero + BEAM, zero, zero)
    return settle(scene, guess, free=False, tolerance=TIGHT)


def _settle(scene: Scene, guess: Guess, free: bool, reach: Floats, tolerance: float) -> States:
    case, toward, heel, trim, levels = guess
    result = blank_states(case, levels.shape[1])
    row, size = np.arange(len(case)), scene.radius
    level_bracket = np.full((2, *levels.shape), np.inf) * np.array([-1, 1])[:, None, None]
    trim_bracket = np.full((2, len(case)), np.inf) * np.array([-1, 1])[:, None]
    for iteration in range(_ITERATIONS):
        if not len(row):
            return result
        axes = frames(toward, heel, trim)
        probe = scene.probe(case, axes, levels)
        miss, torque, stiffness = np.abs(probe.miss), probe.lever[0], probe.stiffness[0]
        scale = np.minimum(scene.volumes[case], probe.area * size)
        is_level = (miss <= tolerance * scale + 1e-13 * scene.capacities[case]).all(axis=1)
        # A thin layer, wet or dry, changes shape with the least trim, and needs a shorter step.
        layer = np.minimum(scene.volumes[case], (scene.capacities - scene.volumes)[case])[:, 0]
        thin = np.minimum(100 * layer / (probe.area[:, 0] * size + 1e-200), 1)
        is_close = np.abs(torque) < tolerance * thin * np.abs(stiffness)
        done = is_level & (is_close | (np.abs(torque) < 1e-12 * size)) if free else is_level
        if done.any():
            last_step = torque / np.where(is_close & free, stiffness, np.inf)
            now = Guess(case, toward, heel, trim, levels)
            result.table[row[done]] = _finish(now, axes, probe, last_step, free, size).table[done]

        # Past the bold start, every third step bisects, so that no bracket can stall.
        halve = iteration > 3 * _BOLD_ITERATIONS and iteration % 3 == 0
        limits = scene.level_range(case, axes[:, 2])
        levels = _next_levels(probe, levels, level_bracket, limits, halve)
        if free:
            doubt = (miss / scene.volumes[case] * np.abs(scene.shares[case])).sum(axis=1)
            # A missing layer moves B by no more than its share of the hull's diameter.
            is_sure = is_level | (4 * size * doubt < np.abs(torque))
            moves = is_sure | ((doubt < 0.2) & (iteration < _BOLD_ITERATIONS))
            step = _trim_step(probe, trim, trim_bracket, is_sure, halve)
            step[~moves | (np.abs(torque) < 1e-12 * size)] = 0
            level_bracket[0, step != 0], level_bracket[1, step != 0] = -np.inf, np.inf
            levels = levels * np.cos(step)[:, None] - probe.flotation[0] * np.sin(step)[:, None]
            trim = trim + step
            done |= np.abs(trim - guess.trim[row]) > reach[row]
        if done.any():
            keep = ~done
            row, case, toward, heel = row[keep], case[keep], toward[keep], heel[keep]
            trim, levels = trim[keep], levels[keep]
            level_bracket, trim_bracket = level_bracket[:, keep], trim_bracket[:, keep]
    raise ConvergenceError(
        f"No waterline was found at {np.degrees(heel[0]):.4g}° of heel toward "
        f"{np.degrees(toward[0]):.4g}° for {scene.loadings[case[0]].mass:.6g} t: the solve did "
        "not converge. Look at the hull with `hydromesh inspect --plot`."
    )


def _next_levels(
    probe: Probe, levels: Floats, bracket: Floats, limits: tuple[Floats, Floats], halve: bool
) -> Floats:
    """Newton's levels, or the middle of the bracket. Narrows `bracket` in place."""
    bracket[0] = np.where(probe.miss > 0, levels, bracket[0])
    bracket[1] = np.where(probe.miss < 0, levels, bracket[1])
    low, high = np.maximum(bracket[0], limits[0]), np.minimum(bracket[1], limits[1])
    newton = levels + probe.miss / np.maximum(probe.area, 1e-200)
    is_inside = (low <= newton) & (newton <= high)
    if halve:
        is_inside &= np.abs(newton - levels) < 1e-3 * (high - low)
    return np.where(is_inside, newton, (low + high) / 2)


def _trim_step(probe: Probe, trim: Floats, bracket: Floats, is_sure: Bools, halve: bool) -> Floats:
    """A step downhill in energy, toward a stable trim. Narrows `bracket` in place."""
    torque, stiffness = probe.lever[0], probe.stiffness[0]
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
    now: Guess, axes: Floats, probe: Probe, step: Floats, free: bool, size: float
) -> States:
    """The states after the last, tiny step, taken to the first order."""
    states = blank_states(now.case, now.levels.shape[1])
    torque, gz, energy = probe.lever
    gm_trim, gm_heel, gm_cross = probe.stiffness
    sin, cos = np.sin(now.trim), np.cos(now.trim)
    is_firm = free & (np.abs(gm_trim) > 1e-9 * size)
    trim_slope = (gm_cross * cos + gz * sin) / np.where(is_firm, gm_trim, np.inf)
    rise = probe.miss / np.where(probe.area > 0, probe.area, np.inf)
    along, across = probe.flotation

    states.toward[:], states.heel[:], states.trim[:] = now.toward, now.heel, now.trim + step
    states.gz[:], states.energy[:] = gz - gm_cross * step, energy
    states.trim_lever[:] = torque - gm_trim * step
    states.gm_trim[:], states.gm_heel[:], states.gm_cross[:] = gm_trim, gm_heel, gm_cross
    states.gz_slope[:] = gm_heel * cos - torque * sin - gm_cross * trim_slope
    states.trim_slope[:] = trim_slope
    states.up[:], states.across[:] = axes[:, 2] - axes[:, 0] * step[:, None], axes[:, 1]
    states.buoyancy[:] = np.einsum("ip,pij->pj", probe.buoyancy, axes)
    states.levels[:] = now.levels + rise - along * step[:, None]
    states.level_slopes[:] = across * cos[:, None] - along * trim_slope[:, None]
    return states
