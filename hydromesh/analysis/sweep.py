"""Curves of many cases toward many bearings, each as far as water comes in."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.analysis.load_cases import LoadCases
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints
from hydromesh.statics.righting.continuation import STEP
from hydromesh.statics.righting.curve_tracing import from_equilibrium
from hydromesh.statics.righting.landmarks import balance_angle, immersion_angle, vanishing_angle
from hydromesh.statics.righting.levers import RightingLevers
from hydromesh.statics.righting.search import HeelRange, heel_range
from hydromesh.statics.solver.pose import direction
from hydromesh.statics.solver.solutions import Solutions

RIGHT_ANGLE = np.pi / 2


@dataclass(frozen=True, eq=False)
class HeelingSweep:
    """Curve i is that of one case toward one bearing. Heels are in radians; NaN means never."""

    levers: RightingLevers
    rest: Floats  # the heel at rest: the list, as far as it goes toward the bearing
    downflooding: Floats
    given: float | None  # a flooding angle that replaces that of the geometry

    def heel_range(self, start: ArrayLike, stop: ArrayLike) -> HeelRange:
        return heel_range(self.levers, np.arange(len(self.rest)), start, stop)

    @cached_property
    def whole(self) -> HeelRange:
        return self.heel_range(self.rest, np.pi)

    @cached_property
    def flooding(self) -> Floats:
        """From the geometry."""
        return immersion_angle(self.whole, self.downflooding)

    @cached_property
    def limit(self) -> Floats:
        """As far as levers count: to flooding, to the loss of stability, or to the curve's end."""
        flooding = self.flooding if self.given is None else self.given
        return np.fmin(np.fmin(flooding, vanishing_angle(self.whole)), self.levers.end)

    @cached_property
    def dry(self) -> HeelRange:
        """From rest to the limit."""
        return self.heel_range(self.rest, self.limit)

    def area(self, start: ArrayLike, stop: ArrayLike) -> Floats:
        """Under GZ between two heels, as far as the curve goes; zero if they run backward."""
        each, levers = np.arange(len(self.rest)), self.levers
        low = np.clip(start, levers.start, levers.end)
        return levers.at(each, np.clip(stop, low, levers.end)).area - levers.at(each, low).area

    def under(self, lever: Floats) -> tuple[Solutions, Bools]:
        """The steady pose under a constant lever, and whether there is one at all."""
        heel = np.where(lever > 0, balance_angle(self.whole, lever), self.rest)
        holds = np.isfinite(heel)
        return self.levers.at(np.arange(len(heel)), np.where(holds, heel, self.rest)), holds


def sweep_to_flooding(
    load_cases: LoadCases,
    case: Ints,
    toward: Floats,
    lever: ArrayLike = 0.0,
    flooding_deg: float | None = None,
) -> HeelingSweep:
    """Each curve goes from upright or rest to flooding, and on until it holds `lever` or fails."""
    downflooding, levers = load_cases.downflooding.flooding, np.broadcast_to(lever, len(case))
    given = None if flooding_deg is None else float(np.radians(flooding_deg))

    def is_far_enough(solutions: Solutions) -> Bools:
        floods = (
            solutions.clearance(downflooding) <= 0 if given is None else solutions.heel >= given
        )
        return floods & (solutions.gz >= levers[solutions.curve])

    # A wide platform floods within a degree or two, so its first step goes only about that far.
    rest, run = load_cases.rest.solutions[case], direction(np.radians(toward)) @ downflooding.T
    height = rest.up @ downflooding.T - rest.levels[:, :1]
    soonest = (height / np.maximum(run, 1e-9)).min(axis=1, initial=STEP)
    step = np.clip(1.15 * soonest, STEP / 20, STEP) if given is None else STEP
    return sweep_until(load_cases, case, toward, is_far_enough, given=given, step=step)


def sweep_to_balance(
    load_cases: LoadCases, case: Ints, toward: Floats, lever: Floats
) -> HeelingSweep:
    """Each curve goes from rest just until it holds `lever` or fails."""
    # The first step goes a little further than the metacentric formula says.
    heel = lever / np.maximum(load_cases.gm(case, toward), 1e-9)
    step = np.clip(1.3 * heel, STEP / 20, STEP)
    return sweep_until(
        load_cases, case, toward, lambda it: it.gz >= lever[it.curve], low=np.pi, step=step
    )


def sweep_until(
    load_cases: LoadCases,
    case: Ints,
    toward: Floats,
    is_far_enough: Callable[[Solutions], Bools] | None = None,
    *,
    low: ArrayLike = 0.0,
    high: float = RIGHT_ANGLE,
    given: float | None = None,
    step: ArrayLike = STEP,
) -> HeelingSweep:
    """Each curve goes from `low` or rest until it is far enough, loses stability or is `high`."""

    def until(solutions: Solutions) -> Bools:
        is_lost = (solutions.gz < 0) & (solutions.gz_slope < 0)
        return is_lost if is_far_enough is None else is_lost | is_far_enough(solutions)

    start, bearing = load_cases.rest.solutions[case], np.radians(toward)
    levers, rest = from_equilibrium(load_cases.loaded, start, bearing, low, high, until, step)
    return HeelingSweep(levers, rest, load_cases.downflooding.flooding, given)
