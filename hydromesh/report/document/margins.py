"""Results and margins as text that rounding cannot make look better than it is."""

import math

from hydromesh.formatting import digits_apart
from hydromesh.message import Message
from hydromesh.report.document.blocks import Cell
from hydromesh.report.language import Language
from hydromesh.rules.records import Check, margin_of
from hydromesh.shown_units import shown_as

_SIGNS = {(">=", True): "≥", (">=", False): "<", ("<=", True): "≤", ("<=", False): ">"}


def beside_limit(value: float | None, limit: float | None, digits: int, say: Language) -> str:
    return say.number(value, digits_apart(value, limit, digits))


def comparison(check: Check, say: Language) -> str:
    """The value against its limit, with the sign that is true of them."""
    size = abs(check.limit) if check.value is None else max(abs(check.value), abs(check.limit))
    digits = 1 if size >= 100 else 2 if size >= 10 or check.unit == "°" else 3
    if not check.unit and all(float(it or 0).is_integer() for it in (check.value, check.limit)):
        digits = 0
    form = shown_as(check.unit, digits, size)
    unit = say.unit(form.unit)
    unit = unit if unit in ("", "°") else f"\u00a0{unit}"
    if check.value is None or math.isnan(check.value):
        limit = f"{_SIGNS[check.comparison, True]}\u00a0{say.figure(check.limit, form)}{unit}"
        return say(Message("no value; needs {limit}", limit=limit))
    holds = check.passed or is_inside(check)
    if not holds:
        both = check.value * form.factor, check.limit * form.factor
        form = form._replace(digits=digits_apart(*both, form.digits))
    value, limit = say.figure(check.value, form), say.figure(check.limit, form)
    return f"{value} {_SIGNS[check.comparison, holds]}\u00a0{limit}{unit}"


def is_inside(check: Check) -> bool:
    return margin_of(check.value, check.comparison, check.limit) >= 0


def percent(margin: float, say: Language) -> str:
    if not math.isfinite(margin):
        return "–"
    if abs(margin) >= 100:
        return ">\u00a0+9999%" if margin > 0 else "<\u00a0−9999%"
    digits = 0 if abs(margin) >= 0.1 else digits_apart(100 * margin, 0 if margin < 0 else None, 1)
    return f"{'+' * (margin >= 0)}{say.number(100 * margin, digits)}%"


def outcome(passed: bool, margin: float, say: Language, note: str = "") -> Cell:
    """The sign tells pass from fail on a black and white print."""
    shown = percent(margin, say) if math.isfinite(margin) else say(pass_or_fail(passed))
    return Cell(f"{'✓' if passed else '✗'}\u00a0{shown}", "pass" if passed else "fail", note)


def pass_or_fail(passed: bool) -> str:
    return Message("Passes") if passed else Message("Fails")
