"""The United States' rules for small passenger vessels: 46 CFR 170.170, 171.050 and 170.173(e)."""

from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from hydromesh.analysis.measures import Heeled, Line, line
from hydromesh.design.model import Design
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Message
from hydromesh.rules.clauses import Clauses
from hydromesh.rules.codes.us.terms import BENCHMARK, FOOT, PERSON, Waters, section
from hydromesh.rules.records import NotAssessed
from hydromesh.rules.rule_set import ClauseSet
from hydromesh.statics.solver.pose import direction

PRESSURE = {"protected": 0.028, "partially protected": 0.036, "exposed": 0.055}  # t/m²
# For unusual forms: the least range and flooding angle in degrees, and area in ft·deg.
UNUSUAL_FORM = {"protected": (25, 15, 10), "partially protected": (35, 20, 15)}


class UsSmallVessel(ClauseSet):
    name: ClassVar[str] = "us_small_vessel"
    title: ClassVar[str] = Message("US small passenger vessels")
    scope: ClassVar[str] = Message("Inspected passenger vessels; in exposed waters only in part.")
    person_mass: ClassVar[float | None] = PERSON
    has_own_wind: ClassVar[bool] = True
    needs_people: ClassVar[bool] = True
    notes: ClassVar[tuple[str, ...]] = (BENCHMARK,)

    waters: Waters

    def clauses(self, rules: Clauses) -> None:
        free, axes = rules.heeled(past_flooding=True), rules.design.hull.axes

        rules.source = section("170.170")
        length, (area, lever) = rules.load_cases.length, rules.windage(reaction=0.5)
        pressure = PRESSURE[self.waters] + (length / 1309) ** 2
        working = line("M = P·A·H = {p:.5f} × {a:.2f} × {h:.3f} t·m", p=pressure, a=area, h=lever)
        title, heel = Message("US vessel: GM in the wind"), free.half_freeboard_angle().value
        _least_gm(rules, "weather", title, free, pressure * area * lever, heel, working)

        if rules.design.people:
            rules.source, places = section("171.050"), rules.load_cases.crowd_places
            side = direction(np.radians(rules.toward))[:, :2]
            centreline, mass = side @ axes.middle[:2], free.people.mass
            half, centroid = places.plan.beyond(side, centreline)
            arm = np.where(half > 1e-9, (centroid[:, :2] * side).sum(axis=1) - centreline, 0)
            arm = free.people.offset if places.has_only_offset else arm
            working = line("M = W·(2/3)·b = {w:.3f} × 2/3 × {b:.3f} t·m", w=mass, b=arm)
            title, heel = (
                Message("US vessel: GM under the passengers"),
                free.deck_edge_angle().value,
            )
            _least_gm(rules, "passengers", title, free, mass * arm * 2 / 3, heel, working)

        if self.waters in UNUSUAL_FORM:
            rules.source, (span, dry, least) = section("170.173(e)"), UNUSUAL_FORM[self.waters]
            rules.at_least(
                "range", Message("US vessel: positive GZ"), free, free.vanishing_angle(), span
            )
            title = Message("US vessel: flooding angle")
            rules.at_least("flooding", title, free, free.flooding_angle(), dry)
            energy = free.area(0, np.minimum(free.peak_angle().value, 40), "m·°")
            working = line("A_min = {a} ft·° = {b:.4f} m·°", a=least, b=least * FOOT)
            title = Message("US vessel: righting area")
            rules.at_least("area", title, free, energy, least * FOOT, working)

    def left_out(self, design: Design) -> Iterator[NotAssessed]:
        if self.waters not in UNUSUAL_FORM:
            reason = Message(
                "Range, flooding angle and area were not assessed: 46 CFR 170.173(e) does not "
                "cover exposed waters."
            )
            yield NotAssessed("us_small_vessel_exposed", reason, required=True)
        reason = Message("The subdivision and damage stability of 46 CFR 171 were not assessed.")
        yield NotAssessed("us_small_vessel_subdivision", reason)


def _least_gm(
    rules: Clauses, id: str, title: str, free: Heeled, moment: Floats, heel: Floats, given: Line
) -> None:
    """GM ≥ M / (G·tan T), for a moment in t·m. It holds only if the curve keeps up with it at T."""
    heel = np.clip(heel, 1e-6, 14)
    least = moment / (free.mass * np.tan(np.radians(heel)))
    needed, gz = least * np.sin(np.radians(heel)), free.gz(heel).value
    working = (
        line(
            "GM_min = M / (G·tan T) = {m:.3f} / ({g:.3f} × tan {t:.2f}°) = {x:.4f} m",
            m=moment,
            g=free.mass,
            t=heel,
            x=least,
        ),
        line("GZ(T) = {gz:.4f} m; GM_min·sin T = {x:.4f} m", gz=gz, x=needed),
    )
    rules.at_least(id, title, free, free.gm(), least, given, *working)
    rules.unless(gz / np.maximum(needed, 1e-9) - 1, Message("GZ at T is less than GM·sin T asks."))
