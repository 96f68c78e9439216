"""The United States' simplified stability test for pontoons, 46 CFR 178.340."""

from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar

import numpy as np

from hydromesh.analysis.load_cases import LoadCases
from hydromesh.analysis.measures import Measure, line
from hydromesh.design.model import Design
from hydromesh.loads.crowd import STANDING_HEIGHT
from hydromesh.message import Message
from hydromesh.rules.bearings import Directions
from hydromesh.rules.clauses import Clauses
from hydromesh.rules.codes.us.terms import BENCHMARK, PERSON, section
from hydromesh.rules.codes.us.twin_tubes import abeam, low_tube, scope_faults
from hydromesh.rules.records import Findings, NotAssessed
from hydromesh.rules.rule_set import ClauseSet
from hydromesh.statics.solver.pose import direction

WIND = 36.6  # kg/m²
EDGE_ROOM = 0.61  # m, off the deck's width


class UsPontoonTest(ClauseSet):
    name: ClassVar[str] = "us_pontoon_test"
    title: ClassVar[str] = Message("US pontoon test")
    scope: ClassVar[str] = Message(
        "Two equal closed tubes under one low deck, with up to 49 passengers, in protected waters."
    )
    person_mass: ClassVar[float | None] = PERSON
    has_own_wind: ClassVar[bool] = True
    needs_people: ClassVar[bool] = True
    notes: ClassVar[tuple[str, ...]] = (BENCHMARK,)

    def bearings(self, load_cases: LoadCases) -> Directions:
        across = abeam(load_cases.design.hull)
        return [across, across + 180]

    def clauses(self, rules: Clauses) -> None:
        if rules.design.people is None:
            return
        rules.source, plan = section("178.340"), rules.load_cases.crowd_places.plan
        upright, side = rules.heeled(), direction(np.radians(rules.toward))
        people, (near, far) = upright.people, plan.extent(side[:, :2])
        # The people start from the deck's centreline, wherever the design has them.
        aside = np.maximum((near + far) / 2 - (people.start * side).sum(axis=1), 0)
        by_people = people.mass * (np.maximum(far - near - EDGE_ROOM, 0) / 2 + aside)
        area, height = rules.windage(reaction=0)
        moment = np.maximum(by_people, WIND / 1000 * area * height)
        heeled = rules.heeled(shift=side * (moment / upright.mass)[:, None])
        whole, before, after = low_tube(upright, heeled)
        working = (
            line(
                "M_people = W·(B_p − 0.61)/2 = {w:.3f} × ({b:.3f} − 0.61)/2 + {off:.3f} = "
                "{m:.3f} t·m",
                w=people.mass,
                b=far - near,
                off=people.mass * aside,
                m=by_people,
            ),
            line(
                "M_wind = 0.0366·A·H = 0.0366 × {a:.2f} × {h:.3f} = {m:.3f} t·m",
                a=area,
                h=height,
                m=WIND / 1000 * area * height,
            ),
            line("S = {s:.4f} m²; s_0 = {a:.4f} m²; s_1 = {b:.4f} m²", s=whole, a=before, b=after),
        )
        dry = Measure(whole - after, "m²", line("S − s_1"))
        title = Message("US pontoon test: reserve of the low tube")
        rules.at_least("reserve", title, heeled, dry, after - before, *working)
        title = Message("US pontoon test: a quarter of the tube dry")
        rules.at_least("quarter", title, heeled, dry, whole / 4, *working)

        # Each side of the tubes stands for one end of the deck.
        ahead = direction(np.radians(rules.toward - 90))
        end = (near + far)[:, None] / 2 * side + plan.extent(ahead[:, :2])[1][:, None] * ahead
        end[:, 2] = np.maximum(max(plan.levels) + STANDING_HEIGHT, people.start[:, 2])
        trimmed = rules.heeled(shift=(end - people.start) * (people.mass / upright.mass)[:, None])
        title = Message("US pontoon test: everyone at one end")
        rules.at_least("trim", title, trimmed, trimmed.freeboard(), 0.0)

    def assess(self, load_cases: LoadCases) -> Findings:
        """Both ends of the deck are tried, even if `directions` names one side."""
        found = super().assess(load_cases)
        if self.directions is None or load_cases.design.people is None:
            return found
        both = self.model_copy(update={"directions": None}).assess(load_cases).checks
        return replace(
            found, checks=[[*a[:2], b[2]] for a, b in zip(found.checks, both, strict=True)]
        )

    def left_out(self, design: Design) -> Iterator[NotAssessed]:
        reason = Message(
            "The US pontoon test is computed here, and holds in protected waters only. An "
            "inspector makes it afloat, with weights."
        )
        yield NotAssessed("us_pontoon_test_afloat", reason)

    def out_of_scope(self, load_cases: LoadCases) -> list[str]:
        return [
            Message("The US pontoon test, 46 CFR 178.320, asks for {what}.", what=it)
            for it in scope_faults(load_cases)
        ]
