"""Load cases under steady heeling moments: the wind, the crowd and a given one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydromesh.analysis.load_cases import LoadCases
from hydromesh.analysis.sweep import RIGHT_ANGLE, HeelingSweep, sweep_to_balance
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints
from hydromesh.statics.solver.equilibrium import tilt
from hydromesh.statics.solver.loading import GRAVITY
from hydromesh.statics.solver.solutions import Solutions


@dataclass(frozen=True, eq=False)
class SteadyHeel:
    """Row i is the load case case[i], pushed toward the bearing toward[i]."""

    load_cases: LoadCases
    case: Ints
    toward: Floats
    wind: bool = False
    crowd: bool = False
    moment: float = 0.0  # kN·m

    @property
    def is_loaded(self) -> bool:
        return bool(self.wind or self.crowd or self.moment)

    @cached_property
    def moments(self) -> Floats:
        """Rows for the wind, the crowd and the given moment, in kN·m."""
        moments = np.zeros((3, len(self.case)))
        if self.wind:
            moments[0] = [load.moment_knm for load in self.load_cases.wind(self.case, self.toward)]
        if self.crowd:
            moments[1] = self.load_cases.crowd(self.case, self.toward).moment
        moments[2] = self.moment
        return moments

    @cached_property
    def lever(self) -> Floats:
        """Of all the moments together, in metres. It does not change with heel."""
        return self.moments.sum(axis=0) / self.load_cases.weight[self.case]

    @cached_property
    def crowded(self) -> tuple[LoadCases, Ints, Bools]:
        """As `LoadCases.with_g_moved`, with the crowd on the deck that it climbs to."""
        shift = np.zeros((len(self.case), 3))
        if self.crowd:
            shift[:, 2] = self.load_cases.crowd(self.case, self.toward).rise
        return self.load_cases.with_g_moved(self.case, shift)

    @cached_property
    def sweep(self) -> HeelingSweep:
        load_cases, case, _ = self.crowded
        return sweep_to_balance(load_cases, case, self.toward, self.lever)

    @cached_property
    def steady(self) -> tuple[Solutions, Bools]:
        """The pose in which it holds the moments, and whether it does."""
        load_cases, case, floats = self.crowded
        if not self.is_loaded:
            return load_cases.rest.solutions[case], floats
        poses, holds = self.sweep.under(self.lever)
        return poses, floats & holds & (tilt(poses) < RIGHT_ANGLE)

    def working(self, i: int) -> tuple[tuple[str, ...], dict[str, float]]:
        """The lines that lead from the moments of a row to its heel, and a check's details."""
        (wind, crowd, given), lever = self.moments[:, i].tolist(), float(self.lever[i])
        mass, (poses, holds) = self.load_cases.loadings[self.case[i]].mass, self.steady
        working = (
            f"l = (M_wind + M_people + M) / (G·g) = ({wind:.2f} + {crowd:.2f} + {given:.2f}) / "
            f"({mass:.3f} × {GRAVITY}) = {lever:.4f} m",
            "GZ(θ_0) = l → θ_0 = " + (f"{np.degrees(poses.heel[i]):.3f}°" if holds[i] else "–"),
        )
        return working, {"heeling_moment_knm": wind + crowd + given, "heeling_lever_m": lever}
