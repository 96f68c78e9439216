"""Loadings of one design that float, with what every rule set asks of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.design.model import Design
from hydromesh.design.schema.wind import WindSpec
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints, as_point
from hydromesh.loads.crowd import Crowd, CrowdPlaces
from hydromesh.loads.wind.load import WindLoad, wind_loads
from hydromesh.loads.wind.windage import Windage
from hydromesh.statics.downflooding import DownfloodingPoints
from hydromesh.statics.position import drafts
from hydromesh.statics.solver.equilibrium import Equilibrium, find_equilibrium, principal_gm
from hydromesh.statics.solver.loaded_hull import LoadedHull, loaded_hull, sinks
from hydromesh.statics.solver.loading import Loading
from hydromesh.statics.solver.pose import direction
from hydromesh.statics.solver.solutions import Solutions

Outcome = Literal["afloat", "sinks", "capsizes"]


@dataclass(frozen=True)
class Focus:
    """Some bearings and some spaces to hole. What fails among them fails the whole check."""

    bearings: frozenset[float] = frozenset()
    spaces: frozenset[str] = frozenset()

    def joined(self, other: "Focus") -> "Focus":
        return Focus(self.bearings | other.bearings, self.spaces | other.spaces)


@dataclass(frozen=True, eq=False)
class LoadCases:
    """Arrays have a row for each case. Bearings are in degrees, and moments in kN·m."""

    design: Design
    conditions: tuple[str, ...]  # the condition that each case comes from
    loaded: LoadedHull
    rest: Equilibrium
    downflooding: DownfloodingPoints
    windage: Windage
    crowd_places: CrowdPlaces
    focus: Focus | None = None  # a search may look at less than a check does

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

    @cached_property
    def length(self) -> float:
        """The longer side of the plan, whichever way the hull is drawn."""
        return float(self.design.hull.size[:2].max())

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
        pairs, known = list(zip(case.tolist(), toward.tolist(), strict=True)), self._wind_loads
        if new := [pair for pair in dict.fromkeys(pairs) if pair not in known]:
            hull, up = self.design.hull, solutions.up
            ups = [(x, y, z) for x, y, z in up.tolist()]
            levels = (solutions.levels[:, 0] + up @ hull.mesh.centre).tolist()
            # Counted from the hull's lowest point, wherever the baseline is.
            depths = (self.draft + (hull.baseline - hull.bounds[0, 2])).tolist()
            views = [(ups[i], levels[i], bearing) for i, bearing in new]
            loads = wind_loads(spec, self.windage, views, [depths[i] for i, _ in new])
            known.update(zip(new, loads, strict=True))
        return [known[pair] for pair in pairs]

    @cached_property
    def _wind_loads(self) -> dict[tuple[int, float], WindLoad]:
        return {}

    def crowd(self, case: Ints, toward: Floats, density: float | None = None) -> Crowd:
        """The design's people, gone toward each bearing."""
        conditions, loadings = ([it[i] for i in case] for it in (self.conditions, self.loadings))
        gm = self.gm(case, toward)
        return self.crowd_places.crowd(conditions, loadings, toward, gm, density)

    def bottom_clearance(self, poses: Solutions) -> Floats:
        """The height of the hull's lowest corner above the bottom of the site."""
        if (depth := self.design.site.depth) is None:
            return np.full(len(poses), np.inf)
        return poses.clearance(self.design.hull.corners) + depth

    def with_pressure(self, pressure: float, reaction: float) -> "LoadCases":
        """In a rule's own wind, in Pa. The water pushes back at that share of the draft."""
        own = self.design.wind
        by_hand = {"area": own.area, "height": own.height} if own else {}
        keys = {"model": "pressure", "pressure": pressure, "a1": 1.0, "a2": reaction, **by_hand}
        return replace(
            self, design=replace(self.design, wind=WindSpec.model_construct(None, **keys))
        )

    def flooding_at_openings(self) -> "LoadCases":
        """For rules under which the deck edge is watertight."""
        points = replace(self.downflooding, flooding=self.downflooding.openings)
        return replace(self, downflooding=points)

    def with_g_moved(
        self, case: Ints, shift: Floats, added: float = 0.0
    ) -> tuple["LoadCases", Ints, Bools]:
        """The cases with G moved by a row of `shift` each, their rows, and whether each floats.

        `added` is a mass in tonnes that comes aboard. One that sinks or capsizes stays as it was,
        so that every row can still be computed on.
        """
        if not (shift.any() or added):
            return self, case, np.ones(len(case), dtype=bool)
        moves, row = np.unique(np.column_stack([case, shift]), axis=0, return_inverse=True)
        origin = moves[:, 0].astype(np.int64)
        before = [self.loadings[i] for i in origin]
        after = [
            replace(it, mass=it.mass + added, cog=as_point(it.cog + move))
            for it, move in zip(before, moves[:, 1:], strict=True)
        ]
        is_lost = np.array([sinks(self.design.hull, it) for it in after])
        for _ in range(2):
            kept = [a if lost else b for a, b, lost in zip(before, after, is_lost, strict=True)]
            loaded = loaded_hull(self.design.hull, kept)
            rest = find_equilibrium(loaded)
            if not rest.capsizes.any():
                break
            is_lost |= rest.capsizes
        names = tuple(self.conditions[i] for i in origin)
        row = row.ravel()
        return replace(self, conditions=names, loaded=loaded, rest=rest), row, ~is_lost[row]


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
    exposed = (
        design.downflooding(),
        Windage(design.hull, design.superstructure),
        CrowdPlaces(design),
    )
    return LoadCases(design, names, loaded, rest, *exposed), outcomes
