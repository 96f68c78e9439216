"""The verdict on a design, for the terminal. Without details it fits one screen."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

from hydromesh.formatting import NONE
from hydromesh.loads.wind.load import PressureRow
from hydromesh.message import Doubt
from hydromesh.report.language import warning_lines
from hydromesh.report.terminal.berth import show_berth
from hydromesh.report.terminal.damage import show_damage
from hydromesh.report.terminal.page import BAD, GOOD, WARNING, Column, Page, words
from hydromesh.report.terminal.position import floats_text
from hydromesh.report.terminal.text import (
    amount,
    bearing_text,
    beside_limit,
    figure,
    percent,
    point_text,
)
from hydromesh.rules.bearings import worse
from hydromesh.rules.combined import WindAndCrowd
from hydromesh.rules.records import Check
from hydromesh.rules.verdict import ConditionVerdict, Verdict
from hydromesh.shown_units import shown, shown_as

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
    """`details` puts every condition in front, with each check's working and the damage cases."""
    for condition in verdict.conditions if details else ():
        _condition(page, condition)
        if condition.damage and verdict.design.damage:
            show_damage(page, condition.damage, verdict.design.damage.min_freeboard)
    if details and verdict.wind_pressures:
        _pressures(page, verdict.wind_pressures)
    page.heading(verdict.name)
    page.line(_verdict_line(verdict), f"bold {GOOD}" if verdict.passed else BAD)
    for line in _governing(verdict):
        page.line(line)
    page.bullets([f"OUT OF SCOPE: {shown(text)}" for text in verdict.out_of_scope], BAD)
    show_warnings(page, verdict.warnings, details)
    _worst_checks(page, verdict.conditions)
    if verdict.design.piles or verdict.design.site.depth is not None:
        show_berth(page, verdict.conditions, details)
    if verdict.not_assessed:
        page.heading("Not assessed", WARNING)
        page.bullets(_not_assessed(verdict))
    if not details:
        page.gap()
        page.line("--details shows each condition, the working and the notes.")


def losses(verdict: Verdict) -> list[str]:
    """Each condition that sinks or capsizes, in plain words."""
    lost = [it for it in verdict.conditions if it.outcome != "afloat"]
    return [f"In “{condition.name}” it {condition.outcome}." for condition in lost]


def closing_lines(verdict: Verdict) -> list[str]:
    """All that a bare table of the checks leaves unsaid."""
    scope = [f"OUT OF SCOPE: {text}" for text in verdict.out_of_scope]
    return [*_not_assessed(verdict), *scope, *_governing(verdict), _verdict_line(verdict)]


def check_rows(document: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The checks of the JSON document as one table."""
    return [
        {"condition": condition["name"], **{key: check[key] for key in _CSV_KEYS}}
        for condition in document["conditions"]
        for check in condition["checks"]
    ]


def _condition(page: Page, condition: ConditionVerdict) -> None:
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
    show_berth(page, [condition], True)
    for check in checks:
        page.heading(f"{check.title} ({check.id})")
        page.bullets([*check.working, *([f"Source: {check.source}"] if check.source else [])])


def _remarks(checks: Sequence[Check]) -> list[str]:
    """Each said once."""
    titles: dict[str, list[str]] = {}
    for check in checks:
        if check.remark:
            titles.setdefault(check.remark, []).append(check.title)
    return [f"{'; '.join(some)}: {shown(remark)}" for remark, some in titles.items()]


def _checks(page: Page, checks: Sequence[Check], conditions: Sequence[str] = ()) -> None:
    values, limits, units = zip(*map(_value_and_limit, checks), strict=True)
    page.table(
        [
            words("Check", (check.title for check in checks)),
            Column("Value", values),
            Column("Limit", limits),
            words("Unit", units),
            Column("Margin", [percent(check.margin) for check in checks]),
            Column("Toward", [_bearing(check.toward_deg) for check in checks]),
            *([words("Worst in", conditions)] if conditions else []),
            Column("", ["pass" if check.passed else "FAIL" for check in checks]),
        ],
        ["" if check.passed else BAD for check in checks],
    )


def _value_and_limit(check: Check) -> tuple[str, str, str]:
    value, limit, unit = beside_limit(check.value, check.limit, check.unit, check.passed)
    return value, f"{_SIGNS[check.comparison]} {limit}", unit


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
    return f"{figure(abs(height), 'm')} {'above' if height >= 0 else 'UNDER'} water"


def _pressures(page: Page, rows: Sequence[PressureRow]) -> None:
    page.heading("Wind pressure by each model (* used here)")
    models = ("Register", "DBN")
    pairs = zip_longest(*([row for row in rows if row.label.startswith(it)] for it in models))
    columns, form = [], shown_as("Pa", 0)
    for model, side in zip(models, zip(*pairs, strict=True), strict=True):
        labels = (shown(row.label).removeprefix(f"{model}, ") if row else "" for row in side)
        pressures = ["* " * row.used + form.text(row.pressure_pa) if row else "" for row in side]
        columns += [words(model, labels), Column(form.unit, pressures)]
    page.table(columns)
    for row in rows:
        if not row.label.startswith(models):
            page.line(f"{'* ' * row.used}{shown(row.label)}: {figure(row.pressure_pa, 'Pa', 0)}")


def _worst_checks(page: Page, conditions: Sequence[ConditionVerdict]) -> None:
    """Each check once, in the condition where it has the least margin."""
    worst: dict[tuple[str, str], tuple[Check, str]] = {}
    for condition in conditions:
        for check in condition.checks:
            kept = worst.setdefault((check.id, check.title), (check, condition.name))[0]
            if worse(kept, check) is not kept:
                worst[check.id, check.title] = check, condition.name
    if worst:
        checks, names = zip(*worst.values(), strict=True)
        _checks(page, checks, names if len(conditions) > 1 else ())
        page.bullets(_remarks([check for check in checks if not check.passed]), BAD)


def show_warnings(page: Page, warnings: Sequence[Doubt], every: bool = False) -> None:
    if warnings:
        page.heading("Warnings", WARNING)
    for line, blocks in warning_lines(warnings, every):
        page.bullets([line], BAD if blocks else "")


def _not_assessed(verdict: Verdict) -> list[str]:
    return list(dict.fromkeys(item.reason for item in verdict.not_assessed))


def _governing(verdict: Verdict) -> list[str]:
    if (worst := verdict.governing) is None or losses(verdict):
        return []
    toward = "" if worst.toward_deg is None else f", toward {bearing_text(worst.toward_deg)}"
    margin = "" if percent(worst.margin) == NONE else f", margin {percent(worst.margin)}"
    return [f"Governing: “{worst.title}” in “{worst.condition}”{toward}{margin}."]


def _verdict_line(verdict: Verdict) -> str:
    checks = [check for condition in verdict.conditions for check in condition.checks]
    failed = sum(not check.passed for check in checks)
    if verdict.verdict == "incomplete":
        is_blocked = any(it.blocking for it in verdict.warnings)
        cause = "a warning must be settled" if is_blocked else "a required check was not made"
        text = f"INCOMPLETE. Nothing failed, but {cause}."
    elif failed:
        counted = f"Checks that fail: {failed} of {len(checks)}."
        text = " ".join(["FAIL.", *(losses(verdict) or [counted])])
    else:
        text = f"PASS. Checks met: {len(checks)} of {len(checks)}."
    scope = " The design is outside the rules' scope." if verdict.out_of_scope else ""
    return f"Verdict: {text}{scope}"
