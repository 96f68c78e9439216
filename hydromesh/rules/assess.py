"""Run the rule sets that a design asks for on any loadings of it."""

from dataclasses import dataclass

from hydromesh.analysis.damage_cases import Progress
from hydromesh.analysis.load_cases import LoadCases, Outcome
from hydromesh.message import Doubt, Message
from hydromesh.rules.damage import DamageCase, damage_cases, damage_check
from hydromesh.rules.doubts import unchecked_faults
from hydromesh.rules.records import Check, Findings


@dataclass(frozen=True)
class Assessment:
    """Lists have an entry for each load case."""

    findings: list[Findings]  # by rule set
    checks: list[list[Check]]
    damage: list[list[DamageCase]]
    doubts: list[list[Doubt]]


def assess(load_cases: LoadCases, progress: Progress | None = None) -> Assessment:
    design = load_cases.design
    findings = [rule_set.assess(load_cases) for rule_set in design.rules.chosen.values()]
    if design.criteria:
        from hydromesh.rules.criteria import own_criteria

        findings.append(own_criteria(load_cases, design.criteria))
    damage: list[list[DamageCase]] = [[] for _ in range(len(load_cases))]
    if design.damage:
        damage = damage_cases(load_cases, design.damage, progress)
        findings.append(Findings([[damage_check(cases, design.damage)] for cases in damage]))
    checks = [[check for it in findings for check in it.checks[i]] for i in range(len(load_cases))]
    passing = [i for i, some in enumerate(checks) if all(it.passed for it in some)]
    covered = frozenset[str]().union(*(it.covers for it in findings))
    raised = [
        *(pair for it in findings for pair in it.doubts),
        *unchecked_faults(load_cases, passing, covered, damage),
    ]
    doubts = [[doubt for at, doubt in raised if at == i] for i in range(len(load_cases))]
    return Assessment(findings, checks, damage, doubts)


def lost_check(outcome: Outcome) -> Check:
    """The one check of a loading that sinks or capsizes."""
    if outcome == "sinks":
        remark = Message("It sinks: it weighs more than the hull can displace.")
    else:
        remark = Message("It capsizes: it has no stable position within 90° of upright.")
    return Check("afloat", Message("Floats upright"), None, "<=", 90.0, "°", remark=remark)
