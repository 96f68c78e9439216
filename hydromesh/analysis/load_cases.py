"""Loadings of one design that float, with what every rule set asks of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.analysis.calculations import opening_points
from hydromesh.design.model import Design
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints
from hydromesh.loads.wind.load import WindLoad, wind_load
from hydromesh.loads.wind.windage import Windage
from hydromesh.statics.downflooding import DownfloodingPoints, downflooding_points
from hydromesh.statics.position import drafts
from hydromesh.statics.solver.equilibrium import Equilibrium, find_equilibrium, principal_gm
from hydromesh.statics.solver.loaded_hull import LoadedHull, loaded_hull, sinks
from hydromesh.statics.solver.loading import GRAVITY, Loading
from hydromesh.statics.solver.pose import direction
from hydromesh.statics.solver.solutions import Solutions

Outcome = Literal["afloat", "sinks", "capsizes"]


@dataclass(frozen=True, eq=False)
class LoadCases:
    """Arrays have a row for each case. Bearings are in degrees, and moments in kN·m."""

    design: Design
    conditions: tuple[str, ...]  # the condition that each case comes from
    loaded: LoadedHull
    rest: Equilibrium
    downflooding: DownfloodingPoints
    windage: Windage

    def __len__(self) -> int:
        return len(self.conditions)

    @cached_property
    def loadings(self) -> tuple[Loading, ...]:
        return tuple(self.loaded.loadings[case] for case in self.rest.solutions.case)

    @cached_property
    def weight(self) -> Floats:
        """In kN."""
        return np.array([loading.weight for loading in self.loadings])

    @cached_property
    def draft(self) -> Floats:
        return drafts(self.design.hull, self.rest.solutions)

    @cached_property
    def lolls(self) -> Bools:
        return principal_gm(self.rest.upright)[0][:, 0] < -1e-7 * self.loaded.radius

    @cached_property
    def gm_poses(self) -> Solutions:
        """Where GM is read: at rest, but upright for a hull that lolls, which must not pass."""
        return Solutions(
            np.where(self.lolls[:, None], self.rest.upright.table, self.rest.solutions.table)
        )

    @property
    def length(self) -> float:
        """The longer side of the plan, whichever way the hull is drawn."""
        return float(self.design.hull.mesh.size[:2].max())

    def gm(self, case: Ints, toward: ArrayLike) -> Floats:
        """GM against heel toward a bearing, with the trim free. Its least is the least GM."""
        poses = self.gm_poses[case]
        side = direction(np.radians(toward))
        u = np.einsum("pi,pi->p", side, np.cross(poses.across, poses.up))
        v = np.einsum("pi,pi->p", side, poses.across)
        gm, axes = principal_gm(poses)
        share = (np.einsum("pij,ip->pj", axes, np.array([u, v]) / np.hypot(u, v))) ** 2
        # With the trim free, the two principal stiffnesses act in series.
        in_series = 1 / (share / np.maximum(gm, 1e-100)).sum(axis=1)
        return np.where(gm[:, 0] > 0, in_series, gm[:, 0])

    def wind(self, case: Ints, toward: Floats) -> list[WindLoad]:
        """The design's wind, pushing toward each bearing on the hull at rest."""
        spec, solutions = self.design.wind, self.rest.solutions
        if spec is None:
            raise ValueError("the design has no wind")
        level = solutions.levels[:, 0] + solutions.up @ self.design.hull.mesh.centre
        # Counted from the hull's lowest point, wherever the baseline is.
        depth = self.draft + self.design.hull.baseline - self.design.hull.bounds[0, 2]
        return [
            wind_load(
                spec, self.windage, solutions.up[i], float(level[i]), bearing, float(depth[i])
            )
            for i, bearing in zip(case.tolist(), toward.tolist(), strict=True)
        ]

    def crowd(self, case: Ints, toward: Floats) -> tuple[Floats, Floats]:
        """How far from G the people crowd toward each bearing, and the moment of that."""
        people = self.design.people
        if people is None:
            return np.zeros(len(case)), np.zeros(len(case))
        if people.offset is not None:
            offset = np.full(len(case), people.offset)
        else:
            side = direction(np.radians(toward))
            cog = np.array([it.cog for it in self.loadings])[case] - self.design.hull.mesh.centre
            reach = (side @ self.downflooding.deck.T).max(axis=1) - np.einsum("pi,pi->p", side, cog)
            offset = np.maximum(reach, 0)
        return offset, GRAVITY * people.mass * offset


def solve_load_cases(
    design: Design,
    conditions: Sequence[str],
    loadings: Sequence[Loading],
    like: LoadCases | None = None,
) -> tuple[LoadCases | None, list[Outcome]]:
    """The cases of those loadings that float, in their order, and the outcome of each.

    `like` holds earlier cases of the same hull, whose silhouettes are used again.
    """
    outcomes: list[Outcome] = ["sinks" if sinks(design.hull, it) else "afloat" for it in loadings]
    light = [i for i, outcome in enumerate(outcomes) if outcome == "afloat"]
    if not light:
        return None, outcomes
    loaded = loaded_hull(design.hull, [loadings[i] for i in light])
    rest = find_equilibrium(loaded)
    for case in np.flatnonzero(rest.capsizes):
        outcomes[light[case]] = "capsizes"
    if rest.capsizes.all():
        return None, outcomes
    names = tuple(
        name for name, outcome in zip(conditions, outcomes, strict=True) if outcome == "afloat"
    )
    stays = ~rest.capsizes
    rest = Equilibrium(rest.solutions[stays], rest.upright[stays], rest.capsizes[stays])
    if like is not None:
        return replace(like, design=design, conditions=names, loaded=loaded, rest=rest), outcomes
    downflooding = downflooding_points(
        design.hull, rest.upright, opening_points(design), design.deck_edge
    )
    windage = Windage(design.hull, design.superstructure)
    return LoadCases(design, names, loaded, rest, downflooding, windage), outcomes
