"""Unsinkability: flood each space in turn, by lost buoyancy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hydromesh.analysis.damage_cases import Flooding, Progress, flooded_load_cases
from hydromesh.analysis.load_cases import LoadCases, Outcome
from hydromesh.analysis.sweep import sweep_to_flooding
from hydromesh.design.model import Design
from hydromesh.design.schema.rules import DamageSpec
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Message, sentences
from hydromesh.rules.records import Check, NotAssessed, margin_of
from hydromesh.statics.righting.landmarks import greatest_gz
from hydromesh.statics.solver.equilibrium import principal_gm, tilt, weakest_bearing
from hydromesh.statics.solver.pose import bearing


@dataclass(frozen=True)
class DamageCase:
    """The figures are None where it sinks or capsizes."""

    name: str
    flooded: tuple[str, ...]
    outcome: Outcome
    passed: bool
    margin: float
    reason: str  # why it fails
    draft_m: float | None = None
    heel_deg: float | None = None
    trim_deg: float | None = None
    freeboard_m: float | None = None
    opening_clearance_m: float | None = None
    gm_m: float | None = None  # the least over all bearings
    gz_max_m: float | None = None  # what remains, up to flooding
    range_deg: float | None = None  # from rest to flooding or the loss of stability
    spread: tuple[str, ...] = ()  # the spaces that the water ran on into
    whole_tanks: tuple[str, ...] = ()  # those in the holed spaces that it is worse to keep whole


def damage_cases(
    intact: LoadCases,
    spec: DamageSpec,
    progress: Progress | None = None,
    holed: Sequence[tuple[str, ...]] | None = None,
) -> list[list[DamageCase]]:
    """For each intact case its damage cases, the worst first. Each is its worse reading."""
    # A margin over a limit of zero is the share of the intact freeboard that is left.
    scale = np.maximum(intact.rest.solutions.clearance(intact.downflooding.deck), 0.01)
    found: list[dict[tuple[str, ...], DamageCase]] = [{} for _ in range(len(intact))]
    for batch in flooded_load_cases(intact, holed, progress):
        figures = iter(_figures(batch.load_cases) if batch.load_cases else ())
        for it in batch.floodings:
            if it.outcome == "afloat":
                case = _judged(it, spec, float(scale[it.intact]), *next(figures))
            else:
                case = _case(it, -math.inf, lost_remark(it.outcome))
            kept = found[it.intact]
            kept[it.holed] = min(kept.get(it.holed, case), case, key=_rank)
    return [sorted(cases.values(), key=_rank) for cases in found]


def _rank(case: DamageCase) -> tuple[bool, float]:
    return case.passed, round(case.margin, 9)


def lost_remark(outcome: Outcome) -> str:
    return Message("It sinks.") if outcome == "sinks" else Message("It capsizes.")


def worst_case_remark(name: str, reasons: Sequence[str]) -> str:
    return Message("Worst case: {name}. {reason}", name=name, reason=sentences(reasons))


def damage_check(cases: Sequence[DamageCase], spec: DamageSpec) -> Check:
    worst, boards = cases[0], [it.freeboard_m for it in cases if it.freeboard_m is not None]
    value = min(boards) if len(boards) == len(cases) else None
    failed = sum(not case.passed for case in cases)
    return Check(
        "damage",
        Message("Freeboard when holed"),
        value,
        ">=",
        spec.min_freeboard,
        "m",
        source=Message("[2015] asks for unsinkability and gives no formula; by lost buoyancy."),
        working=(
            Message(
                "Each of {count} cases must float upright, with its openings dry and a freeboard "
                "of at least {limit:.3f} m. Cases that fail: {failed}.",
                count=len(cases),
                limit=spec.min_freeboard,
                failed=failed,
            ),
        ),
        details={"worst": worst.name, "case_count": len(cases), "failed_count": failed},
        remark=worst_case_remark(worst.name, [worst.reason]),
        margin=worst.margin,
    )


def damage_left_out(design: Design) -> list[NotAssessed]:
    if design.damage is None:
        reason = Message("Unsinkability was not assessed: the design has no [damage].")
        return [NotAssessed("damage", reason)]
    rest = [it.mesh.volume for some in design.floodable.undivided.values() for it in some]
    if (share := sum(rest) / design.hull.volume) < 0.01:
        return []
    reason = Message(
        "{share:.0%} of the hull lies in no compartment; a hole there was not assessed.",
        share=share,
    )
    return [NotAssessed("damage_outside_compartments", reason)]


def _figures(load_cases: LoadCases) -> list[tuple[dict[str, float], float, bool]]:
    """For each case: its figures, its tilt, and whether it lolls."""
    solutions, count = load_cases.rest.solutions, len(load_cases)
    # The levers that remain are the lesser of those down the list and about the weak axis.
    weak, tilts = weakest_bearing(solutions, load_cases.design.hull.axes.starboard), tilt(solutions)
    low = np.where(tilts > 1e-6, [bearing(-up) for up in solutions.up], weak + 180)
    weak = np.where((tilts > 1e-6) & (np.cos(np.radians(weak - low)) < 0), weak + 180, weak)
    differs = np.flatnonzero(np.cos(np.radians(weak - low)) < np.cos(np.radians(1)))
    case = np.concatenate([np.arange(count), differs])
    sweep = sweep_to_flooding(load_cases, case, np.concatenate([low, weak[differs]]))

    def lesser(values: Floats) -> Floats:
        values[differs] = np.minimum(values[differs], values[count:])
        return values[:count]

    columns = {
        "draft_m": load_cases.draft,
        "heel_deg": np.degrees(solutions.heel),
        "trim_deg": np.degrees(solutions.trim),
        "freeboard_m": solutions.clearance(load_cases.downflooding.deck),
        "opening_clearance_m": solutions.clearance(load_cases.downflooding.openings),
        "gm_m": principal_gm(solutions)[0][:, 0],
        "gz_max_m": lesser(np.maximum(greatest_gz(sweep.dry).gz, 0)),
        "range_deg": lesser(np.degrees(sweep.limit - sweep.rest)),
    }
    return [
        (
            {key: float(it[i]) for key, it in columns.items() if np.isfinite(it[i])},
            math.degrees(tilts[i]),
            bool(load_cases.lolls[i]),
        )
        for i in range(count)
    ]


def _judged(
    flooding: Flooding,
    spec: DamageSpec,
    scale: float,
    figures: dict[str, float],
    tilt_deg: float,
    lolls: bool,
) -> DamageCase:
    freeboard = margin_of(figures["freeboard_m"], ">=", spec.min_freeboard, scale)
    clearance = figures.get("opening_clearance_m", math.inf) / scale
    if flooding.downflooded and clearance >= 0:
        clearance = -1.0  # it was under on the way here
    margins = [
        (freeboard, Message("Too little freeboard is left.")),
        (clearance, Message("An opening is under water.")),
        (-1.0 if lolls else math.inf, Message("It is unstable upright, and lolls.")),
    ]
    if spec.min_gm is not None:
        margins.append((margin_of(figures["gm_m"], ">=", spec.min_gm), Message("GM is too small.")))
    if spec.max_heel is not None:
        margins.append((margin_of(tilt_deg, "<=", spec.max_heel), Message("It heels too far.")))
    margin, reason = min(margins)
    return _case(flooding, margin, reason, **figures)


def _case(flooding: Flooding, margin: float, reason: str, **figures: Any) -> DamageCase:
    return DamageCase(
        " + ".join(flooding.holed),
        flooding.holed,
        flooding.outcome,
        margin >= 0,
        margin,
        "" if margin >= 0 else sentences([*flooding.remarks, reason]),
        spread=flooding.spread,
        whole_tanks=tuple(sorted(flooding.whole_tanks)),
        **figures,
    )
