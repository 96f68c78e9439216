"""The user's own limits, each on its worst bearing and in its worst damage case."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hydromesh.analysis.damage_cases import Flooding, flooded_load_cases
from hydromesh.analysis.load_cases import LoadCases
from hydromesh.design.schema.rules import CriterionSpec
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints
from hydromesh.message import Message
from hydromesh.rules.bearings import worse, worst_bearings
from hydromesh.rules.criteria_measures import MEASURES, Heeled, needs_bearings
from hydromesh.rules.damage import lost_remark, worst_case_remark
from hydromesh.rules.records import Check, Findings, NotAssessed, Relation, margin_of


def own_criteria(load_cases: LoadCases, specs: Sequence[CriterionSpec]) -> Findings:
    lacking = {spec.name: reason for spec in specs if (reason := _lacking(load_cases, spec))}
    ready = [spec for spec in specs if spec.name not in lacking]
    found = _worst_damaged(load_cases, [spec for spec in ready if spec.damaged])
    for spec in ready:
        if not spec.damaged:
            found[spec.name] = _checks(load_cases, spec)
    checks = [
        [found[spec.name][i] for spec in ready if i in found[spec.name]]
        for i in range(len(load_cases))
    ]
    missing = [NotAssessed(f"criterion_{name}", why, True) for name, why in lacking.items()]
    return Findings(checks, [*missing, *_narrowed(ready)])


def _lacking(load_cases: LoadCases, spec: CriterionSpec) -> str:
    """Why the criterion cannot be assessed, if it cannot."""
    for is_lacking, table in (
        (spec.wind and not load_cases.design.wind, "[wind]"),
        (spec.crowd and not load_cases.design.people, "[people]"),
        (
            spec.quantity == "opening_clearance" and not len(load_cases.downflooding.openings),
            "[[opening]]",
        ),
    ):
        if is_lacking:
            return Message(
                "The criterion “{name}” was not assessed: the design has no {table}.",
                name=spec.name,
                table=table,
            )
    return ""


def _narrowed(specs: Sequence[CriterionSpec]) -> Iterator[NotAssessed]:
    for spec in specs:
        if spec.directions and needs_bearings(spec):
            reason = Message(
                "The criterion “{name}” was assessed toward {bearings} only; another bearing may "
                "be worse.",
                name=spec.name,
                bearings=", ".join(f"{it:g}°" for it in spec.directions),
            )
            yield NotAssessed("directions", reason)


def _applies(spec: CriterionSpec, condition: str) -> bool:
    return spec.conditions is None or condition in spec.conditions


def _checks(load_cases: LoadCases, spec: CriterionSpec) -> dict[int, Check]:
    """By case, for those that the criterion applies to."""
    cases = np.flatnonzero([_applies(spec, name) for name in load_cases.conditions])

    def evaluate(case: Ints, toward: Floats) -> list[list[Check]]:
        loads = spec.wind, spec.crowd, spec.moment or 0.0
        return [[check] for check in _judged(Heeled(load_cases, case, toward, *loads, spec=spec))]

    if not len(cases):
        return {}
    if needs_bearings(spec):
        found = worst_bearings(load_cases, spec.directions, evaluate, cases)
    else:
        found = evaluate(cases, np.zeros(len(cases)))
    return {case: check for case, (check,) in zip(cases.tolist(), found, strict=True)}


def _worst_damaged(
    intact: LoadCases, specs: Sequence[CriterionSpec]
) -> dict[str, dict[int, Check]]:
    """By criterion and intact case."""
    worst: dict[str, dict[int, Check]] = {spec.name: {} for spec in specs}
    for batch in flooded_load_cases(intact) if specs else ():
        rows = np.cumsum([it.outcome == "afloat" for it in batch.floodings]) - 1
        for spec in specs:
            afloat = _checks(batch.load_cases, spec) if batch.load_cases else {}
            for flooding, row in zip(batch.floodings, rows, strict=True):
                if _applies(spec, intact.conditions[i := flooding.intact]):
                    check = _holed(spec, flooding, afloat.get(row))
                    worst[spec.name][i] = worse(worst[spec.name].get(i, check), check)
    return worst


def _holed(spec: CriterionSpec, flooding: Flooding, check: Check | None) -> Check:
    if flooding.outcome != "afloat" or check is None:
        check = _check(spec, None, remark=lost_remark(flooding.outcome))
    elif flooding.downflooded and check.passed:
        check = replace(check, margin=-1.0, remark=Message("Water comes in at this position."))
    remark = worst_case_remark(" + ".join(flooding.holed), [*flooding.remarks, check.remark])
    return replace(check, remark=remark, details={**check.details, "flooded": flooding.holed})


def _judged(heeled: Heeled) -> Iterator[Check]:
    load_cases, spec, (poses, holds) = heeled.load_cases, heeled.spec, heeled.steady
    measure, unit = MEASURES[spec.quantity]
    values, workings = measure(heeled)
    clearances = poses.clearance(load_cases.downflooding.flooding).tolist()
    for i, (case, value) in enumerate(zip(heeled.case.tolist(), values.tolist(), strict=True)):
        working, details = heeled.working(i) if heeled.is_loaded else ((), {})
        if not holds[i] or math.isnan(value):
            beyond = Message("That heel lies beyond flooding or the loss of stability.")
            remark = beyond if holds[i] else Message("The heeling loads capsize it.")
            yield _check(spec, None, working=working, details=details, remark=remark)
            continue
        result = f"{value:.3f}°" if unit == "°" else f"{value:.4f} {unit}"
        check = _check(
            spec, value, working=(*working, f"{workings[i]} = {result}"), details=details
        )
        if load_cases.lolls[case]:
            remark = Message("It is unstable upright, and lolls.")
            check = replace(check, margin=min(check.margin, -1.0), remark=remark)
        elif clearances[i] < -1e-11:
            remark = Message("Water comes in at this position.")
            check = replace(check, margin=min(check.margin, clearances[i]), remark=remark)
        yield check


def _check(spec: CriterionSpec, value: float | None, **rest: Any) -> Check:
    """With both a min and a max, it is held against the one that leaves less margin."""
    both: tuple[tuple[Relation, float | None], ...] = ((">=", spec.min), ("<=", spec.max))
    bounds = [(comparison, limit) for comparison, limit in both if limit is not None]
    comparison, limit = min(bounds, key=lambda it: margin_of(value, *it))
    source = spec.source or Message("The design's own criterion")
    unit = MEASURES[spec.quantity][1]
    return Check(
        f"criterion_{spec.name}", spec.name, value, comparison, limit, unit, source=source, **rest
    )
