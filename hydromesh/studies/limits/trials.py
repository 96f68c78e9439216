"""Try loadings of a design against its checks: all of them, or only those in focus."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from hydromesh.analysis.load_cases import Focus, LoadCases, solve_load_cases
from hydromesh.design.items import MassItem, total
from hydromesh.design.model import Design
from hydromesh.errors import ConvergenceError
from hydromesh.geometry.mesh.triangle_mesh import Point
from hydromesh.message import Doubt, Message
from hydromesh.rules.assess import assess, lost_check
from hydromesh.rules.damage import DamageCase
from hydromesh.rules.records import Check, NotAssessed
from hydromesh.rules.verdict import Verdict
from hydromesh.statics.solver.loading import Loading

AFLOAT = lost_check("sinks").id
UNSOLVED = "unsolved"

_NEARBY = (-8, -4, -2, -1, 1, 2, 4, 8)


def widened(focus: Focus, failing: "TrialResult | None", forward: float) -> Focus:
    """With the bearings next to those that fail, and their mirror images in the hull's axes."""
    found = failing.focus().bearings if failing else ()
    nearby = [(it + turn) % 360 for it in found for turn in _NEARBY]
    mirrored = [(2 * forward + axis - it) % 360 for it in found for axis in (180, 360)]
    return focus.joined(Focus(frozenset(nearby + mirrored)))


class Case(NamedTuple):
    """What was found in one condition."""

    condition: str
    checks: Sequence[Check]
    damage: Sequence[DamageCase] = ()


@dataclass(frozen=True)
class TrialResult:
    cases: Sequence[Case]

    @classmethod
    def of_checks(cls, verdict: Verdict) -> "TrialResult":
        """Of its checks alone, whatever its warnings."""
        return cls([Case(it.name, it.checks, it.damage) for it in verdict.conditions])

    @classmethod
    def of_verdict(cls, verdict: Verdict) -> "TrialResult":
        """It passes just when the verdict does."""
        unsettled = [*_lacking(verdict.not_assessed), *_blocks(verdict.design, verdict.warnings)]
        return cls([*cls.of_checks(verdict).cases, Case("", unsettled)])

    @classmethod
    def unsolved(cls, condition: str) -> "TrialResult":
        title = Message("The solve did not converge")
        return cls([Case(condition, [Check(UNSOLVED, title, None, ">=", 0)])])

    @cached_property
    def margins(self) -> dict[tuple[str, str], float]:
        """By condition and check."""
        return {(it.condition, check.id): check.margin for it in self.cases for check in it.checks}

    @property
    def margin(self) -> float:
        return min(self.margins.values(), default=math.inf)

    @property
    def passed(self) -> bool:
        return self.margin >= 0

    @property
    def floats(self) -> bool:
        return all(name != AFLOAT for _, name in self.margins)

    @property
    def ranked(self) -> list[tuple[Case, Check]]:
        """The least margin first."""
        found = [(case, check) for case in self.cases for check in case.checks]
        return sorted(found, key=lambda it: it[1].margin)

    def focus(self, spare: int = 0) -> Focus:
        """The worst bearing and space that fail; or with `spare`, that many of the tightest."""
        ranked = [(case, check) for case, check in self.ranked if spare or not check.passed]
        bearings = [
            it.toward_deg for _, it in ranked if it.by_bearing and it.toward_deg is not None
        ]
        holed = [
            case.damage[0].flooded if check.id == "damage" else check.details["flooded"]
            for case, check in ranked
            if check.id == "damage" or "flooded" in check.details
        ]
        count = spare or 1
        spaces = frozenset(name for names in holed[:count] for name in names)
        return Focus(frozenset(bearings[:count]), spaces)


class Trial(NamedTuple):
    design: Design
    like: LoadCases | None
    loadings: dict[str, Loading]  # by condition
    doubts: Sequence[Doubt] = ()  # about the input, that only a design so loaded raises


def run_trials(trials: Sequence[tuple[Trial, Focus | None]]) -> list[TrialResult]:
    """Trials of one design under one focus share their solves."""
    groups: dict[tuple[Design, LoadCases | None, Focus | None], list[int]] = defaultdict(list)
    for i, (trial, focus) in enumerate(trials):
        groups[trial.design, trial.like, focus].append(i)
    outcomes = {}
    for (design, like, focus), members in groups.items():
        loadings = [item for i in members for item in trials[i][0].loadings.items()]
        cases = iter(_solved(design, like, loadings, focus))
        for i in members:
            blocked = _blocks(design, trials[i][0].doubts)
            own = [next(cases) for _ in trials[i][0].loadings]
            outcomes[i] = TrialResult([it._replace(checks=[*it.checks, *blocked]) for it in own])
    return [outcomes[i] for i in range(len(trials))]


def _lacking(missing: Iterable[NotAssessed]) -> list[Check]:
    return [Check(it.id, it.reason, None, ">=", 0) for it in missing if it.required]


def _blocks(design: Design, notes: Iterable[str]) -> list[Check]:
    """A warning that blocks ends the passing range, as it ends the pass of `check`."""
    return [
        Check(it.id, Message("A warning that blocks"), None, ">=", 0, remark=it)
        for it in design.doubts_among(notes)
        if it.blocking
    ]


def _solved(
    design: Design,
    like: LoadCases | None,
    loadings: Sequence[tuple[str, Loading]],
    focus: Focus | None,
) -> list[Case]:
    """A trial far into the failing range may not converge. It must not end the others."""
    try:
        return list(_cases(design, like, loadings, focus))
    except ConvergenceError:
        if len(loadings) > 1:
            return [case for it in loadings for case in _solved(design, like, [it], focus)]
        return list(TrialResult.unsolved(loadings[0][0]).cases)


def _cases(
    design: Design,
    like: LoadCases | None,
    loadings: Sequence[tuple[str, Loading]],
    focus: Focus | None,
) -> Iterable[Case]:
    names = [name for name, _ in loadings]
    load_cases, outcomes = solve_load_cases(
        design, names, [loading for _, loading in loadings], like
    )
    if load_cases is None:
        return [
            Case(name, [lost_check(outcome)]) for name, outcome in zip(names, outcomes, strict=True)
        ]
    found = assess(replace(load_cases, focus=focus))
    lacking = _lacking(item for it in found.findings for item in it.not_assessed)
    blocked = [_blocks(design, doubts) for doubts in found.doubts]
    afloat = iter(
        Case(name, [*found.checks[i], *lacking, *blocked[i]], found.damage[i])
        for i, name in enumerate(load_cases.conditions)
    )
    return [
        next(afloat) if outcome == "afloat" else Case(name, [lost_check(outcome)])
        for name, outcome in zip(names, outcomes, strict=True)
    ]


def with_masses(loading: Loading, added: Iterable[tuple[float, Point]]) -> Loading:
    items = [MassItem("", mass, at) for mass, at in [(loading.mass, loading.cog), *added]]
    mass, cog = total(items)
    return replace(loading, mass=mass, cog=cog)
