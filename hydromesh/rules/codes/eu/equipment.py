"""The European inland rules for floating equipment: chapter 17."""

from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from hydromesh.analysis.measures import Measure, line
from hydromesh.design.model import Design
from hydromesh.design.schema.fields import Switch
from hydromesh.message import Message
from hydromesh.rules.clauses import Clauses
from hydromesh.rules.codes.eu.terms import UNSEEN, WIND, clause
from hydromesh.rules.records import NotAssessed
from hydromesh.rules.rule_set import ClauseSet
from hydromesh.statics.solver.pose import angles

FORM_FACTOR = 1.6  # of a solid wall; a lattice has 1.2


class EuEquipment(ClauseSet):
    name: ClassVar[str] = "eu_equipment"
    title: ClassVar[str] = Message("European floating equipment")
    scope: ClassVar[str] = Message("Working pontoons and platforms on inland waterways.")
    all_round: ClassVar[bool] = True
    has_own_wind: ClassVar[bool] = True
    notes: ClassVar[tuple[str, ...]] = (UNSEEN,)

    weathertight: Switch = False  # every opening is

    def clauses(self, rules: Clauses) -> None:
        rules.source, hull = clause("17"), rules.design.hull
        heeled = rules.heeled(FORM_FACTOR * WIND, crowd=rules.design.people is not None)
        poses = heeled.steady[0]
        heel, trim = np.abs(np.degrees(angles(np.radians(hull.axes.starboard), poses.up)))
        both = Measure(heel + trim, "°", line("θ + ψ = {a:.3f}° + {b:.3f}°", a=heel, b=trim))
        rules.at_most("tilt", Message("EU equipment: heel plus trim"), heeled, both, 10)

        # Only what is wet upright is bottom: a raked end is not.
        bottom, upright = hull.bottom_edge, rules.load_cases.rest.upright.levels[rules.case, :1]
        depths = np.where(bottom[:, 2] < upright, poses.levels[:, :1] - poses.up @ bottom.T, np.inf)
        depth = Measure(depths.min(axis=1), "m", line("d_min"))
        rules.at_least("bottom", Message("EU equipment: bottom under water"), heeled, depth, 0)
        rules.at_least(
            "freeboard", Message("EU equipment: freeboard"), heeled, heeled.freeboard(), 0.30
        )
        least = 0.30 if self.weathertight else 0.40
        title = Message("EU equipment: openings")
        rules.at_least("clearance", title, heeled, heeled.flooding_clearance(), least)

    def left_out(self, design: Design) -> Iterator[NotAssessed]:
        reason = Message(
            "Floating equipment: the moments of a working load, a current and a turn were not "
            "assessed, unless a condition holds them."
        )
        yield NotAssessed("eu_equipment_moments", reason)
