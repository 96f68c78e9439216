"""The bearings that a hull is heeled toward, and the one that is worst for each check."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from hydromesh.analysis.load_cases import LoadCases
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints
from hydromesh.message import Message
from hydromesh.rules.records import Check
from hydromesh.statics.solver.equilibrium import principal_gm, tilt, weakest_bearing
from hydromesh.statics.solver.pose import bearing as bearing_of

# The checks of case[i] toward the bearing toward[i], for each i; the same ids for every i.
Evaluate = Callable[[Ints, Floats], Sequence[Sequence[Check]]]
# Given bearings; those of each case; or None, to search all round.
Directions = Sequence[float] | Callable[[int], Sequence[float] | None] | None

_STEP = 15
_ROUNDS = 14
_FINEST = 0.05  # °
_COARSEST = 5.0  # °: no dip is left wider than this
_MOST_CORNERS = 12


def worst_bearings(
    load_cases: LoadCases, directions: Directions, evaluate: Evaluate, cases: Ints | None = None
) -> list[list[Check]]:
    """For each of `cases`, by default all, each check on the bearing where it is worst."""
    rows = list(range(len(load_cases))) if cases is None else cases.tolist()
    seen: dict[int, dict[float, Sequence[Check]]] = {i: {} for i in rows}

    def visit(wanted: list[tuple[int, float]]) -> list[int]:
        """Gives the cases that had a new bearing."""
        rounded = dict.fromkeys((i, round(float(toward), 6) % 360) for i, toward in wanted)
        if new := [pair for pair in rounded if pair[1] not in seen[pair[0]]]:
            case, toward = zip(*new, strict=True)
            found = evaluate(np.array(case), np.array(toward, dtype=float))
            for (i, bearing), checks in zip(new, found, strict=True):
                seen[i][bearing] = checks
        return list(dict.fromkeys(i for i, _ in new))

    given = {i: directions(i) if callable(directions) else directions for i in rows}
    if focus := load_cases.focus:
        narrowed = sorted(focus.bearings) or [load_cases.design.hull.axes.starboard]
        given = {i: some or narrowed for i, some in given.items()}
    searched = [i for i in rows if not given[i]]
    around = all_round(load_cases) if searched else []
    visit([(i, it) for i in rows for it in given[i] or _with_own(around, load_cases, i)])
    for _ in range(_ROUNDS):
        searched = visit([(i, bearing) for i in searched for bearing in _closer(seen[i])])
    return [_worst(by_bearing) for by_bearing in seen.values()]


def all_round(load_cases: LoadCases) -> list[float]:
    """Every 15° from the hull's own axes, and the bearings that its corners suggest.

    Starboard comes first and port next, so that they are the ones named where bearings tie.
    """
    axes = load_cases.design.hull.axes
    steps = [90, 270, *(it for it in range(0, 360, _STEP) if it % 180 != 90)]
    # A long hull does not heel the way that it is pushed. At the second of these bearings it
    # dips its corner, and close to there it rolls over where it would otherwise trim.
    slenderness = axes.breadth / axes.length
    corners = [math.degrees(math.atan(slenderness**power)) for power in (1, 3)]
    box = [end + side * it for it in corners for end in (0, 180) for side in (1, -1)]
    grid = [axes.forward + it for it in steps]
    suggested = [axes.forward + it for it in box] + _corner_bearings(axes.outline)
    return grid + _apart_from(grid, suggested)


def _corner_bearings(outline: Floats) -> list[float]:
    """Toward the sharp corners of a plan, if it has only a few."""
    sides = np.roll(outline, -1, axis=0) - outline
    heading = np.arctan2(sides[:, 1], sides[:, 0])
    sharp = outline[np.cos(heading - np.roll(heading, 1)) < math.cos(math.radians(25))]
    return [bearing_of(it) for it in sharp] if len(sharp) <= _MOST_CORNERS else []


def _with_own(around: list[float], load_cases: LoadCases, case: int) -> list[float]:
    """With the weak axis of one case, and the way that it lists."""
    pose, own = load_cases.gm_poses[case : case + 1], list[float]()
    least, greatest = principal_gm(pose)[0][0]
    if greatest - least > 0.01 * abs(greatest):
        weakest = float(weakest_bearing(pose)[0])
        own += [weakest, weakest + 180]
    if tilt(pose)[0] > 1e-3:
        own.append(bearing_of(-pose.up[0]))
    return around + _apart_from(around, own)


def _apart_from(taken: Sequence[float], bearings: Sequence[float]) -> list[float]:
    """Those that lie at least half a degree from the taken ones and from each other."""
    kept = list(taken)
    for bearing in bearings:
        if all(abs((bearing - it + 180) % 360 - 180) >= 0.5 for it in kept):
            kept.append(bearing)
    return kept[len(taken) :]


def _closer(by_bearing: dict[float, Sequence[Check]]) -> Iterator[float]:
    """The bearings to try next, in every dip of every margin."""
    ring = sorted(by_bearing)
    behind, beyond = np.arange(len(ring)) - 1, np.arange(len(ring)) + 1 - len(ring)
    ahead = (np.array(ring)[beyond] - ring) % 360
    margins = np.array([[check.margin for check in by_bearing[it]] for it in ring]).T
    margins = margins[np.isfinite(margins).all(axis=1)]
    before, after = margins[:, behind] - margins, margins[:, beyond] - margins
    is_dip = (np.minimum(before, after) > -1e-8) & (np.maximum(before, after) > 1e-7)
    for k, i in zip(*is_dip.nonzero(), strict=True):
        sides = (ahead[i - 1], before[k, i]), (ahead[i], after[k, i])
        yield from (ring[i] + step for step in _steps(margins[k, i], margins[k].min(), *sides))


def _steps(
    margin: float, least: float, behind: tuple[float, float], beyond: tuple[float, float]
) -> Iterator[float]:
    """From the bottom of a dip, given the gap and the rise to its neighbour on either side."""
    (back, before), (ahead, after) = behind, beyond
    may_govern = margin - max(before, after) <= least
    # Far from its limit a margin need not be known as closely.
    tolerance = 2e-3 + 0.05 * abs(margin)
    for side, gap, rise in ((-1, back, before), (1, ahead, after)):
        # A steep side may hide a step, with the least margin just at its foot.
        if may_govern and rise > tolerance and gap > _FINEST:
            yield side * gap * 0.4
        elif gap > _COARSEST + 1e-6:
            yield side * gap / 3
    # The bottom of the parabola through the three.
    bend = before * ahead + after * back
    step = (before * ahead**2 - after * back**2) / (2 * bend) if bend > 0 else 0.0
    gain = bend * step**2 / (back * ahead * (back + ahead))
    if may_govern and abs(step) > _FINEST and gain > 1e-5 * (1 + abs(margin)):
        yield step


def _worst(by_bearing: dict[float, Sequence[Check]]) -> list[Check]:
    """Each check on the first bearing whose margin is the least but for rounding."""
    bearings = list(by_bearing)
    margins = np.array([[check.margin for check in checks] for checks in by_bearing.values()])
    least = margins.min(axis=0)
    is_worst = np.isclose(margins, least, rtol=1e-8, atol=1e-9) & ((margins < 0) == (least < 0))
    return [
        replace(
            by_bearing[bearings[row]][k],
            toward_deg=bearings[row],
            by_bearing=tuple(sorted(zip(bearings, margins[:, k].tolist(), strict=True))),
        )
        for k, row in enumerate(is_worst.argmax(axis=0))
    ]


def worse(check: Check, other: Check) -> Check:
    """Of two that tie but for rounding, the first."""
    return min(check, other, key=lambda it: (it.passed, round(it.margin, 9)))


def sides(load_cases: LoadCases) -> Callable[[int], list[float] | None]:
    """For a case: abeam; the ends too with no long axis; and its weak axis if that is another.

    None, for all round, where the plan has no axes at all.
    """
    axes = load_cases.design.hull.axes
    turns = (90, 270) if axes.form == "long" else (90, 270, 0, 180)
    abeam = [(axes.forward + turn) % 360 for turn in turns]

    def of_case(case: int) -> list[float] | None:
        if axes.form == "round":
            return None
        pose = load_cases.gm_poses[case : case + 1]
        tried = load_cases.gm(np.full(len(abeam), case), abeam).min()
        if not 0 < principal_gm(pose)[0][0, 0] < 0.99 * tried:
            return abeam
        weakest = float(weakest_bearing(pose)[0])
        return [*abeam, weakest, weakest + 180]

    return of_case


def side_notes(load_cases: LoadCases) -> list[str]:
    """Say so where the sides are not simply starboard and port."""
    if load_cases.design.hull.axes.form != "long":
        return [Message("The plan has no long axis, so the ship rules heel it every way.")]
    if any(len(it or ()) > 2 for it in map(sides(load_cases), range(len(load_cases)))):
        return [Message("The hull is not weakest abeam, so the ship rules heel it that way too.")]
    return []
