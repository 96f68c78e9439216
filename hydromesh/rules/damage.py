"""Unsinkability: flood each space in turn, by lost buoyancy."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hydromesh.analysis.load_cases import LoadCases, Outcome, solve_load_cases
from hydromesh.analysis.sweep import sweep_to_flooding
from hydromesh.design.model import Design
from hydromesh.design.schema.rules import DamageSpec
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Message
from hydromesh.rules.records import Check, NotAssessed, margin_of
from hydromesh.statics.righting.landmarks import greatest_gz
from hydromesh.statics.solver.equilibrium import principal_gm, tilt, weakest_bearing
from hydromesh.statics.solver.pose import bearing

Progress = Callable[[int, int], None]  # cases done, and in all

_BATCH = 128
_TOUCH = 1e-6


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


@dataclass(frozen=True)
class Batch:
    """Some damage cases. `load_cases` holds those of them that float, in their order."""

    cases: list[tuple[int, tuple[str, ...]]]  # the intact case, and what is flooded
    outcomes: list[Outcome]
    load_cases: LoadCases | None


def holed_spaces(design: Design) -> list[tuple[str, ...]]:
    """Each compartment, or with none each hull part; and each adjacent pair if asked."""
    spaces = design.compartments or design.hull.parts
    cases: list[tuple[str, ...]] = [(space.name,) for space in spaces]
    if design.damage and design.damage.pairs:
        pairs = _adjacent(np.array([space.mesh.bounds for space in spaces]))
        cases += [(spaces[i].name, spaces[j].name) for i, j in pairs]
    return cases


def _adjacent(bounds: Floats) -> list[tuple[int, int]]:
    """Pairs that overlap, or face each other along an axis with no third space between them."""
    low, high, pairs = bounds[:, 0], bounds[:, 1], []
    for i in range(len(bounds)):
        # The box between two spaces: their common part on each axis, or else their gap.
        start, end = np.maximum(low, low[i]), np.minimum(high, high[i])
        in_line = np.flatnonzero((end - start > _TOUCH).sum(axis=1) >= 2)
        for j in in_line[in_line > i].tolist():
            near, far = np.minimum(start[j], end[j]), np.maximum(start[j], end[j])
            covers = (low[in_line] <= (near + far) / 2) & ((near + far) / 2 <= high[in_line])
            shields = (low[in_line] < far - _TOUCH) & (high[in_line] > near + _TOUCH)
            is_gap = end[j] - start[j] <= _TOUCH
            if not (is_gap.any() and np.where(is_gap, shields, covers).all(axis=1).any()):
                pairs.append((i, j))
    return pairs


def flooded_load_cases(intact: LoadCases, progress: Progress | None = None) -> Iterator[Batch]:
    """Every damage case of every intact case, in batches that bound memory."""
    design = intact.design
    cases = [(i, names) for names in holed_spaces(design) for i in range(len(intact))]
    for start in range(0, len(cases), _BATCH):
        batch = cases[start : start + _BATCH]
        loadings = [design.holed(intact.loadings[i], names) for i, names in batch]
        load_cases, outcomes = solve_load_cases(
            design, [intact.conditions[i] for i, _ in batch], loadings, intact
        )
        yield Batch(batch, outcomes, load_cases)
        if progress:
            progress(start + len(batch), len(cases))


def damage_cases(
    intact: LoadCases, spec: DamageSpec, progress: Progress | None = None
) -> list[list[DamageCase]]:
    """For each intact case its damage cases, the worst first."""
    # A margin over a limit of zero is the share of the intact freeboard that is left.
    scale = np.maximum(intact.rest.solutions.clearance(intact.downflooding.deck), 0.01)
    found: list[list[DamageCase]] = [[] for _ in range(len(intact))]
    for batch in flooded_load_cases(intact, progress):
        figures = iter(_figures(batch.load_cases) if batch.load_cases else ())
        for (i, names), outcome in zip(batch.cases, batch.outcomes, strict=True):
            if outcome == "afloat":
                found[i].append(_judged(names, spec, float(scale[i]), *next(figures)))
            else:
                reason = Message("It sinks.") if outcome == "sinks" else Message("It capsizes.")
                found[i].append(
                    DamageCase(" + ".join(names), names, outcome, False, -math.inf, reason)
                )
    return [sorted(cases, key=lambda it: (it.passed, round(it.margin, 9))) for cases in found]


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
        remark=Message("Worst case: {name}. {reason}", name=worst.name, reason=worst.reason),
        margin=worst.margin,
    )


def damage_left_out(design: Design) -> list[NotAssessed]:
    if design.damage is None:
        reason = Message("Unsinkability was not assessed: the design has no [damage].")
        return [NotAssessed("damage", reason)]
    share = 1 - sum(space.mesh.volume for space in design.compartments) / design.hull.volume
    if not design.compartments or share < 0.01:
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
    weak, tilts = weakest_bearing(solutions), tilt(solutions)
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
    names: tuple[str, ...],
    spec: DamageSpec,
    scale: float,
    figures: dict[str, float],
    tilt_deg: float,
    lolls: bool,
) -> DamageCase:
    freeboard = margin_of(figures["freeboard_m"], ">=", spec.min_freeboard, scale)
    clearance = figures.get("opening_clearance_m", math.inf) / scale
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
    passed = margin >= 0
    return DamageCase(
        " + ".join(names), names, "afloat", passed, margin, "" if passed else reason, **figures
    )
