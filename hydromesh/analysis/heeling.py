"""Load cases under heeling loads: the wind, the crowd, a given moment and loads on deck."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hydromesh.analysis.load_cases import LoadCases
from hydromesh.analysis.sweep import RIGHT_ANGLE, HeelingSweep, sweep_to_balance
from hydromesh.formatting import degrees
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints, as_point
from hydromesh.loads.crowd import Crowd
from hydromesh.statics.solver.equilibrium import tilt
from hydromesh.statics.solver.loading import GRAVITY
from hydromesh.statics.solver.pose import direction
from hydromesh.statics.solver.solutions import Solutions


@dataclass(frozen=True, eq=False)
class SteadyHeel:
    """Row i is the load case case[i], pushed toward the bearing toward[i].

    A moment makes a lever that does not change with heel. A weight moves G instead.
    """

    load_cases: LoadCases
    case: Ints
    toward: Floats
    wind: bool = False
    crowd: bool = False
    moment: Floats | float = 0.0  # kN·m
    _: KW_ONLY
    guided: bool = False  # piles take the wind's force at their guides, if there are any
    density: float | None = None  # people to the m²; None: all at the edge
    crowd_moves_g: bool = False  # as a weight; as a moment, only their climb does
    shift: Floats | None = None  # a further move of G for each row, (x, y, z) in m
    point_load: float = 0.0  # t, at the farthest edge of a deck
    point_level: int = 0  # which level of the decks that is, from the top
    half_deck_load: float = 0.0  # Pa, on the half of the decks that lies toward the bearing

    @property
    def has_lever(self) -> bool:
        return bool(self.wind or (self.crowd and not self.crowd_moves_g) or np.any(self.moment))

    @property
    def is_loaded(self) -> bool:
        weights = self.crowd or self.shift is not None or self.point_load or self.half_deck_load
        return self.has_lever or bool(weights)

    @cached_property
    def people(self) -> Crowd:
        return self.load_cases.crowd(self.case, self.toward, self.density)

    @cached_property
    def moments(self) -> Floats:
        """Rows for the wind, the crowd and the given moment, in kN·m."""
        moments = np.zeros((3, len(self.case)))
        if self.wind:
            moments[0] = self._wind_moments()
        if self.crowd and not self.crowd_moves_g:
            moments[1] = self.people.moment
        moments[2] = self.moment
        return moments

    @cached_property
    def mass(self) -> Floats:
        """With the loads on deck, in tonnes."""
        own = np.array([self.load_cases.loadings[i].mass for i in self.case])
        return own + sum(mass for mass, _ in self._deck_loads)

    @cached_property
    def lever(self) -> Floats:
        """Of all the moments together, in metres."""
        return self.moments.sum(axis=0) / (GRAVITY * self.mass)

    @cached_property
    def move(self) -> Floats:
        """Of G, (x, y, z) in metres."""
        cog = np.array([self.load_cases.loadings[i].cog for i in self.case])
        moments = sum((mass * (at - cog) for mass, at in self._deck_loads), np.zeros_like(cog))
        if self.crowd:
            walk = self.people.centre - self.people.start
            walk = walk if self.crowd_moves_g else np.maximum(walk * (0, 0, 1), 0)
            moments += self.people.mass[:, None] * walk
        return moments / self.mass[:, None] + (0 if self.shift is None else self.shift)

    @cached_property
    def moved(self) -> tuple[LoadCases, Ints, Bools]:
        """As `LoadCases.with_g_moved`, with each weight in its place."""
        added = sum(mass for mass, _ in self._deck_loads)
        return self.load_cases.with_g_moved(self.case, self.move, added)

    @cached_property
    def sweep(self) -> HeelingSweep:
        load_cases, case, _ = self.moved
        return sweep_to_balance(load_cases, case, self.toward, self.lever)

    @cached_property
    def steady(self) -> tuple[Solutions, Bools]:
        """The pose in which it holds the loads, and whether it does."""
        load_cases, case, floats = self.moved
        if not self.has_lever:
            return load_cases.rest.solutions[case], floats
        poses, holds = self.sweep.under(self.lever)
        return poses, floats & holds & (tilt(poses) < RIGHT_ANGLE)

    def working(self, i: int) -> tuple[tuple[str, ...], dict[str, Any]]:
        """The lines that lead from the loads of a row to its heel, and a check's details."""
        lines, details = list[str](), dict[str, Any]()
        if self.crowd:
            details = {
                "crowd_centre_m": as_point(self.people.centre[i]),
                "crowd_density_m2": self.density,
            }
        for mass, at in self._deck_loads:
            lines.append("m = {:.3f} t → ({:z.3f}, {:z.3f}, {:z.3f}) m".format(mass, *at[i]))
        if self.move[i].any():
            lines.append("ΔG = Σ m·Δr / G = ({:z.4f}, {:z.4f}, {:z.4f}) m".format(*self.move[i]))
        if self.has_lever:
            (wind, crowd, given), lever = self.moments[:, i].tolist(), float(self.lever[i])
            poses, holds = self.steady
            heel = np.degrees(poses.heel[i]) if holds[i] else None
            lines += [
                f"l = (M_wind + M_people + M) / (G·g) = ({wind:.2f} + {crowd:.2f} + {given:.2f}) / "
                f"({self.mass[i]:.3f} × {GRAVITY}) = {lever:.4f} m",
                f"GZ(θ_0) = l → θ_0 = {degrees(heel, 3)}",
            ]
            details |= {"heeling_moment_knm": wind + crowd + given, "heeling_lever_m": lever}
        return tuple(lines), details

    def _wind_moments(self) -> Floats:
        loads, piles = self.load_cases.wind(self.case, self.toward), self.load_cases.design.piles
        if not (self.guided and piles):
            return np.array([load.moment_knm for load in loads])
        guide = (
            np.mean([pile.at for pile in piles], axis=0) - self.load_cases.design.hull.mesh.centre
        )
        height = self.load_cases.rest.solutions[self.case].clearance(guide[None])
        force, centre = np.array([(it.pressure_pa * it.area_m2, it.height_m) for it in loads]).T
        # With the guides above the windage's centre, the wind from the other side heels it so.
        return force * np.abs(centre - height) / 1000

    @cached_property
    def _deck_loads(self) -> list[tuple[float, Floats]]:
        """Each one's mass, and its place for each row."""
        load_cases, side, found = self.load_cases, direction(np.radians(self.toward))[:, :2], []
        if self.point_load:
            at = load_cases.crowd_places.edges(side, 0.0)[self.point_level]
            found.append((self.point_load, at))
        if self.half_deck_load:
            plan = load_cases.crowd_places.plan
            mass = self.half_deck_load * plan.area / 2 / GRAVITY / 1000
            found.append((mass, plan.farthest(side, plan.area / 2)))
        return found
