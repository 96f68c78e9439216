"""Hold measures against limits, for many load cases and bearings at once."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.analysis.load_cases import LoadCases
from hydromesh.analysis.measures import Heeled, Line, Measure
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints
from hydromesh.message import Message
from hydromesh.rules.records import Check, Relation


class Clauses:
    """The checks of one rule set. Row i is the load case case[i] toward the bearing toward[i]."""

    def __init__(self, name: str, load_cases: LoadCases, case: Ints, toward: Floats) -> None:
        self.name, self.load_cases, self.case, self.toward = name, load_cases, case, toward
        self.design = load_cases.design
        self.rows: list[list[Check]] = [[] for _ in case]
        self.source = ""  # of the checks that follow

    def heeled(self, pressure: float | None = None, reaction: float = 0.5, **loads: Any) -> Heeled:
        """Under the loads of `Heeled`. A `pressure` in Pa is the rule's own wind."""
        if pressure is None:
            return Heeled(self.load_cases, self.case, self.toward, **loads)
        in_wind = self.load_cases.with_pressure(pressure, reaction)
        return Heeled(in_wind, self.case, self.toward, wind=True, **loads)

    def windage(self, reaction: float) -> tuple[Floats, Floats]:
        """Its area in m², and its centre's height in m above that share of the draft."""
        loads = self.load_cases.with_pressure(1.0, reaction).wind(self.case, self.toward)
        area, lever = np.array([(it.area_m2, it.lever_m) for it in loads]).T
        return area, lever

    def at_least(self, id: str, title: str, *clause: Any) -> None:
        """`clause` is what was heeled, its measure, the limit, and any lines that lead to it."""
        self._add(id, title, ">=", *clause)

    def at_most(self, id: str, title: str, *clause: Any) -> None:
        self._add(id, title, "<=", *clause)

    def details(self, **figures: Floats) -> None:
        """Further figures of the last check."""
        for i, row in enumerate(self.rows):
            own = {key: None if np.isnan(it[i]) else float(it[i]) for key, it in figures.items()}
            row[-1] = replace(row[-1], details={**row[-1].details, **own})

    def unless(self, margin: Floats, remark: str) -> None:
        """A further condition on the last check, which fails where this margin is below zero."""
        for row, share in zip(self.rows, np.nan_to_num(margin, nan=-1.0).tolist(), strict=True):
            if share < min(row[-1].margin, -1e-11):
                row[-1] = replace(row[-1], margin=share, remark=remark)

    def _add(
        self,
        id: str,
        title: str,
        relation: Relation,
        heeled: Heeled,
        measure: Measure,
        limit: ArrayLike,
        *working: Line,
    ) -> None:
        name = f"{self.name}_{id}"
        found = judge(name, title, heeled, measure, relation, limit, self.source, working)
        for row, check in zip(self.rows, found, strict=True):
            row.append(check)


def judge(
    id: str,
    title: str,
    heeled: Heeled,
    measure: Measure,
    relation: Relation,
    limit: ArrayLike,
    source: str,
    working: Sequence[Line] = (),
) -> list[Check]:
    """A check for each row. Whatever its value, it fails if the hull is lost, lolls or floods."""
    (poses, holds), (load_cases, case, _) = heeled.steady, heeled.moved
    heights = poses.clearance(heeled.load_cases.downflooding.flooding).tolist()
    limits, unit, checks = np.broadcast_to(limit, len(case)).tolist(), measure.unit, []
    for i, value in enumerate(measure.value.tolist()):
        loads, details = heeled.working(i)
        lines, remark, margin = [*loads, *(it(i) for it in working)], "", math.inf
        if not holds[i]:
            value, remark = None, Message("The heeling loads capsize it.")
        elif math.isnan(value):
            value, remark = (
                None,
                Message("That heel lies beyond flooding or the loss of stability."),
            )
        else:
            result = f"{value:.3f}°" if unit == "°" else f"{value:.4f} {unit}".rstrip()
            lines.append(f"{measure.formula(i)} = {result}")
            # A weight off the centreline leaves no upright position to be unstable in.
            if heeled.load_cases.lolls[heeled.case[i]] or (
                load_cases.lolls[case[i]] and not heeled.move[i, :2].any()
            ):
                remark, margin = Message("It is unstable upright, and lolls."), -1.0
            elif heights[i] < -1e-11:
                remark, margin = Message("Water comes in at this position."), heights[i]
        check = Check(
            id, title, value, relation, limits[i], unit, None, source, tuple(lines), details, remark
        )
        checks.append(check if check.margin <= margin else replace(check, margin=margin))
    return checks
