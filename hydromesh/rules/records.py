"""What a rule set says of a design."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from hydromesh.errors import InputError
from hydromesh.message import Doubt
from hydromesh.result import Result

Relation = Literal[">=", "<="]


@dataclass(frozen=True)
class Check(Result):
    """One value held against its limit in one condition, on the bearing that is worst for it.

    Attributes:
        id: Its name in JSON.
        title: Its name for people.
        value: In `unit`. None where there is none, as when it capsizes; that never passes.
        comparison: ">=" or "<=": how the value must stand to the limit.
        limit: In `unit`.
        unit: Of the value and the limit, such as "m" or "°".
        toward_deg: The bearing, if the check depends on one.
        source: The rule and its clause.
        working: Lines of "name = formula = numbers put in = result".
        details: The figures behind it, with the unit in each key.
        remark: Why it has no value, or fails whatever its value.
        margin: How far inside the limit, as a share of it; below zero it fails. Worked out
            unless given.
        passed: Whether the margin is zero or more.

    Example:
        >>> hm.Check("berth", "Draft at the berth", 1.0, "<=", 0.8, "m").passed
        False
    """

    id: str
    title: str
    value: float | None
    comparison: Relation
    limit: float
    unit: str = ""
    toward_deg: float | None = None
    source: str = ""
    working: tuple[str, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    remark: str = ""
    margin: float = math.nan
    passed: bool = field(init=False)
    by_bearing: tuple[tuple[float, float], ...] = field(default=(), repr=False)  # (°, margin)

    def __post_init__(self) -> None:
        if self.comparison not in (">=", "<="):
            raise InputError(f"check {self.id!r}: the comparison must be '>=' or '<='.")
        if math.isnan(self.margin):
            object.__setattr__(self, "margin", margin_of(self.value, self.comparison, self.limit))
        object.__setattr__(self, "passed", bool(self.margin >= 0))


def margin_of(value: float | None, comparison: Relation, limit: float, scale: float = 1) -> float:
    """`scale` stands in for a limit of zero, of which there is no share."""
    if value is None or math.isnan(value) or math.isnan(limit):
        return -math.inf
    inside = value - limit if comparison == ">=" else limit - value
    margin = float(inside / (abs(limit) or scale))
    # A value that is on its limit meets it, whatever the rounding.
    return 0.0 if abs(margin) < 1e-11 else margin


@dataclass(frozen=True)
class NotAssessed:
    """Something that was not checked.

    Attributes:
        id: Its name in JSON.
        reason: Why, and what to give.
        required: Whether a chosen rule set cannot pass without it.
    """

    id: str
    reason: str
    required: bool = False


@dataclass(frozen=True)
class Findings:
    """A rule set's answer for some load cases."""

    checks: Sequence[Sequence[Check]]  # for each load case
    not_assessed: Sequence[NotAssessed] = ()
    notes: Sequence[str] = ()
    doubts: Sequence[tuple[int, Doubt]] = ()  # each with the load case that raises it
    # Of "wind" and "crowd", those that one of its checks would fail for if they flooded it.
    covers: frozenset[str] = frozenset()
