"""Find where a passing range ends, in whole steps of one quantity.

A search is a generator: it yields what it wants tried and is sent the outcome, so that many
searches can share each solve. It closes in on the few bearings and damage cases that matter, which
is quick, and gives an answer only once the whole check has passed there.
"""

import math
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from hydromesh.analysis.load_cases import Focus
from hydromesh.studies.limits.trials import TrialResult, widened

_SCAN = 6  # trials upward in search of a passing start


class Sample(NamedTuple):
    step: int
    result: TrialResult


@dataclass(frozen=True)
class Range:
    """In steps of the quantity's resolution."""

    floor: int
    start: int
    ceiling: int
    stride: int  # how far to go at once on the word of the margins


class PassingEdge(NamedTuple):
    inside: int | None  # None: nothing passes
    outside: TrialResult | None  # None: nothing fails


T = TypeVar("T")
Asking = Generator[tuple[int, Focus | None], TrialResult, T]


def find_edge(within: Range, first: Focus, forward: float) -> Asking[PassingEdge]:
    """The upper end of the passing range that holds the start, or else of the nearest found.

    `forward` is the bearing of the hull's own bow.
    """
    focus: Focus | None = first
    samples = [Sample(within.start, (yield within.start, focus))]
    back = within.stride
    while True:
        if not samples[0].result.passed:
            yield from _find_passing(samples, within, focus, back)
        if not samples[-1].result.passed:
            return PassingEdge(None, max((it.result for it in samples), key=lambda it: it.margin))
        inside, outside = yield from _close_in(samples, within, focus)
        if focus is None:
            return PassingEdge(inside, outside)
        # The worst bearing drifts, and a look to either side costs less than the whole check.
        seen = yield inside, widened(focus, outside, forward)
        if seen.passed:
            seen = yield inside, None
        if seen.passed:
            return PassingEdge(inside, outside)
        wider = focus.joined(seen.focus())
        focus = None if wider == focus else wider
        samples, back = [Sample(inside, seen)], _back(samples, seen, within)


def _back(samples: Sequence[Sample], seen: TrialResult, within: Range) -> int:
    """How far back the failing check should pass again, by its slope so far."""
    key = min(seen.margins, key=seen.margins.__getitem__)
    known = _known(samples, key)
    if len(known) < 2 or not math.isfinite(seen.margin) or known[-1][1] == known[-2][1]:
        return within.stride
    (x0, m0), (x1, m1) = known[-2:]
    return min(math.ceil(abs(seen.margin * (x1 - x0) / (m1 - m0))), within.stride) or 1


def _find_passing(
    samples: list[Sample], within: Range, focus: Focus | None, back: int
) -> Asking[None]:
    """Add samples, below the first and then above it, until one passes."""
    origin = samples[0].step
    for step in _retreat(origin, within, back):
        samples.append(Sample(step, (yield step, focus)))
        if samples[-1].result.passed:
            return
    if origin != within.start or not samples[0].result.floats:
        return
    for step in range(origin + within.stride, within.ceiling, within.stride)[:_SCAN]:
        samples.append(Sample(step, (yield step, focus)))
        if samples[-1].result.passed or not samples[-1].result.floats:
            return


def _retreat(step: int, within: Range, back: int) -> Iterator[int]:
    while step > within.floor:
        step = max(step - back, within.floor)
        back = min(4 * back, max(within.stride, (step - within.floor) // 4))
        yield step


def _close_in(
    samples: list[Sample], within: Range, focus: Focus | None
) -> Asking[tuple[int, TrialResult | None]]:
    """From the last sample, which passes, up to the last step that does and what fails next."""
    low = samples[-1].step
    high = min((it for it in samples if it.step > low), key=lambda it: it.step, default=None)
    widths, least = [math.inf] * 3, 1 / 16
    while low < within.ceiling and (high is None or high.step - low > 1):
        if high is None:
            stride = max(within.stride, (low - within.start) // 2)
            top = min(low + stride, within.ceiling)
            # A margin that nears zero and never gets there must not hold the search up.
            step = max(_foretold(samples, low, top, None) or top, min(low + int(least), top))
            least *= 2
        else:
            widths.append(high.step - low)
            foretold = _foretold(samples, low, high.step, high.result)
            is_slow = widths[-1] > widths[-4] / 2
            step = (low + high.step) // 2 if is_slow or foretold is None else foretold
            step = min(step, high.step - 1)
        samples.append(Sample(step, (yield step, focus)))
        low, high = (step, high) if samples[-1].result.passed else (low, samples[-1])
    return low, high.result if high else None


def _foretold(
    samples: Sequence[Sample], low: int, high: int, failing: TrialResult | None
) -> int | None:
    """The step above `low` at which the margins say that the first check runs out."""
    margins = failing.margins if failing else {}
    keys = [key for key, margin in margins.items() if -math.inf < margin < 0]
    keys = keys or list(next(it.result for it in samples if it.step == low).margins)
    roots = [root for key in keys for root in _root(_known(samples, key), low, high)]
    return max(math.floor(min(roots)), low + 1) if roots else None


def _known(samples: Sequence[Sample], key: tuple[str, str]) -> list[tuple[int, float]]:
    found = ((it.step, it.result.margins.get(key, math.inf)) for it in samples)
    return [(step, margin) for step, margin in found if math.isfinite(margin)]


def _root(known: Sequence[tuple[int, float]], low: int, high: int) -> list[float]:
    """Where a hyperbola through the last three margins, or else a line through two, is zero.

    The hyperbola is exact for a heel against KG and for a ratio against the wind.
    """
    if len(known) < 2 or abs(known[-1][1] - known[-2][1]) < 1e-9:
        return []
    (x1, m1), (x2, m2) = known[-2:]
    slope, roots = (m2 - m1) / (x2 - x1), []
    if len(known) > 2:
        x0, m0 = known[-3]
        if bent := m0 * slope - m1 * (m2 - m0) / (x2 - x0):
            roots.append(x2 - m2 * (m0 - m1) / bent)
    return [root for root in (*roots, x2 - m2 / slope) if low <= root <= high][:1]
