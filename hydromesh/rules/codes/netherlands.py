"""The Dutch rules for floating buildings: Besluit bouwwerken leefomgeving, art. 4.15b."""

import math
from typing import Annotated, Literal

from hydromesh.analysis.load_cases import LoadCases
from hydromesh.design.model import Design
from hydromesh.design.schema.fields import (
    Distance,
    Length,
    Name,
    Switch,
    choice,
)
from hydromesh.message import Message
from hydromesh.rules.records import Check, Findings, NotAssessed
from hydromesh.rules.rule_set import RuleSet
from hydromesh.rules.tilt import tilt_check
from hydromesh.statics.solver.equilibrium import principal_gm, weakest_bearing

LEAST_GM = {"CC1": 0.25, "CC2": 0.60}  # m
MAX_TILT = 5.0  # °
MAX_HANDOVER_TILT = 0.5
HOLLOW_CC2_CLEARANCE = 0.15  # m
HIGHEST_FLOOR = 6.0

_SOURCE = Message("Besluit bouwwerken leefomgeving (Netherlands), art. 4.15b")


def wave_allowance(wave_height: float) -> float:
    """What the significant wave height adds to the clearance; both in m."""
    return max(0.0, 1.125 * wave_height - 0.3)


class Netherlands(RuleSet):
    """`[rules.netherlands]`"""

    consequence_class: Annotated[Literal["CC1", "CC2"], choice("CC1", "CC2")]
    hollow: Switch = True
    wave_height: Distance | None = None
    handover: Name | None = None  # a condition
    highest_floor: Length | None = None

    def named_conditions(self) -> dict[str, str]:
        return {"handover": self.handover} if self.handover else {}

    def assess(self, load_cases: LoadCases) -> Findings:
        checks = []
        for case, name in enumerate(load_cases.conditions):
            found = [
                _gm(load_cases, case, self),
                _tilt(load_cases, case, "tilt", Message("Netherlands: tilt under load"), MAX_TILT),
                _clearance(load_cases, case, self),
            ]
            if name == self.handover:
                title = Message("Netherlands: tilt at handover")
                found.append(_tilt(load_cases, case, "handover_tilt", title, MAX_HANDOVER_TILT))
            if _is_hollow_cc2(self):
                found.append(_compartments(load_cases.design))
            checks.append(found)
        note = Message(
            "The Dutch rules hold on water with no tide, away from cargo waterways. Each condition "
            "was taken as a Eurocode EQU combination; no load factor was added."
        )
        return Findings(checks, _left_out(load_cases.design, self), notes=[note])

    def out_of_scope(self, load_cases: LoadCases) -> list[str]:
        if self.highest_floor is None:
            return []
        height = (
            self.highest_floor - load_cases.design.hull.baseline - float(load_cases.draft.min())
        )
        text = Message(
            "The highest occupied floor is {height:.2f} m above the water. The Dutch rules for "
            "floating buildings hold up to 6 m.",
            height=height,
        )
        return [text] if height > HIGHEST_FLOOR + 1e-9 else []


def _is_hollow_cc2(spec: Netherlands) -> bool:
    return spec.hollow and spec.consequence_class == "CC2"


def _gm(load_cases: LoadCases, case: int, spec: Netherlands) -> Check:
    pose, limit = load_cases.gm_poses[case : case + 1], LEAST_GM[spec.consequence_class]
    least, greatest = principal_gm(pose)[0][0].tolist()
    return Check(
        "netherlands_gm",
        Message("Netherlands: metacentric height"),
        least,
        ">=",
        limit,
        "m",
        toward_deg=round(float(weakest_bearing(pose)[0]), 1),
        source=_SOURCE,
        working=(
            f"GM = min(GM_1, GM_2) = min({least:.4f}, {greatest:.4f}) = {least:.4f} m",
            f"GM_min({spec.consequence_class}) = {limit:.2f} m",
        ),
    )


def _tilt(load_cases: LoadCases, case: int, name: str, title: str, limit: float) -> Check:
    return tilt_check(load_cases, case, f"netherlands_{name}", title, limit, _SOURCE)


def _clearance(load_cases: LoadCases, case: int, spec: Netherlands) -> Check:
    value = float(
        load_cases.rest.solutions[case : case + 1].clearance(load_cases.downflooding.flooding)[0]
    )
    base, waves = HOLLOW_CC2_CLEARANCE * _is_hollow_cc2(spec), spec.wave_height or 0.0
    limit = base + wave_allowance(waves)
    return Check(
        "netherlands_clearance",
        Message("Netherlands: lowest point that is not watertight"),
        value,
        ">=",
        limit,
        "m",
        source=_SOURCE,
        working=(
            f"h_min = h_0 + max(0, 1.125·Hs − 0.3) = {base:.3f} + max(0, 1.125 × {waves:.3f} − "
            f"0.3) = {limit:.3f} m",
            f"h = {value:.3f} m",
        ),
        details={"wave_height_m": spec.wave_height, "wave_allowance_m": wave_allowance(waves)},
    )


def _compartments(design: Design) -> Check:
    count = len(design.compartments or design.hull.parts)
    parts = Message("No compartment is declared, so each hull part counts as one.")
    return Check(
        "netherlands_compartments",
        Message("Netherlands: compartments of a hollow float"),
        count,
        ">=",
        2,
        source=_SOURCE,
        working=(f"n = {count}",),
        remark="" if design.compartments else parts,
        # Two is not a narrow pass, and must not be named as the check that governs.
        margin=math.copysign(1.0, count - 1.5),
    )


def _left_out(design: Design, spec: Netherlands) -> list[NotAssessed]:
    missing = []
    if spec.wave_height is None:
        reason = Message(
            "The Dutch allowance for waves was not assessed: [rules.netherlands] has no "
            "wave_height. For still water, give 0."
        )
        missing.append(NotAssessed("netherlands_waves", reason, required=True))
    if spec.handover is None:
        reason = Message(
            "The tilt at handover was not assessed: [rules.netherlands] has no handover. "
            "Give the name of that condition."
        )
        missing.append(NotAssessed("netherlands_handover_tilt", reason, required=True))
    if spec.highest_floor is None:
        reason = Message(
            "The Dutch rules hold only with no occupied floor more than 6 m above the water. "
            "That was not assessed: [rules.netherlands] has no highest_floor."
        )
        missing.append(NotAssessed("netherlands_scope", reason))
    if design.wind or design.people:
        reason = Message(
            "The Dutch checks take their loads from the conditions alone, without the moments "
            "of [wind] and the crowd. To add those, state a [[criterion]]."
        )
        missing.append(NotAssessed("netherlands_heeling_loads", reason))
    return missing
