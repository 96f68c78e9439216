"""The stable position that a hull comes to when it is let go upright."""

from typing import NamedTuple

import numpy as np

from hydromesh.errors import ConvergenceError
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats
from hydromesh.statics.solver.loaded_hull import LoadedHull
from hydromesh.statics.solver.pose import STARBOARD, angles, bearing, frames
from hydromesh.statics.solver.sinkage_and_trim import (
    TIGHT,
    Estimate,
    solve_sinkage_and_trim,
    solve_upright,
)
from hydromesh.statics.solver.solutions import Solutions

_ITERATIONS = 500
# Short steps, so that the descent does not stride over a shallow stable position.
_STEP = np.radians(2)
_STEP_BY_TILT = 0.12


class Equilibrium(NamedTuple):
    """A row for each of a loaded hull's loadings."""

    solutions: Solutions  # meaningless where it capsizes
    upright: Solutions  # with no heel or trim, in balance or not
    capsizes: Bools


def find_equilibrium(loaded: LoadedHull, near: Estimate | None = None) -> Equilibrium:
    """Walk downhill in potential energy, by Newton's method within a trusted distance.

    Given poses `near` the answer it starts there in place of upright, and is exact enough for
    forces but not for GM.
    """
    tolerance, balanced = (TIGHT, 1e-10) if near is None else (1e-4, 1e-6)
    size, active = loaded.radius, np.arange(len(loaded.loadings))
    upright = (
        solve_upright(loaded)
        if near is None
        else solve_sinkage_and_trim(loaded, near, free=False, tolerance=1e-2)
    )
    solutions = Solutions(upright.table.copy())
    trusted, capsizes = np.full(len(active), _STEP), np.zeros(len(active), dtype=bool)
    for _ in range(_ITERATIONS):
        step = _downhill(solutions[active], trusted[active], size, balanced)
        length = np.linalg.norm(step, axis=1)
        capsizes[active] = solutions.up[active, 2] < 1e-7
        goes_on = (length > 0) & ~capsizes[active]
        active, step, length = active[goes_on], step[goes_on], length[goes_on]
        if not len(active):
            return Equilibrium(solutions, upright, capsizes)
        here = solutions[active]
        trial = _tilted(loaded, here, step, tolerance)
        is_lower = trial.energy <= here.energy + 1e-11 * size
        if loaded.has_waves:
            levers = np.column_stack([here.trim_lever + trial.trim_lever, here.gz + trial.gz])
            is_lower = (levers * step).sum(axis=1) / 2 <= 1e-11 * size
        solutions.table[active[is_lower]] = trial.table[is_lower]
        longest = np.maximum(_STEP, _STEP_BY_TILT * tilt(trial))
        trusted[active] = np.where(is_lower, np.minimum(2 * trusted[active], longest), length / 3)
    raise ConvergenceError(
        f"No floating position was found for {loaded.loadings[active[0]].mass:.6g} t: the solve "
        "did not converge. Look at its righting levers with `hydromesh gz`."
    )


def tilt(solutions: Solutions) -> Floats:
    """The angle between the body's z axis and the vertical."""
    return np.arctan2(np.hypot(solutions.up[:, 0], solutions.up[:, 1]), solutions.up[:, 2])


def principal_gm(solutions: Solutions) -> tuple[Floats, Floats]:
    """The least and the greatest GM of each pose, and their directions as columns in (u, v)."""
    matrix = np.stack(
        [solutions.gm_trim, solutions.gm_cross, solutions.gm_cross, solutions.gm_heel], axis=1
    )
    values, vectors = np.linalg.eigh(matrix.reshape(-1, 2, 2))
    return values, vectors


def gm_abeam_and_ahead(solutions: Solutions, starboard: float) -> tuple[Floats, Floats]:
    """GM against heel toward a bearing in degrees, and against trim across it."""
    toward = np.radians(starboard)
    own = frames(toward, *angles(toward, solutions.up))[:, :2]
    solved = frames(solutions.toward, solutions.heel, solutions.trim)[:, :2]
    gm, vectors = principal_gm(solutions)
    along, across = np.einsum("pak,pk->ap", (own @ solved.transpose(0, 2, 1) @ vectors) ** 2, gm)
    return across, along


def weakest_bearing(solutions: Solutions, starboard: float = 90.0) -> Floats:
    """The bearing of the least GM, in degrees below 180; abeam where all bearings are alike."""
    gm, vectors = principal_gm(solutions)
    axes = frames(solutions.toward, solutions.heel, solutions.trim)[:, :2]
    found = [bearing(it) % 180 for it in np.einsum("pi,pij->pj", vectors[:, :, 0], axes)]
    return np.where(np.isclose(gm[:, 0], gm[:, 1], rtol=1e-9, atol=1e-12), starboard % 180, found)


def _downhill(solutions: Solutions, trusted: Floats, size: float, balanced: float) -> Floats:
    """How far to lean `up` toward u and v; zero where the pose is at rest."""
    curvature, vectors = principal_gm(solutions)
    # From an unstable balance it may fall either way: to starboard, then, or else by the bow.
    vectors = vectors * np.where(vectors[:, 1:] - 1e-6 * vectors[:, :1] < 0, -1, 1)
    slope = np.einsum("pij,pi->pj", vectors, np.column_stack([solutions.trim_lever, solutions.gz]))
    is_flat = np.abs(slope) < balanced * size
    limit = trusted[:, None]
    step = -slope / np.maximum(curvature, np.abs(slope) / limit + 1e-200)
    step = np.where(is_flat, np.where(curvature < -1e-7 * size, limit, 0), step)
    # Leave a saddle by its steepest side alone, so that a plain loll stays a plain heel.
    step[(curvature[:, 0] < 0) & is_flat[:, 1], 1] = 0
    return np.einsum("pij,pj->pi", vectors, step)


def _tilted(loaded: LoadedHull, solutions: Solutions, step: Floats, tolerance: float) -> Solutions:
    axes = frames(solutions.toward, solutions.heel, solutions.trim)
    up = axes[:, 2] + np.einsum("pi,pij->pj", step, axes[:, :2])
    heel, trim = angles(STARBOARD, up)
    # Each surface turns about its own centre.
    heeling, trimming = (heel - solutions.heel)[:, None], (trim - solutions.trim)[:, None]
    levels = solutions.levels / np.sqrt(1 + (step**2).sum(axis=1, keepdims=True))
    levels += solutions.level_slopes * heeling - solutions.flotation * trimming
    guess = Estimate(solutions.case, solutions.toward, heel, trim, levels)
    return solve_sinkage_and_trim(loaded, guess, free=False, tolerance=tolerance)
