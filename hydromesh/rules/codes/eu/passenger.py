"""The European inland rules for passenger vessels, intact: 15.03."""

from collections.abc import Iterator
from typing import Annotated, ClassVar

import numpy as np

from hydromesh.analysis.measures import Line, line, waterline_form
from hydromesh.design.model import Design
from hydromesh.design.schema.fields import quantity
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Message
from hydromesh.rules.clauses import Clauses
from hydromesh.rules.codes.eu.terms import UNSEEN, WIND, clause
from hydromesh.rules.records import NotAssessed
from hydromesh.rules.rule_set import ClauseSet

DENSITY = 3.75  # people to the m²


class EuPassenger(ClauseSet):
    name: ClassVar[str] = "eu_passenger"
    title: ClassVar[str] = Message("European inland passenger vessels")
    scope: ClassVar[str] = Message("Passenger vessels on inland waterways, intact.")
    person_mass: ClassVar[float | None] = 0.075
    has_own_wind: ClassVar[bool] = True
    needs_people: ClassVar[bool] = True
    notes: ClassVar[tuple[str, ...]] = (UNSEEN,)

    speed: Annotated[float, quantity("speed", 0)] | None = None

    def clauses(self, rules: Clauses) -> None:
        rules.source, (area, lever) = clause("15.03"), rules.windage(reaction=0.5)
        wind, (turning, by_turning) = WIND / 1000 * area * lever, self._turning(rules)
        moments = (
            line(
                "M_w = 0.25·A·(z + d/2) = 0.25 × {a:.2f} × {h:.3f} = {m:.2f} kN·m",
                a=area,
                h=lever,
                m=wind,
            ),
            by_turning,
        )
        free, people = rules.heeled(past_flooding=True), {"crowd": True, "density": DENSITY}
        heeled = rules.heeled(moment=np.maximum(wind, turning), **people)
        heel, peak, floods = heeled.heel(), free.peak_angle(), free.flooding_angle()
        rules.at_most("heel", Message("EU passenger: heel"), heeled, heel, 12, *moments)
        rules.at_least("gm", Message("EU passenger: metacentric height"), free, free.gm(), 0.15)

        past = np.where(heeled.steady[1], heel.value + 3, np.nan)
        working = line("θ_min = φ + 3° = {a:.2f}°", a=past)
        rules.at_least(
            "peak", Message("EU passenger: heel of the greatest GZ"), free, peak, past, working
        )
        rules.at_least(
            "flooding", Message("EU passenger: flooding angle"), free, floods, past, working
        )
        rules.at_least("gz", Message("EU passenger: GZ before flooding"), free, free.gz(), 0.20)
        end = np.minimum(np.minimum(peak.value, floods.value), 30)
        least = 0.035 + 0.001 * (30 - np.maximum(end, 15))
        working = line(
            "A_min = 0.035 + 0.001·(30 − {a:.2f}) = {b:.4f} m·rad", a=np.maximum(end, 15), b=least
        )
        rules.at_least(
            "area", Message("EU passenger: righting area"), free, free.area(0, end), least, working
        )

        all_three = rules.heeled(moment=wind + turning, **people)
        title = Message("EU passenger: freeboard when heeled")
        rules.at_least("freeboard", title, all_three, all_three.freeboard(), 0.20, *moments)
        title = Message("EU passenger: openings when heeled")
        rules.at_least("clearance", title, all_three, all_three.flooding_clearance(), 0.10)
        title = Message("EU passenger: freeboard at rest")
        rules.at_least("upright_freeboard", title, free, free.freeboard(), 0.30)

    def _turning(self, rules: Clauses) -> tuple[Floats, Line]:
        """In kN·m. With G below half the draft a turn heels it inward, by as much."""
        hull, speed = rules.design.hull, self.speed or 0.0
        length, draft, block = (it[rules.case] for it in waterline_form(rules.load_cases))
        mass, kg = np.array(
            [(it.mass, it.cog[2] - hull.bounds[0, 2]) for it in rules.load_cases.loadings]
        )[rules.case].T
        moment = np.abs(0.45 * block * speed**2 * mass / length * (kg - draft / 2))
        return moment, line(
            "M_t = 0.45·C_B·v²·(G/L)·(KG − d/2) = 0.45 × {c:.3f} × {v:.2f}² × {g:.3f}/{n:.3f} × "
            "{h:.3f} = {m:.2f} kN·m",
            **{"c": block, "v": speed, "g": mass, "n": length, "h": kg - draft / 2, "m": moment},
        )

    def left_out(self, design: Design) -> Iterator[NotAssessed]:
        if self.speed is None:
            reason = Message(
                "The heel in a turn was not assessed: [rules.eu_passenger] has no speed. If it "
                "is moored, give 0."
            )
            yield NotAssessed("eu_passenger_turning", reason, required=True)
        reason = Message(
            "The damage cases and the five prescribed tank fillings of the European passenger "
            "rules were not assessed."
        )
        yield NotAssessed("eu_passenger_damage", reason)
