"""Run the rule sets that a design asks for on any loadings of it."""

from dataclasses import dataclass

from hydromesh.analysis.load_cases import Fate, Study
from hydromesh.message import Phrase
from hydromesh.rules.codes.imo.checks import imo
from hydromesh.rules.codes.netherlands import netherlands
from hydromesh.rules.codes.ukraine.checks import ukraine
from hydromesh.rules.codes.us_deck_barge import us_deck_barge
from hydromesh.rules.criteria import own_criteria
from hydromesh.rules.damage import DamageCase, Progress, damage_cases, damage_check
from hydromesh.rules.records import Check, Findings


@dataclass(frozen=True)
class Assessment:
    """Lists have an entry for each of the study's cases."""

    findings: list[Findings]  # by rule set
    checks: list[list[Check]]
    damage: list[list[DamageCase]]


def assess(study: Study, progress: Progress | None = None) -> Assessment:
    design, rules = study.design, study.design.rules
    findings = []
    if rules.ukraine:
        findings.append(ukraine(study, rules.ukraine))
    if rules.netherlands:
        findings.append(netherlands(study, rules.netherlands))
    if rules.imo:
        findings.append(imo(study, rules.imo))
    if rules.us_deck_barge:
        findings.append(us_deck_barge(study, rules.us_deck_barge))
    if design.criteria:
        findings.append(own_criteria(study, design.criteria))
    damage: list[list[DamageCase]] = [[] for _ in range(len(study))]
    if design.damage:
        damage = damage_cases(study, design.damage, progress)
        findings.append(Findings([[damage_check(cases, design.damage)] for cases in damage]))
    checks = [[check for it in findings for check in it.checks[i]] for i in range(len(study))]
    return Assessment(findings, checks, damage)


def lost_check(fate: Fate) -> Check:
    """The one check of a loading that sinks or capsizes."""
    if fate == "sinks":
        remark = Phrase("It sinks: it weighs more than the hull can displace.")
    else:
        remark = Phrase("It capsizes: it has no stable position within 90° of upright.")
    return Check("afloat", Phrase("Floats upright"), None, "<=", 90.0, "°", remark=remark)
