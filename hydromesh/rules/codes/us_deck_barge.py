"""The United States' rule for deck cargo barges, 46 CFR 174.015."""

import math
from typing import Annotated

import numpy as np

from hydromesh.analysis.load_cases import LoadCases
from hydromesh.analysis.sweep import sweep_until
from hydromesh.design.schema.fields import (
    choice,
)
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints
from hydromesh.message import Message
from hydromesh.rules.bearings import worst_bearings
from hydromesh.rules.records import Check, Findings
from hydromesh.rules.rule_set import RuleSet
from hydromesh.rules.sides import side_notes, sides
from hydromesh.statics.righting.landmarks import greatest_gz, vanishing_angle

# For each service, the least area in m·deg and where it holds.
SERVICES = {
    "sea": (4.57, Message("46 CFR 174.015, at sea")),
    "great lakes winter": (4.57, Message("46 CFR 174.015, on the Great Lakes in winter")),
    "great lakes summer": (3.05, Message("46 CFR 174.015, on the Great Lakes in summer")),
    "lakes": (3.05, Message("46 CFR 174.015, on bays and on lakes other than the Great Lakes")),
}


class UsDeckBarge(RuleSet):
    """`[rules.us_deck_barge]`"""

    service: Annotated[str, choice(*SERVICES)] = "sea"

    def assess(self, load_cases: LoadCases) -> Findings:
        def evaluate(case: Ints, toward: Floats) -> list[list[Check]]:
            sweep = sweep_until(load_cases, case, toward)
            stable = sweep.heel_range(sweep.rest, np.fmin(vanishing_angle(sweep.whole), np.pi))
            peak = greatest_gz(stable).heel
            end = np.minimum(np.minimum(peak, sweep.limit), math.radians(40))
            rows = np.degrees([sweep.area(0.0, end), peak, sweep.flooding, end]).T.tolist()
            return [[_area(self, *row)] for row in rows]

        note = Message(
            "46 CFR 174.015 is written for barges with cargo on deck. It counts neither wind nor "
            "people."
        )
        checks = worst_bearings(load_cases, sides(load_cases), evaluate)
        return Findings(checks, notes=[note, *side_notes(load_cases)])


def _area(spec: UsDeckBarge, area: float, peak: float, flooding: float, end: float) -> Check:
    floods = math.isfinite(flooding)
    return Check(
        "us_deck_barge_area",
        Message("US deck barge: righting area"),
        area,
        ">=",
        SERVICES[spec.service][0],
        "m·°",
        source=SERVICES[spec.service][1],
        working=(
            f"θ_end = min(θ(GZ_max), θ_f, 40°) = min({peak:.2f}°, "
            f"{f'{flooding:.2f}°' if floods else '–'}, 40°) = {end:.2f}°",
            f"A = ∫GZ dθ (0° ≤ θ ≤ θ_end) = {math.radians(area):.4f} m·rad = {area:.3f} m·°",
        ),
        details={
            "limit_angle_deg": end,
            "gz_max_deg": peak,
            "flooding_angle_deg": flooding if floods else None,
        },
    )
