"""What rules measure on a curve and in the steady position, each with its working.

The published rule sets and a design's own criteria are both written in these.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.analysis.heeling import SteadyHeel
from hydromesh.analysis.load_cases import LoadCases
from hydromesh.analysis.sweep import HeelingSweep, sweep_to_balance, sweep_until
from hydromesh.geometry.clipping.submerged_integrals import VOLUME, submerged_integrals
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats
from hydromesh.statics.hydrostatics import hydrostatic_table
from hydromesh.statics.righting.landmarks import greatest_gz, immersion_angle, vanishing_angle
from hydromesh.statics.righting.search import first_reached
from hydromesh.statics.solver.equilibrium import tilt
from hydromesh.statics.solver.loaded_hull import capacity
from hydromesh.statics.solver.pose import angles, frames
from hydromesh.statics.solver.solutions import Solutions

Line = Callable[[int], str]  # a line of working, for a row


def line(template: str, **values: ArrayLike) -> Line:
    """Each value is one number, or one for each row."""

    def of_row(i: int) -> str:
        numbers = {key: np.ravel(it)[i if np.ndim(it) else 0] for key, it in values.items()}
        return template.format(**numbers).replace("nan°", "–").replace("nan", "–")

    return of_row


class Measure(NamedTuple):
    value: Floats  # for each row; NaN where there is none
    unit: str
    formula: Line  # the left side of its last line of working


@dataclass(frozen=True, eq=False, kw_only=True)
class Heeled(SteadyHeel):
    """Angles are in degrees from upright."""

    # How far the curve is traced: to the steady heel; to this heel or to flooding; or to its end.
    reach: float | None = None
    past_flooding: bool = False

    @cached_property
    def sweep(self) -> HeelingSweep:
        (load_cases, case, _), points = self.moved, self.load_cases.downflooding.flooding
        if self.past_flooding:
            return sweep_until(load_cases, case, self.toward)
        if self.reach is None:
            return sweep_to_balance(load_cases, case, self.toward, self.lever)
        last = np.radians(self.reach)

        def is_far_enough(solutions: Solutions) -> Bools:
            is_past = (solutions.heel >= last) | (solutions.clearance(points) <= 0)
            return is_past & (solutions.gz >= self.lever[solutions.curve])

        return sweep_until(load_cases, case, self.toward, is_far_enough, high=np.pi)

    # In the steady position

    def heel(self) -> Measure:
        """Toward the bearing, with any list."""
        heel = angles(np.radians(self.toward), self.steady[0].up)[0]
        return Measure(np.degrees(heel), "°", line("θ_0"))

    def tilt(self) -> Measure:
        poses = self.steady[0]
        heel, trim = np.degrees(np.abs([poses.heel, poses.trim]))
        formula = line("α = acos(cos θ·cos ψ) = acos(cos {a:.3f}° × cos {b:.3f}°)", a=heel, b=trim)
        return Measure(np.degrees(tilt(poses)), "°", formula)

    def freeboard(self) -> Measure:
        return self.height_of(self.load_cases.downflooding.deck, "F_deck")

    def opening_clearance(self) -> Measure:
        return self.height_of(self.load_cases.downflooding.openings, "F_opening")

    def flooding_clearance(self) -> Measure:
        """Of the openings, or of the deck edge if none is declared."""
        return self.height_of(self.load_cases.downflooding.flooding, "h")

    def height_of(self, points: Floats, symbol: str) -> Measure:
        return Measure(self.steady[0].clearance(points), "m", line(symbol))

    def clearance(self) -> Measure:
        """Above the bottom."""
        return Measure(self.load_cases.bottom_clearance(self.steady[0]), "m", line("h_bottom"))

    def gm(self) -> Measure:
        if not self.has_lever:
            load_cases, case, _ = self.moved
            return Measure(load_cases.gm(case, self.toward), "m", line("GM"))
        poses = self.steady[0]
        formula = line("GM = dGZ/dθ (θ = {heel:.3f}°)", heel=np.degrees(poses.heel))
        return Measure(poses.gz_slope, "m", formula)

    def immersion(self) -> Measure:
        """The greatest share of a part's volume that is under water."""
        hull, poses = self.load_cases.design.hull, self.steady[0]
        row, part = np.divmod(np.arange(len(poses) * len(hull.parts)), len(hull.parts))
        axes = frames(poses.toward, poses.heel, poses.trim)[row]
        wet = submerged_integrals(hull.part_bvh, part, axes, poses.levels[row, 0])[VOLUME]
        wet, whole = wet.reshape(len(poses), -1), np.array([it.mesh.volume for it in hull.parts])
        worst = (wet / whole).argmax(axis=1)
        wet, whole = wet[np.arange(len(poses)), worst], whole[worst]
        return Measure(wet / whole, "", line("max(v_wet / v) = {a:.4f} / {b:.4f}", a=wet, b=whole))

    def reserve(self) -> Measure:
        """The buoyancy that the whole envelope has left, as a share of the mass."""
        hull, loadings = self.load_cases.design.hull, self.load_cases.loadings
        most = np.array([capacity(hull, loadings[i]) * loadings[i].water / 1000 for i in self.case])
        formula = line("(ρ·V_max − G) / G = ({a:.3f} − {b:.3f}) / {b:.3f}", a=most, b=self.mass)
        return Measure(most / self.mass - 1, "", formula)

    # On the curve

    def gz(self, at: ArrayLike | None = None) -> Measure:
        """Less the heeling lever: at a heel, or else the greatest before flooding."""
        sweep, levers = self.sweep, self.sweep.levers
        if at is None:
            gz, name, heel = greatest_gz(sweep.dry).gz, "max GZ(θ ≤ {heel:.2f}°)", sweep.limit
        else:
            heel, name = np.radians(at), "GZ({heel:g}°)"
            gz = levers.at(np.arange(len(self.case)), np.clip(heel, levers.start, levers.end)).gz
            gz = np.where((levers.start - 1e-9 <= heel) & (heel <= sweep.limit + 1e-9), gz, np.nan)
        numbers: dict[str, Any] = {"heel": np.degrees(heel), "gz": gz, "lever": self.lever}
        return Measure(
            gz - self.lever, "m", line(name + " − l = {gz:.4f} − {lever:.4f}", **numbers)
        )

    def area(
        self, start: ArrayLike | None = None, stop: ArrayLike = 180.0, unit: str = "m·rad"
    ) -> Measure:
        """Of GZ above the heeling lever; by default from the steady heel, as far as it counts."""
        low, high = self._counted
        low = low if start is None else np.broadcast_to(np.radians(start), low.shape)
        high = np.maximum(np.minimum(high, np.radians(stop)), low)
        areas = self.sweep.area(low, high) - self.lever * (high - low)
        areas = np.where(low >= self.sweep.levers.start - 1e-9, areas, np.nan)
        formula = "A = ∫(GZ − l) dθ ({a:.2f}° ≤ θ ≤ {b:.2f}°)"
        areas = areas if unit == "m·rad" else np.degrees(areas)
        return Measure(areas, unit, line(formula, a=np.degrees(low), b=np.degrees(high)))

    def range(self) -> Measure:
        """From the steady heel to flooding, or to where GZ falls back to the lever."""
        start, end = np.degrees(self._counted)
        end = np.maximum(start, end)
        return Measure(
            end - start, "°", line("Δθ = θ_end − θ_0 = {b:.2f}° − {a:.2f}°", a=start, b=end)
        )

    def vanishing_angle(self) -> Measure:
        """With the hull taken as closed. A curve that ends first counts to its end."""
        heel = np.fmin(vanishing_angle(self.sweep.whole), self.sweep.levers.end)
        is_righted = greatest_gz(self.sweep.whole).gz > 0
        return Measure(np.degrees(np.where(is_righted, heel, self.sweep.rest)), "°", line("θ_v"))

    def peak_angle(self) -> Measure:
        """Of the greatest GZ, with the hull taken as closed."""
        stable = self.sweep.heel_range(self.sweep.rest, np.radians(self.vanishing_angle().value))
        return Measure(np.degrees(greatest_gz(stable).heel), "°", line("θ(GZ_max)"))

    def flooding_angle(self) -> Measure:
        """Or the curve's end, if no water comes in before it."""
        heel = np.fmin(self.sweep.flooding, self.sweep.levers.end)
        return Measure(np.degrees(heel), "°", line("θ_f"))

    def deck_edge_angle(self) -> Measure:
        heel = immersion_angle(self.sweep.whole, self.load_cases.downflooding.deck)
        return Measure(np.degrees(np.fmin(heel, self.sweep.levers.end)), "°", line("θ_deck"))

    def half_freeboard_angle(self) -> Measure:
        """At which the water has risen half-way up the side, from where it lay at rest."""
        deck, rest = self.load_cases.downflooding.deck, self.load_cases.rest.solutions[self.case]
        drops = (rest.up @ deck.T - rest.levels[:, :1]) / rest.up[:, 2:] / 2

        def depth(poses: Solutions, row: Any) -> Floats:
            return poses.levels[:, 0] - (poses.up @ deck.T - poses.up[:, 2:] * drops[row]).min(
                axis=1
            )

        heel = np.fmin(first_reached(self.sweep.whole, depth), self.sweep.levers.end)
        return Measure(np.degrees(heel), "°", line("θ(F/2)"))

    @property
    def _counted(self) -> tuple[Floats, Floats]:
        """The heels in radians between which GZ is above the lever. A list adds nothing."""
        sweep = self.sweep
        steady = self.steady[0].heel if self.has_lever else sweep.rest
        return np.maximum(steady, 0), np.fmin(sweep.limit, vanishing_angle(sweep.whole, self.lever))


def waterline_form(load_cases: LoadCases) -> Floats:
    """Rows of the waterline's length, the draft from the keel and the block coefficient."""
    hull, found = load_cases.design.hull, []
    for row in hydrostatic_table(hull, load_cases.draft, load_cases.design.water).rows:
        length, breadth = (
            row.waterline_length_m or hull.size[0],
            row.waterline_breadth_m or hull.size[1],
        )
        draft = max(row.draft_m + hull.baseline - hull.bounds[0, 2], 1e-3)
        found.append((max(length, breadth), draft, row.volume_m3 / (length * breadth * draft)))
    return np.array(found).T
