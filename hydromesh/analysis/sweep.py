"""Curves of many cases toward many bearings, each as far as water comes in."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.analysis.load_cases import Study
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints
from hydromesh.statics.righting.continuation import STEP
from hydromesh.statics.righting.curve_tracing import from_rest
from hydromesh.statics.righting.landmarks import balance_angle, immersion_angle, vanishing_angle
from hydromesh.statics.righting.levers import Levers
from hydromesh.statics.righting.search import Span, span
from hydromesh.statics.solver.pose import direction
from hydromesh.statics.solver.solutions import States

RIGHT_ANGLE = np.pi / 2


@dataclass(frozen=True, eq=False)
class Sweep:
    """Curve i is that of one case toward one bearing. Heels are in radians; NaN means never."""

    levers: Levers
    rest: Floats  # the heel at rest: the list, as far as it goes toward the bearing
    inlets: Floats
    given: float | None  # a flooding angle that replaces that of the inlets

    def span(self, start: ArrayLike, stop: ArrayLike) -> Span:
        return span(self.levers, np.arange(len(self.rest)), start, stop)

    @cached_property
    def whole(self) -> Span:
        return self.span(self.rest, np.pi)

    @cached_property
    def flooding(self) -> Floats:
        """From the geometry."""
        return immersion_angle(self.whole, self.inlets)

    @cached_property
    def limit(self) -> Floats:
        """As far as levers count: to flooding, to the loss of stability, or to the curve's end."""
        flooding = self.flooding if self.given is None else self.given
        return np.fmin(np.fmin(flooding, vanishing_angle(self.whole)), self.levers.end)

    @cached_property
    def dry(self) -> Span:
        """From rest to the limit."""
        return self.span(self.rest, self.limit)

    def area(self, start: ArrayLike, stop: ArrayLike) -> Floats:
        """Under GZ between two heels, as far as the curve goes; zero if they run backward."""
        each, levers = np.arange(len(self.rest)), self.levers
        low = np.clip(start, levers.start, levers.end)
        return levers.at(each, np.clip(stop, low, levers.end)).area - levers.at(each, low).area

    def under(self, lever: Floats) -> tuple[States, Bools]:
        """The steady pose under a constant lever, and whether there is one at all."""
        heel = np.where(lever > 0, balance_angle(self.whole, lever), self.rest)
        holds = np.isfinite(heel)
        return self.levers.at(np.arange(len(heel)), np.where(holds, heel, self.rest)), holds


def sweep_to_flooding(
    study: Study,
    case: Ints,
    toward: Floats,
    lever: ArrayLike = 0.0,
    flooding_deg: float | None = None,
) -> Sweep:
    """Each curve goes from upright or rest to flooding, and on until it holds `lever` or fails."""
    inlets, levers = study.inlets.flooding, np.broadcast_to(lever, len(case))
    given = None if flooding_deg is None else float(np.radians(flooding_deg))

    def is_far_enough(states: States) -> Bools:
        floods = states.clearance(inlets) <= 0 if given is None else states.heel >= given
        return floods & (states.gz >= levers[states.curve])

    # A wide platform floods within a degree or two, so its first step goes only about that far.
    rest, run = study.rest.states[case], direction(np.radians(toward)) @ inlets.T
    height = rest.up @ inlets.T - rest.levels[:, :1]
    soonest = (height / np.maximum(run, 1e-9)).min(axis=1, initial=STEP)
    step = np.clip(1.15 * soonest, STEP / 20, STEP) if given is None else STEP
    return sweep_until(study, case, toward, is_far_enough, given=given, step=step)


def sweep_to_balance(study: Study, case: Ints, toward: Floats, lever: Floats) -> Sweep:
    """Each curve goes from rest just until it holds `lever` or fails."""
    return sweep_until(study, case, toward, lambda it: it.gz >= lever[it.curve], low=np.pi)


def sweep_until(
    study: Study,
    case: Ints,
    toward: Floats,
    is_far_enough: Callable[[States], Bools] | None = None,
    *,
    low: ArrayLike = 0.0,
    high: float = RIGHT_ANGLE,
    given: float | None = None,
    step: ArrayLike = STEP,
) -> Sweep:
    """Each curve goes from `low` or rest until it is far enough, loses stability or is `high`."""

    def until(states: States) -> Bools:
        is_lost = (states.gz < 0) & (states.gz_slope < 0)
        return is_lost if is_far_enough is None else is_lost | is_far_enough(states)

    start, bearing = study.rest.states[case], np.radians(toward)
    levers, rest = from_rest(study.scene, start, bearing, low, high, until, step)
    return Sweep(levers, rest, study.inlets.flooding, given)
