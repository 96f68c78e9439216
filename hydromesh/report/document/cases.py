"""The chapters on damage and wind, and every check's working."""

from collections import Counter

from hydromesh.design.model import Design
from hydromesh.design.schema.rules import DamageSpec
from hydromesh.message import Message
from hydromesh.report.document.blocks import Cell, Chapter, Row
from hydromesh.report.document.margins import beside_limit, comparison, outcome, percent
from hydromesh.report.language import Language
from hydromesh.rules.combined import WindAndCrowd
from hydromesh.rules.damage import DamageCase
from hydromesh.rules.records import Check
from hydromesh.rules.verdict import Verdict
from hydromesh.shown_units import shown_as

_SYMBOLS = Message(
    "In the formulas G is the mass in tonnes, V the displaced volume, L the length and d the "
    "draft; θ is heel, ψ trim, α the whole tilt and θ_f the flooding angle; F is a freeboard, l a "
    "lever and M a moment. In the wind's moment, p is the pressure, A the windage area and z the "
    "height of its centre above the water. In the crowd's, n people of mass m stand y from the "
    "centre of gravity."
)
_IN_SI = Message("Each formula keeps the SI units that it is worked in.")
_NEAR_MISS = Message("The lines above are rounded; the check is judged on every digit.")


def damage(verdict: Verdict, say: Language) -> Chapter:
    page, spec = Chapter(say, Message("Damage cases")), verdict.design.damage
    if spec is None or not any(it.damage for it in verdict.conditions):
        reasons = [it.reason for it in verdict.not_assessed if it.id in ("damage", "condition")]
        page.notice(Message("Not assessed"), reasons)
        return page
    page.text(
        Message(
            "Each space is opened to the water in turn, and loses its buoyancy. The worst case "
            "comes first. d: draft; θ: heel; ψ: trim; F: least freeboard; F op: least height of an "
            "opening; GM: least over all bearings; GZ and Δθ: the greatest lever and the range of "
            "heel that remain before flooding, down the list or about the weakest axis, whichever "
            "is less."
        ),
        *_permeability(verdict.design, say),
    )
    symbols = ("d", "θ", "ψ", "F", "F op", "GM", "GZ", "Δθ")
    head = [page.column(*it) for it in zip(symbols, "m°°mmmm°", strict=True)]
    for condition in verdict.conditions:
        if condition.damage:
            page.heading(Message("Condition “{name}”", name=condition.name))
            rows = [_damage_row(case, spec, say) for case in condition.damage]
            page.table([Message("Flooded"), Message("Margin"), *head], rows)
    return page


def _permeability(design: Design, say: Language) -> list[str]:
    """The share of each space that fills. The commonest is said once."""
    shares = {it.name: it.permeability for it in design.compartments or design.hull.parts}
    usual = Counter(shares.values()).most_common(1)[0][0]
    lines: list[str] = [Message("The permeability is {share:g}%.", share=100 * usual)]
    if others := "; ".join(
        f"{name} {say.decimal(f'{100 * it:g}')}%" for name, it in shares.items() if it != usual
    ):
        lines.append(Message("Exceptions: {spaces}.", spaces=others))
    return lines


def _damage_row(case: DamageCase, spec: DamageSpec, say: Language) -> Row:
    return [
        Cell(case.name, note=case.reason),
        outcome(case.passed, case.margin, say),
        say.number(case.draft_m, 3),
        say.number(case.heel_deg, 2),
        say.number(case.trim_deg, 2),
        beside_limit(case.freeboard_m, spec.min_freeboard, 3, say),
        beside_limit(case.opening_clearance_m, 0, 3, say),
        beside_limit(case.gm_m, spec.min_gm, 3, say),
        say.number(case.gz_max_m, 3),
        say.number(case.range_deg, 1),
    ]


def wind(verdict: Verdict, say: Language) -> Chapter:
    page = Chapter(say, Message("Wind and crowd"))
    if not verdict.wind_pressures:
        page.text(Message("The design has no [wind]."))
        return page
    both = [(it.name, it.wind_and_crowd) for it in verdict.conditions if it.wind_and_crowd]
    if both:
        page.heading(Message("Wind and crowd together"))
        names = (Message("Bearing"), Message("Moment"), Message("Heel"), "F", "F op")
        head = [page.column(*it) for it in zip(names, ["°", "kN·m", *"°mm"], strict=True)]
        corner = [page.column(Message("Lowest corner, {axis}", axis=it), "m") for it in "xy"]
        page.table([Message("Condition"), *head, *corner], [_both_row(*it, say) for it in both])
        page.caption(
            Message(
                "The steady position, on the bearing that leaves the least freeboard F. F op is "
                "the least height of an opening. This table is for information, and is not judged."
            )
        )
    page.heading(Message("Wind pressures side by side"))
    rows: list[Row] = [
        [
            Cell(text, "strong" if it.used else "")
            for text in (
                it.label,
                Message("used") if it.used else "",
                say.number(it.pressure_pa, 2),
            )
        ]
        for it in verdict.wind_pressures
    ]
    page.table([Message("Wind model"), "", page.column(Message("Pressure"), "Pa")], rows)
    return page


def _both_row(name: str, both: WindAndCrowd, say: Language) -> Row:
    def height(value: float | None) -> Cell:
        return Cell(beside_limit(value, 0, 3, say), "fail" if (value or 0) < 0 else "")

    corner = both.lowest_corner_m
    return [
        name if corner else Cell(name, "fail", Message("It capsizes.")),
        say.number(both.toward_deg, 0),
        say.number(both.moment_knm, 2),
        say.number(both.heel_deg, 2),
        height(both.freeboard_m),
        height(both.opening_clearance_m),
        *(say.number(it, 2) for it in (corner or (None, None))[:2]),
    ]


def working(verdict: Verdict, say: Language) -> Chapter:
    page = Chapter(say, Message("Working of each check"))
    if not any(it.checks for it in verdict.conditions):
        page.text(Message("No check was made."))
    else:
        page.text(_SYMBOLS, *[_IN_SI] * (shown_as("m").factor != 1))
    for condition in verdict.conditions:
        if condition.checks:
            page.heading(Message("Condition “{name}”", name=condition.name))
        for check in condition.checks:
            _working(page, check)
    return page


def _working(page: Chapter, check: Check) -> None:
    say, where = page.say, [check.id]
    if check.toward_deg is not None:
        where.append(say(Message("toward {toward:.0f}°", toward=check.toward_deg)))
    result: str = comparison(check, say)
    if check.value is not None:
        result = Message(
            "{found}; margin {margin}.", found=result, margin=percent(check.margin, say)
        )
    mark, remarks = outcome(check.passed, float("nan"), say), [check.remark]
    # The working has two decimals at the least, so a smaller miss may not show in it.
    if not check.passed and check.value is not None and 0 < abs(check.value - check.limit) < 0.01:
        remarks.append(_NEAR_MISS)
    page.add(
        "check",
        title=say(check.title),
        where=say(" · ".join(where)),
        outcome=mark.text,
        tone=mark.tone,
        lines=[say.formula(line) for line in check.working],
        result=say(result),
        remark=" ".join(map(say, remarks)).strip(),
        source=say(Message("Source: {source}", source=check.source)) if check.source else "",
    )
