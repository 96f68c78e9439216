"""How much margin a design has left, for the terminal."""

from collections.abc import Mapping
from typing import Any

from hydromesh.formatting import NONE, at_most
from hydromesh.report.terminal.page import BAD, GOOD, Column, Page, amounts, numbers, words
from hydromesh.report.terminal.text import amount, bearing_text, figure, point_text
from hydromesh.report.terminal.verdict import show_warnings
from hydromesh.shown_units import shown, shown_as, with_unit
from hydromesh.studies.limits.result import Ballast, Bound, Limits

_AS_IT_IS = {
    "pass": "As it is, the design passes.",
    "fail": "As it is, the design FAILS. `hydromesh check` shows where.",
    "incomplete": "The verdict is INCOMPLETE, so none of these limits is a pass yet.",
}


def show_limits(page: Page, limits: Limits) -> None:
    page.heading(limits.name)
    _highest_kg(page, limits)
    load, wind = limits.extra_load, limits.wind
    page.heading(f"Greatest extra load at {point_text(load.at_m)}: {_most(load.mass_t, 't', 3)}")
    page.bullets(_reasons(load))
    page.heading(f"Greatest wind pressure: {_most(wind.pressure_pa, 'Pa', 1)}")
    own = wind.design_pressure_pa
    page.bullets([*_reasons(wind), *([f"The design's is {figure(own, 'Pa', 1)}."] if own else [])])
    if limits.ballast:
        _ballast(page, limits.ballast)
    if limits.out_of_scope:
        page.heading("OUT OF SCOPE", BAD)
        page.bullets(limits.out_of_scope, BAD)
    show_warnings(page, [it for it in limits.warnings if it.blocking])
    page.heading(_AS_IT_IS[limits.verdict], GOOD if limits.passed else BAD)


def limit_rows(document: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The answers of the JSON document as one table."""
    ballast = document["ballast"]
    return [
        *({"limit": "kg", **row} for row in document["kg_rows"]),
        {"limit": "extra_load", **document["extra_load"]},
        {"limit": "wind", **document["wind"]},
        *({"limit": "ballast", **row} for row in (ballast["places"] if ballast else ())),
    ]


def _highest_kg(page: Page, limits: Limits) -> None:
    rows = limits.kg_rows
    page.heading(f"Highest KG that passes, with the loads and tanks of “{limits.condition}”")
    columns = [
        amounts("Mass, t", (row.mass_t for row in rows)),
        Column(
            f"KG, {shown_as('m').unit}",
            [_most(row.kg_m, "m", 3).split()[0] if row.kg_m is not None else NONE for row in rows],
        ),
        words("Governed by", (row.title for row in rows)),
        words("Toward", (bearing_text(row.toward_deg) for row in rows)),
    ]
    page.table(columns)
    by_remark: dict[str, list[str]] = {}
    for row in rows:
        if row.remark:
            by_remark.setdefault(row.remark, []).append(figure(row.mass_t, "t", 1))
    page.bullets(f"At {', '.join(masses)}: {shown(remark)}" for remark, masses in by_remark.items())
    page.gap()
    for it in limits.conditions:
        page.line(f"Now, in “{it.name}”: {amount(it.mass_t, 't')} with KG {figure(it.kg_m, 'm')}.")


def _ballast(page: Page, ballast: Ballast) -> None:
    total = "none found" if ballast.mass_t is None else amount(ballast.mass_t, "t")
    page.heading(f"Least ballast that floats “{ballast.condition}” level: {total}")
    if ballast.mass_t is not None:
        page.table(
            [
                words("At", (point_text(place.at_m) for place in ballast.places)),
                numbers("Mass, t", (place.mass_t for place in ballast.places)),
            ]
        )
    page.bullets([ballast.remark], "" if ballast.passed else BAD)


def _most(value: float | None, unit: str, digits: int) -> str:
    unit, factor, digits = shown_as(unit, digits, value)
    return "none found" if value is None else with_unit(at_most(value * factor, digits), unit)


def _reasons(bound: Bound) -> list[str]:
    reasons = [bound.remark] if bound.remark else []
    if bound.governing:
        where = f" in “{bound.condition}”" if bound.condition else ""
        toward = "" if bound.toward_deg is None else f", toward {bearing_text(bound.toward_deg)}"
        reasons.insert(0, f"Governed by “{bound.title}”{where}{toward}.")
    return reasons
