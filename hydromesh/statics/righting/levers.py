"""Many curves of righting lever that can be asked for any heel, exactly."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.errors import ConvergenceError
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints
from hydromesh.statics.solver.loaded_hull import LoadedHull
from hydromesh.statics.solver.sinkage_and_trim import TOLERANCE, Estimate, solve_sinkage_and_trim
from hydromesh.statics.solver.solutions import Solutions, join_solutions

_REFINEMENTS = 12
_STEP_ON_A_WAVE = np.radians(1.3)  # where no energy shows the error of a strip
_BALANCED = 1e-7  # of the hull's radius


@dataclass(frozen=True, eq=False)
class RightingLevers:
    """Solved poses in order of curve and heel, from which any other starts. Curves count from 0."""

    loaded: LoadedHull
    nodes: Solutions
    free: bool

    @cached_property
    def first(self) -> Ints:
        """The row of each curve's least heel."""
        return np.flatnonzero(np.diff(self.nodes.curve, prepend=-1))

    @cached_property
    def last(self) -> Ints:
        return np.append(self.first[1:], len(self.nodes)) - 1

    @cached_property
    def start(self) -> Floats:
        return self.nodes.heel[self.first]

    @cached_property
    def end(self) -> Floats:
        return self.nodes.heel[self.last]

    def at(self, curve: ArrayLike, heel: ArrayLike) -> Solutions:
        """The poses at heels within their curves. Areas count from each curve's start."""
        curves, heels = np.broadcast_arrays(np.atleast_1d(curve), np.asarray(heel, dtype=float))
        if not ((self.start[curves] - 1e-9 <= heels) & (heels <= self.end[curves] + 1e-9)).all():
            raise ValueError("a heel lies off its curve")
        row = np.searchsorted(self._keys, _key(curves, heels + 1e-11), side="right") - 1
        row = np.minimum(np.maximum(row, self.first[curves]), self.last[curves])
        solutions = self.nodes[row]
        new = np.flatnonzero((np.abs(heels - solutions.heel) > 1e-11) & (row < self.last[curves]))
        asked = list(zip(curves[new].tolist(), heels[new].tolist(), strict=True))
        if len(unknown := new[[it not in self._found for it in asked]]):
            left, right = self.nodes[row[unknown]], self.nodes[row[unknown] + 1]
            self.keep(self.between(left, right, heels[unknown]))
        if asked:
            solutions.table[new] = [self._found[it] for it in asked]
        return solutions

    def keep(self, poses: Solutions) -> None:
        """So that `at` need not solve them again."""
        keys = zip(poses.curve.tolist(), poses.heel.tolist(), strict=True)
        self._found.update(zip(keys, poses.table, strict=True))

    def refined(self, tolerance: float = 1e-6) -> "RightingLevers":
        """The same curves with more nodes where they bend, as areas and landmarks need.

        Between two nodes a cubic then misses the area by at most `tolerance` times the hull's
        radius. The areas given are far closer, since that miss is known and taken out.
        """
        nodes = self.nodes
        for _ in range(_REFINEMENTS):
            left, right = nodes[:-1], nodes[1:]
            error = np.abs(_strips(self.loaded, left, right)[1])
            # The energy corrects a strip only as far as cos(trim) is constant across it.
            error += 1e-4 * self.loaded.radius * np.abs(np.diff(np.cos(nodes.trim)))
            if self.loaded.has_waves:
                error[right.heel - left.heel > _STEP_ON_A_WAVE] = np.inf
            is_rough = (left.curve == right.curve) & (error > tolerance * self.loaded.radius)
            if not is_rough.any():
                return righting_levers(self.loaded, nodes, self.free)
            left, right = left[is_rough], right[is_rough]
            middle = self.between(left, right, (left.heel + right.heel) / 2)
            nodes = _in_order(join_solutions([nodes, middle]))
        raise _lost(left.heel[0])

    @cached_property
    def _keys(self) -> Floats:
        return _key(self.nodes.curve, self.nodes.heel)

    @cached_property
    def _found(self) -> dict[tuple[int, float], Floats]:
        """Poses between the nodes, by curve and heel."""
        return {}

    def between(
        self,
        left: Solutions,
        right: Solutions,
        heel: Floats,
        near: Solutions | None = None,
        tolerance: float = TOLERANCE,
    ) -> Solutions:
        """Solve from the cubic that joins two poses of a curve with their slopes.

        A pose `near` each heel takes the place of the one on its side, for a better start.
        """
        start, stop = left, right
        if near is not None:
            is_short = (heel - near.heel) * (right.heel - left.heel) < 0
            start, stop = near, Solutions(np.where(is_short[:, None], left.table, right.table))
        trim, levels = _on_cubic(start, stop, heel)
        guess = Estimate(left.case, left.toward, heel, trim, levels)
        solutions = solve_sinkage_and_trim(
            self.loaded, guess, free=self.free, reach=0.15, tolerance=tolerance
        )
        astray = np.flatnonzero(~(np.abs(solutions.trim - trim) < 0.05))
        if len(astray):
            # Where the trim is neutral the least flaw in a mesh's symmetry sends it far off,
            # though the pose on the branch is in balance all the same.
            held = solve_sinkage_and_trim(self.loaded, guess.rows(astray), free=False)
            is_lost = np.abs(held.trim_lever) > _BALANCED * self.loaded.radius
            if is_lost.any():
                raise _lost(held.heel[is_lost][0])
            solutions.table[astray] = held.table
        solutions.area[:] = left.area + _strips(self.loaded, left, solutions)[0]
        return solutions.on_curves(left.curve)


def _on_cubic(left: Solutions, right: Solutions, heel: Floats) -> tuple[Floats, Floats]:
    """The trim and the levels."""
    step = right.heel - left.heel
    t = (heel - left.heel) / np.where(step == 0, 1, step)
    rest = 1 - t
    share, arch = t * t * (1 + 2 * rest), t * rest * step
    early, late = arch * rest, arch * t
    levels = left.levels.T + share * (right.levels - left.levels).T
    levels += early * left.level_slopes.T - late * right.level_slopes.T
    bend = np.minimum(np.maximum(early * left.trim_slope - late * right.trim_slope, -0.01), 0.01)
    return left.trim + share * (right.trim - left.trim) + bend, levels.T


def righting_levers(loaded: LoadedHull, poses: Solutions, free: bool) -> RightingLevers:
    nodes = _in_order(poses)
    is_same = nodes.curve[1:] == nodes.curve[:-1]
    total = np.cumsum(np.append(0, np.where(is_same, _strips(loaded, nodes[:-1], nodes[1:])[0], 0)))
    levers = RightingLevers(loaded, nodes, free)
    nodes.area[:] = total - total[levers.first][nodes.curve]
    return levers


def _in_order(poses: Solutions) -> Solutions:
    poses = poses[np.lexsort((poses.heel, poses.curve))]
    is_new = (np.diff(poses.curve, prepend=-1) != 0) | (np.diff(poses.heel, prepend=0) > 0)
    return poses[is_new]


def _key(curve: Ints, heel: Floats) -> Floats:
    return 16.0 * curve + heel


def _strips(loaded: LoadedHull, left: Solutions, right: Solutions) -> tuple[Floats, Floats]:
    """The area under GZ between two poses, and how far a cubic through them is from the curve.

    The rise in energy is the integral of GZ·cos(trim), exactly, kinks and all. So it shows the
    error of integrating a cubic, and takes it out.
    """
    step = right.heel - left.heel

    def integral(values: Floats, slopes: Floats) -> Floats:
        """From the sum of the values at both ends, and the fall in slope."""
        return step * (values / 2 + step * slopes / 12)

    def upright_part(it: Solutions) -> tuple[Floats, Floats]:
        cos = np.cos(it.trim)
        return it.gz * cos, it.gz_slope * cos - it.gz * np.sin(it.trim) * it.trim_slope

    (first, leaving), (last, arriving) = upright_part(left), upright_part(right)
    work = integral(first + last, leaving - arriving)
    error = np.zeros_like(work) if loaded.has_waves else right.energy - left.energy - work
    area = integral(left.gz + right.gz, left.gz_slope - right.gz_slope)
    return area + error / np.cos((left.trim + right.trim) / 2), error


def _lost(heel: float) -> ConvergenceError:
    return ConvergenceError(
        f"The free trim leaves its branch near {np.degrees(heel):.4g}° of heel: the solve did "
        "not converge. Ask for smaller heels, or fix the trim."
    )
