"""The United States' rule for pontoon vessels with passengers, 46 CFR 171.052."""

from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from hydromesh.analysis.load_cases import LoadCases
from hydromesh.analysis.measures import line
from hydromesh.design.model import Design
from hydromesh.message import Message
from hydromesh.rules.clauses import Clauses
from hydromesh.rules.codes.us.terms import BENCHMARK, FOOT, PERSON, Waters, section
from hydromesh.rules.records import NotAssessed
from hydromesh.rules.rule_set import ClauseSet

# The deck for a person in ft², and the least area in ft·deg in protected and in other waters.
_CROWDS = (
    ("loose", Message("US pontoon: area, crowd at 5 ft² each"), 5, (5, 10)),
    ("packed", Message("US pontoon: area, crowd at 2 ft² each"), 2, (2, 7)),
)


class UsPontoon(ClauseSet):
    name: ClassVar[str] = "us_pontoon"
    title: ClassVar[str] = Message("US pontoon vessels")
    scope: ClassVar[str] = Message("Passenger vessels on two or more floats, in any waters.")
    person_mass: ClassVar[float | None] = PERSON
    all_round: ClassVar[bool] = True
    needs_people: ClassVar[bool] = True
    notes: ClassVar[tuple[str, ...]] = (BENCHMARK,)

    waters: Waters

    def clauses(self, rules: Clauses) -> None:
        rules.source = section("171.052")
        for name, title, room, areas in _CROWDS if rules.design.people else ():
            density = 1 / (room * FOOT**2)
            crowded = rules.heeled(
                crowd=True, density=density, crowd_moves_g=True, past_flooding=True
            )
            peak, least = crowded.peak_angle().value, areas[self.waters != "protected"]
            area = crowded.area(stop=np.minimum(peak, 40), unit="m·°")
            working = (
                line(
                    "θ_end = min(θ(GZ_max), θ_f, 40°) = min({a:.2f}°, {b:.2f}°, 40°)",
                    a=peak,
                    b=crowded.flooding_angle().value,
                ),
                line("A_min = {a} ft·° = {b:.4f} m·°", a=least, b=least * FOOT),
            )
            rules.at_least(name, title, crowded, area, least * FOOT, *working)

    def left_out(self, design: Design) -> Iterator[NotAssessed]:
        reason = Message(
            "46 CFR 171.052 has no wind. The rest of 46 CFR 170 and 171 was not assessed."
        )
        yield NotAssessed("us_pontoon_other", reason)

    def out_of_scope(self, load_cases: LoadCases) -> list[str]:
        found = super().out_of_scope(load_cases)
        if len(load_cases.design.hull.parts) == 1:
            found.append(
                Message("The US pontoon rule is for two or more floats, and this is one hull.")
            )
        return found
