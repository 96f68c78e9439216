"""The quantities that a user's criterion can limit, under its heeling loads."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydromesh.analysis.heeling import SteadyHeel
from hydromesh.analysis.sweep import HeelingSweep, sweep_to_balance, sweep_until
from hydromesh.design.schema.rules import CriterionSpec
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats
from hydromesh.statics.righting.landmarks import greatest_gz, vanishing_angle
from hydromesh.statics.solver.equilibrium import tilt
from hydromesh.statics.solver.solutions import Solutions

# A value for each pose, NaN where there is none, and the working that leads up to it.
Measured = tuple[Floats, list[str]]


def needs_bearings(spec: CriterionSpec) -> bool:
    is_loaded = spec.wind or spec.crowd or spec.moment
    return bool(is_loaded) or spec.quantity not in ("heel", "freeboard", "opening_clearance")


@dataclass(frozen=True, eq=False, kw_only=True)
class Heeled(SteadyHeel):
    """Under a criterion's loads, with the curve as far as its quantity needs."""

    spec: CriterionSpec

    @cached_property
    def sweep(self) -> HeelingSweep:
        spec, downflooding = self.spec, self.load_cases.downflooding.flooding
        load_cases, case, _ = self.crowded
        if spec.quantity not in ("gz", "area", "range"):
            return sweep_to_balance(load_cases, case, self.toward, self.lever)
        last = next((math.radians(it) for it in (spec.at, spec.to) if it is not None), np.inf)

        def is_far_enough(solutions: Solutions) -> Bools:
            is_past = (solutions.heel >= last) | (solutions.clearance(downflooding) <= 0)
            return is_past & (solutions.gz >= self.lever[solutions.curve])

        return sweep_until(load_cases, case, self.toward, is_far_enough, high=np.pi)

    @property
    def reserve(self) -> tuple[Floats, Floats]:
        """The heels between which GZ is above the lever and counts. A list adds nothing to it."""
        sweep = self.sweep
        steady = self.steady[0].heel if self.is_loaded else sweep.rest
        return np.maximum(steady, 0), np.fmin(sweep.limit, vanishing_angle(sweep.whole, self.lever))


def _heel(heeled: Heeled) -> Measured:
    poses = heeled.steady[0]
    return np.degrees(tilt(poses)), [
        f"α = acos(cos θ·cos ψ) = acos(cos {heel:.3f}° × cos {trim:.3f}°)"
        for heel, trim in np.degrees(np.abs([poses.heel, poses.trim])).T
    ]


def _freeboard(heeled: Heeled) -> Measured:
    return heeled.steady[0].clearance(heeled.load_cases.downflooding.deck), ["F_deck"] * len(
        heeled.case
    )


def _opening_clearance(heeled: Heeled) -> Measured:
    values = heeled.steady[0].clearance(heeled.load_cases.downflooding.openings)
    return values, ["F_opening"] * len(values)


def _gm(heeled: Heeled) -> Measured:
    if not heeled.is_loaded:
        return heeled.load_cases.gm(heeled.case, heeled.toward), ["GM"] * len(heeled.case)
    poses = heeled.steady[0]
    return poses.gz_slope, [f"GM = dGZ/dθ (θ = {heel:.3f}°)" for heel in np.degrees(poses.heel)]


def _gz(heeled: Heeled) -> Measured:
    sweep, lever = heeled.sweep, heeled.lever
    if heeled.spec.at is None:
        poses, counts = greatest_gz(sweep.dry), np.ones(len(lever), dtype=bool)
        names = [f"max GZ(θ ≤ {limit:.2f}°)" for limit in np.degrees(sweep.limit)]
    else:
        at, levers = math.radians(heeled.spec.at), sweep.levers
        poses = levers.at(np.arange(len(lever)), np.clip(at, levers.start, levers.end))
        counts = (levers.start - 1e-9 <= at) & (at <= sweep.limit + 1e-9)
        names = [f"GZ({heeled.spec.at:g}°)"] * len(lever)
    return np.where(counts, poses.gz - lever, np.nan), [
        f"{name} − l = {gz:.4f} − {each:.4f}"
        for name, gz, each in zip(names, poses.gz, lever, strict=True)
    ]


def _area(heeled: Heeled) -> Measured:
    spec, sweep, (start, end) = heeled.spec, heeled.sweep, heeled.reserve
    if spec.from_ is not None:
        start = np.full(len(start), math.radians(spec.from_))
    end = np.maximum(np.minimum(end, math.radians(spec.to or 180)), start)
    areas = sweep.area(start, end) - heeled.lever * (end - start)
    return np.where(start >= sweep.levers.start - 1e-9, areas, np.nan), [
        f"A = ∫(GZ − l) dθ ({low:.2f}° ≤ θ ≤ {high:.2f}°)"
        for low, high in np.degrees([start, end]).T
    ]


def _range(heeled: Heeled) -> Measured:
    start, end = np.degrees(heeled.reserve)
    end = np.maximum(start, end)
    return end - start, [
        f"Δθ = θ_end − θ_0 = {high:.2f}° − {low:.2f}°" for low, high in zip(start, end, strict=True)
    ]


# Each quantity's measure and unit.
MEASURES: dict[str, tuple[Callable[[Heeled], Measured], str]] = {
    "heel": (_heel, "°"),
    "freeboard": (_freeboard, "m"),
    "opening_clearance": (_opening_clearance, "m"),
    "gm": (_gm, "m"),
    "gz": (_gz, "m"),
    "area": (_area, "m·rad"),
    "range": (_range, "°"),
}
