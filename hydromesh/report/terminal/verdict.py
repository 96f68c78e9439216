"""The verdict on a design, for the terminal. What matters most comes last."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

from hydromesh.loads.wind.load import PressureRow
from hydromesh.report.terminal.damage import show_damage
from hydromesh.report.terminal.page import BAD, GOOD, WARNING, Column, Page, words
from hydromesh.report.terminal.position import floats_text
from hydromesh.report.terminal.text import (
    NONE,
    amount,
    apart,
    bearing_text,
    figure,
    fixed,
    percent,
    point_text,
    unit_digits,
)
from hydromesh.report.warnings import warnings_of
from hydromesh.rules.combined import WindAndCrowd
from hydromesh.rules.records import Check
from hydromesh.rules.verdict import ConditionVerdict, Verdict

_SIGNS = {">=": "≥", "<=": "≤"}
_CSV_KEYS = (
    "id",
    "title",
    "value",
    "comparison",
    "limit",
    "unit",
    "margin",
    "toward_deg",
    "passed",
)


def show_verdict(page: Page, verdict: Verdict, details: bool = False) -> None:
    """`details` adds each check's working, and the damage cases that pass easily."""
    page.heading(verdict.name)
    for condition in verdict.conditions:
        _condition(page, condition, details)
        if condition.damage and verdict.design.damage:
            show_damage(page, condition.damage, verdict.design.damage.min_freeboard, details)
    if verdict.wind_pressures:
        _pressures(page, verdict.wind_pressures)
    if len(verdict.conditions) > 1 and all(it.checks for it in verdict.conditions):
        _summary(page, verdict.conditions)
    if warnings := warnings_of(verdict):
        page.heading("Warnings", WARNING)
        page.bullets(warnings)
    if verdict.not_assessed:
        page.heading("Not assessed", WARNING)
        page.bullets(_not_assessed(verdict))
    if verdict.out_of_scope:
        page.heading("OUT OF SCOPE", BAD)
        page.bullets(verdict.out_of_scope, BAD)
    page.gap()
    for line in _governing(verdict):
        page.line(line)
    page.line(_last_line(verdict), f"bold {GOOD}" if verdict.passed else BAD)


def losses(verdict: Verdict) -> list[str]:
    """Each condition that sinks or capsizes, in plain words."""
    lost = [it for it in verdict.conditions if it.outcome != "afloat"]
    return [f"In “{condition.name}” it {condition.outcome}." for condition in lost]


def closing_lines(verdict: Verdict) -> list[str]:
    """All that a bare table of the checks leaves unsaid."""
    scope = [f"OUT OF SCOPE: {text}" for text in verdict.out_of_scope]
    return [*_not_assessed(verdict), *scope, *_governing(verdict), _last_line(verdict)]


def check_rows(document: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The checks of the JSON document as one table."""
    return [
        {"condition": condition["name"], **{key: check[key] for key in _CSV_KEYS}}
        for condition in document["conditions"]
        for check in condition["checks"]
    ]


def _condition(page: Page, condition: ConditionVerdict, details: bool) -> None:
    page.heading(f"Condition “{condition.name}”", "bold underline")
    page.line(f"Mass {amount(condition.mass_t, 't')}, G at {point_text(condition.cog_m)}.")
    checks, position = condition.checks, condition.position
    if position is None:
        page.line(checks[0].remark, BAD)
        return
    page.line(floats_text(position))
    page.line(
        f"Least freeboard {figure(position.freeboard_m, 'm')}; least GM "
        f"{figure(position.gm_least_m, 'm')}, toward {bearing_text(position.gm_least_toward_deg)}."
    )
    if checks:
        _checks(page, checks)
    page.bullets(_remarks(checks))
    if condition.wind_and_crowd:
        _combined(page, condition.wind_and_crowd)
    for check in checks if details else ():
        page.heading(f"{check.title} ({check.id})")
        page.bullets([*check.working, *([f"Source: {check.source}"] if check.source else [])])


def _remarks(checks: Sequence[Check]) -> list[str]:
    """Each said once. The damage cases have a table of their own."""
    titles: dict[str, list[str]] = {}
    for check in checks:
        if check.remark and check.id != "damage":
            titles.setdefault(check.remark, []).append(check.title)
    return [f"{'; '.join(some)}: {remark}" for remark, some in titles.items()]


def _checks(page: Page, checks: Sequence[Check]) -> None:
    values, limits = zip(*map(_value_and_limit, checks), strict=True)
    page.table(
        [
            words("Check", (check.title for check in checks)),
            Column("Value", values),
            Column("Limit", limits),
            words("Unit", (check.unit for check in checks)),
            Column("Margin", [percent(check.margin) for check in checks]),
            Column("Toward", [_bearing(check.toward_deg) for check in checks]),
            Column("", ["pass" if check.passed else "FAIL" for check in checks]),
        ],
        ["" if check.passed else BAD for check in checks],
    )


def _value_and_limit(check: Check) -> tuple[str, str]:
    digits = unit_digits(check.unit)
    value, limit = fixed(check.value, digits), fixed(check.limit, digits)
    if not check.passed and value != NONE:
        value, limit = apart(check.value, check.limit, digits)
    return value, f"{_SIGNS[check.comparison]} {limit}"


def _bearing(toward: float | None) -> str:
    return "" if toward is None else f"{round(toward) % 360}°"


def _combined(page: Page, both: WindAndCrowd) -> None:
    page.gap()
    start = f"Wind and crowd together (not judged), toward {bearing_text(both.toward_deg)}:"
    if both.freeboard_m is None or both.lowest_corner_m is None:
        page.line(f"{start} it capsizes.", WARNING)
        return
    text = (
        f"{start} it heels {figure(both.heel_deg, '°', 2)}; the lowest corner, at "
        f"{point_text(both.lowest_corner_m)}, is {_height(both.freeboard_m)}"
    )
    if both.opening_clearance_m is not None:
        text += f"; the lowest opening is {_height(both.opening_clearance_m)}"
    is_wet = min(both.freeboard_m, both.opening_clearance_m or 0) < 0
    page.line(f"{text}.", WARNING if is_wet else "")


def _height(height: float) -> str:
    return f"{fixed(abs(height))} m {'above' if height >= 0 else 'UNDER'} water"


def _pressures(page: Page, rows: Sequence[PressureRow]) -> None:
    page.heading("Wind pressure by each model (* used here)")
    models = ("Register", "DBN")
    pairs = zip_longest(*([row for row in rows if row.label.startswith(it)] for it in models))
    columns = []
    for model, side in zip(models, zip(*pairs, strict=True), strict=True):
        labels = (row.label.removeprefix(f"{model}, ") if row else "" for row in side)
        pressures = ["* " * row.used + fixed(row.pressure_pa, 0) if row else "" for row in side]
        columns += [words(model, labels), Column("Pa", pressures)]
    page.table(columns)
    for row in rows:
        if not row.label.startswith(models):
            page.line(f"{'* ' * row.used}{row.label}: {figure(row.pressure_pa, 'Pa', 0)}")


def _summary(page: Page, conditions: Sequence[ConditionVerdict]) -> None:
    worst = [min(it.checks, key=lambda check: check.margin) for it in conditions]
    page.table(
        [
            words("Condition", (it.name for it in conditions)),
            words("Least margin in", (check.title for check in worst)),
            Column("Margin", [percent(check.margin) for check in worst]),
            Column("", ["pass" if it.passed else "FAIL" for it in conditions]),
        ],
        ["" if it.passed else BAD for it in conditions],
    )


def _not_assessed(verdict: Verdict) -> list[str]:
    return list(dict.fromkeys(item.reason for item in verdict.not_assessed))


def _governing(verdict: Verdict) -> list[str]:
    if (worst := verdict.governing) is None or losses(verdict):
        return []
    toward = "" if worst.toward_deg is None else f", toward {bearing_text(worst.toward_deg)}"
    margin = "" if percent(worst.margin) == NONE else f", margin {percent(worst.margin)}"
    return [f"Governing: “{worst.title}” in “{worst.condition}”{toward}{margin}."]


def _last_line(verdict: Verdict) -> str:
    checks = [check for condition in verdict.conditions for check in condition.checks]
    failed = sum(not check.passed for check in checks)
    if verdict.verdict == "incomplete":
        text = "INCOMPLETE. Nothing failed, but a required check was not made."
    elif failed:
        counted = f"Checks that fail: {failed} of {len(checks)}."
        text = " ".join(["FAIL.", *(losses(verdict) or [counted])])
    else:
        text = f"PASS. Checks met: {len(checks)} of {len(checks)}."
    scope = " The design is outside the rules' scope." if verdict.out_of_scope else ""
    return f"Verdict: {text}{scope}"
