"""The position on a level bottom, which only pushes, as the water drops.

At each depth the potential energy is least, under the condition that no corner of the hull lies
below the bottom. Energies are per unit weight, and angles are in the hull's own axes.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hydromesh.errors import ConvergenceError
from hydromesh.geometry.mesh.triangle_mesh import Floats, Point, as_point
from hydromesh.message import Doubt, Message
from hydromesh.statics.solver.equilibrium import tilt
from hydromesh.statics.solver.loaded_hull import LoadedHull
from hydromesh.statics.solver.pose import STARBOARD, angles, frames
from hydromesh.statics.solver.sinkage_and_trim import Estimate, solve_sinkage_and_trim
from hydromesh.statics.solver.solutions import Solutions

_STAGES = 4
_STRIDE = np.radians(3)  # so that the descent does not stride over a position of rest
_NUDGE = np.radians(1.5)  # a balance that this upsets is none: a facet of a tube, a knife edge
_PUSHES = np.radians([2, 3, 4, 5, 6, 8, 10])
_TOPPLED = np.radians(10)
_STEEPEST = np.radians(89)
_WAYS = np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])
_ROUNDS = 200


class Aground(NamedTuple):
    solution: Solutions  # its GM is about the centre of the reaction
    share: float  # of the weight, which the bottom carries
    centre: Point  # of that reaction
    parts: tuple[str, ...]  # those that touch
    falls_over: bool
    is_precarious: bool  # it stands, but a small tilt would tip it

    @property
    def notes(self) -> list[str]:
        notes: list[str] = [
            Message(
                "Aground on a firm, level bottom. GM is about the centre of the bottom's reaction. "
                "How several points share that reaction depends on stiffness."
            )
        ]
        if self.falls_over:
            text = Message(
                "It falls over as the water drops, and comes to lie at {tilt:.1f}°.",
                tilt=float(np.degrees(tilt(self.solution)[0])),
            )
            notes.append(Doubt("falls_over", text, blocking=True))
        elif self.is_precarious:
            text = Message(
                "It stands on so narrow a base that a tilt of a few degrees tips it over, as "
                "wind, people or an uneven bottom may."
            )
            notes.append(Doubt("may_fall_over", text, blocking=True))
        return notes


class _Forces(NamedTuple):
    """Rows by pose. Points are in the body's axes, from the hull's centre."""

    energy: Floats
    lift: Floats  # buoyancy over weight
    cog: Floats
    moment: Floats  # the centre of buoyancy times the lift
    waterplane: Floats  # (uu, vv or uv; pose): its part of GM, less the free surfaces


@dataclass(frozen=True)
class _Berth:
    loaded: LoadedHull
    floating: Solutions
    toward: float
    depth: float

    def free(self, heel: Floats, trim: Floats) -> Solutions:
        """Afloat at these angles, which also settles the liquids."""
        same = self.floating[np.zeros(len(heel), dtype=np.int64)]
        guess = Estimate(same.case, np.full(len(heel), self.toward), heel, trim, same.levels)
        return solve_sinkage_and_trim(self.loaded, guess, free=False, tolerance=1e-7)

    def resting(self, heel: Floats, trim: Floats) -> tuple[Solutions, _Forces]:
        """At these angles, as deep as its weight or the bottom lets it lie."""
        poses = self.free(heel, trim)
        poses.levels[:, 0] += np.minimum(poses.clearance(self.loaded.hull.corners) + self.depth, 0)
        return poses, self.forces(poses.heel, poses.trim, poses.levels)

    def forces(self, heel: Floats, trim: Floats, levels: Floats) -> _Forces:
        case, axes = np.repeat(self.floating.case, len(heel)), frames(self.toward, heel, trim)
        cut = self.loaded.residuals(case, axes, levels.T, np.full(len(heel), self.toward))
        volume = self.loaded.fluids_of(case).volumes[0]
        lacking, buoyancy = cut.volume_residual[0] / volume, cut.moment / volume
        cog = cut.lever + buoyancy
        moment = buoyancy - lacking * np.vstack([cut.flotation[:, 0], levels[:, 0]])
        waterplane = cut.stiffness + [[1], [1], [0]] * cut.lever[2]
        energy = cog[2] - moment[2] - lacking * levels[:, 0]
        cog, moment = (np.einsum("ip,pij->pj", it, axes) for it in (cog, moment))
        return _Forces(energy, 1 - lacking, cog, moment, waterplane)

    def stride(self, start: Floats) -> Floats:
        """The heel and trim of least energy within one stride."""
        from scipy.optimize import minimize

        size, (pose, _) = self.loaded.radius, self.resting(*start[:, None])
        heights = self.loaded.hull.corners @ pose.up[0]
        corners = self.loaded.hull.corners[heights < heights.min() + 3 * _STRIDE * size] / size

        def turning(x: Floats) -> tuple[Floats, Floats]:
            """Up, and how it changes with heel and trim."""
            ((u, v, up),) = frames(self.toward, x[:1], x[1:2])
            return up, np.array([v * np.cos(x[1]), -u])

        def energy(x: Floats) -> tuple[float, Floats]:
            has_tanks = pose.levels.shape[1] > 1
            levels = (self.free(x[:1], x[1:2]) if has_tanks else pose).levels.copy()
            levels[0, 0] = x[2] * size
            found = self.forces(x[:1], x[1:2], levels)
            slopes = turning(x)[1] @ (found.cog - found.moment)[0] / size
            return found.energy[0] / size, np.append(slopes, found.lift[0] - 1)

        above = {
            "type": "ineq",
            "fun": lambda x: corners @ turning(x)[0] - x[2] + self.depth / size,
            "jac": lambda x: np.column_stack([corners @ turning(x)[1].T, -np.ones(len(corners))]),
        }
        limits = [*np.clip(start[:, None] + [-_STRIDE, _STRIDE], -_STEEPEST, _STEEPEST), (-2, 2)]
        x = np.append(start, pose.levels[0, 0] / size)
        options = {"ftol": 1e-15, "maxiter": 100}
        found = minimize(
            energy, x, jac=True, method="SLSQP", bounds=limits, constraints=above, options=options
        )
        return found.x[:2]

    def settle(self, attitude: Floats) -> Floats:
        for _ in range(_ROUNDS):
            attitude, before = self.stride(attitude), attitude
            if np.abs(attitude - before).max() < 0.99 * _STRIDE:
                around = np.vstack([attitude, attitude + _NUDGE * _WAYS]).clip(
                    -_STEEPEST, _STEEPEST
                )
                energy = self.resting(*around.T)[1].energy
                if not (is_lower := energy < energy[0] - 1e-9 * self.loaded.radius).any():
                    return attitude
                attitude = around[is_lower.argmax()]
        raise _unsettled()

    def is_precarious(self, attitude: Floats) -> bool:
        """Whether a lower position lies just past a crest."""
        around = attitude + np.vstack([(0, 0), *(it * _WAYS for it in _PUSHES)])
        energy = self.resting(*around.clip(-_STEEPEST, _STEEPEST).T)[1].energy
        return bool(energy.min() < energy[0] - 1e-6 * self.loaded.radius)

    def is_top_heavy(self, heel: float, trim: float) -> bool:
        heels = heel + _NUDGE * np.array([-1, 0, 1])
        return bool(self.resting(heels, np.full(3, trim))[1].energy @ [1, -2, 1] < 0)


def take_the_ground(loaded: LoadedHull, floating: Solutions, depth: float) -> Aground:
    """`floating` is one position of rest, which draws more than the depth."""
    hull, toward = loaded.hull, np.radians(loaded.hull.axes.starboard)
    start = attitude = np.concatenate(angles(toward, floating.up))
    draught, is_top_heavy = -floating.clearance(hull.corners)[0], False
    for stage in np.linspace(draught, depth, _STAGES + 1)[1:]:
        berth = _Berth(loaded, floating, toward, stage)
        attitude = berth.settle(attitude)
        is_top_heavy |= berth.is_top_heavy(start[0], attitude[1])
    gained = np.abs(attitude) - np.abs(start)
    falls_over = gained.max() > _TOPPLED or (is_top_heavy and gained[0] > _NUDGE)

    # Told in the drawing's axes, as every position is.
    up = frames(toward, *attitude[:, None])[:, 2]
    pose, found = _Berth(loaded, floating, STARBOARD, depth).resting(*angles(STARBOARD, up))
    share, centre = _reaction(loaded, pose, found)
    (axes,) = frames(STARBOARD, pose.heel, pose.trim)
    pose.buoyancy[:] = found.moment / found.lift if found.lift[0] > 1e-9 else centre
    pose.trim_lever[:], pose.gz[:], pose.energy[:] = axes @ (found.cog - pose.buoyancy)[0]
    rise = (found.moment - found.cog + share * centre) @ axes[2]
    pose.gm_trim[:], pose.gm_heel[:], pose.gm_cross[:] = found.waterplane + [[1], [1], [0]] * rise
    floor = pose.levels[0, 0] - depth + hull.mesh.centre @ axes[2] + 1e-5 * loaded.radius
    parts = tuple(it.name for it in hull.parts if (it.mesh.vertices @ axes[2]).min() < floor)
    at = as_point(hull.mesh.centre + centre)
    return Aground(pose, share, at, parts, bool(falls_over), berth.is_precarious(attitude))


def _reaction(loaded: LoadedHull, pose: Solutions, found: _Forces) -> tuple[float, Floats]:
    """Its share of the weight and its centre. Pushes at the corners that touch must give both."""
    from scipy.optimize import nnls

    size, corners = loaded.radius, loaded.hull.corners
    heights = corners @ pose.up[0]
    touching = corners[heights < heights.min() + 1e-5 * size]
    level = frames(pose.toward, pose.heel, pose.trim)[0, :2] / size
    share = max(float(1 - found.lift[0]), 0.0)
    wanted = np.append(level @ (found.cog - found.moment)[0], share)
    pushes, miss = nnls(np.vstack([level @ touching.T, np.ones(len(touching))]), wanted)
    if miss > 1e-4 and max(abs(pose.heel[0]), abs(pose.trim[0])) < _STEEPEST - _NUDGE:
        raise _unsettled()
    return share, pushes @ touching / pushes.sum() if pushes.any() else touching.mean(axis=0)


def _unsettled() -> ConvergenceError:
    return ConvergenceError(
        "No position aground was found: the solve did not converge. Try a slightly different depth."
    )
