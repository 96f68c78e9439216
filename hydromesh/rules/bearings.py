"""Find the bearing that is worst for each check."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints
from hydromesh.rules.records import Check

# The checks of case[i] toward the bearing toward[i], for each i; the same ids for every i.
Evaluate = Callable[[Ints, Floats], Sequence[Sequence[Check]]]

# Starboard comes first and port next, so that they are the ones named where bearings tie.
ALL_ROUND = (90, 270, *(bearing for bearing in range(0, 360, 15) if bearing % 180 != 90))
_ROUNDS = 8
_NEAR = 5  # a parabola is trusted once its three bearings are as near as this


def worst_bearings(
    cases: int, directions: Sequence[float] | None, evaluate: Evaluate
) -> list[list[Check]]:
    """For each case, each check at its worst: of `directions`, or all round to a degree."""
    seen: list[dict[float, Sequence[Check]]] = [{} for _ in range(cases)]

    def visit(wanted: list[tuple[int, float]]) -> None:
        new = [pair for pair in dict.fromkeys(wanted) if pair[1] not in seen[pair[0]]]
        if new:
            case, toward = zip(*new, strict=True)
            found = evaluate(np.array(case), np.array(toward, dtype=float))
            for (i, bearing), checks in zip(new, found, strict=True):
                seen[i][bearing] = checks

    visit([(i, float(it) % 360) for i in range(cases) for it in directions or ALL_ROUND])
    for _ in range(0 if directions else _ROUNDS):
        visit([(i, bearing) for i, found in enumerate(seen) for bearing in _closer(found)])
    return [
        [
            replace(
                by_bearing[bearing][k],
                toward_deg=bearing,
                by_bearing=tuple(sorted((at, it[k].margin) for at, it in by_bearing.items())),
            )
            for k, bearing in enumerate(_worst(by_bearing))
        ]
        for by_bearing in seen
    ]


def _closer(by_bearing: dict[float, Sequence[Check]]) -> Iterator[float]:
    """Whole bearings to try next: in each dip of a margin that may hide its least value."""
    ring = sorted(by_bearing)
    for k, worst in enumerate(_worst(by_bearing)):
        margins = [by_bearing[bearing][k].margin for bearing in ring]
        least = by_bearing[worst][k].margin
        if math.isinf(least):
            continue
        for i, bearing in enumerate(ring):
            j = (i + 1) % len(ring)
            back, ahead = (bearing - ring[i - 1]) % 360, (ring[j] - bearing) % 360
            before, after = margins[i - 1] - margins[i], margins[j] - margins[i]
            bend = before * ahead + after * back
            if not (min(before, after) > -1e-8 and 1e-7 < bend < math.inf):
                continue
            # The bottom of the parabola through this bearing and its neighbours.
            step = (before * ahead**2 - after * back**2) / (2 * bend)
            gain = bend * step**2 / (back * ahead * (back + ahead))
            if round(step) and margins[i] - 2 * gain < least:
                yield (bearing + round(step)) % 360
            elif bearing == worst:
                sides = ((-2, back), (2, ahead))
                yield from ((bearing + side) % 360 for side, gap in sides if gap > _NEAR)


def _worst(by_bearing: dict[float, Sequence[Check]]) -> list[float]:
    """For each check, the first bearing whose margin is the least but for rounding."""
    bearings = list(by_bearing)
    margins = np.array([[check.margin for check in checks] for checks in by_bearing.values()])
    least = margins.min(axis=0)
    is_worst = np.isclose(margins, least, rtol=1e-8, atol=1e-9) & ((margins < 0) == (least < 0))
    return [bearings[row] for row in is_worst.argmax(axis=0)]
