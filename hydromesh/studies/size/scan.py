"""Find the first step of one parameter at which a design passes.

Passing is not monotonic, so the range is scanned before the edge is closed in on. Most trials
fail, and a few bearings and damage cases are enough to show that. Only `check` itself can pass one.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from hydromesh.analysis.load_cases import Focus
from hydromesh.design.model import Design
from hydromesh.errors import ConvergenceError, InputError
from hydromesh.message import Message
from hydromesh.rules.check import check
from hydromesh.rules.records import Check
from hydromesh.rules.verdict import Verdict
from hydromesh.studies.limits.search import Range, find_edge
from hydromesh.studies.limits.trials import Case, Trial, TrialResult, run_trials
from hydromesh.studies.size.ranges import Steps
from hydromesh.studies.size.result import Obstacle, Scan, Tried

UNBUILT = "input"

_INTERVALS = 12
_EVERY_STEP = 60  # up to so many given steps, each is tried
_HALVINGS = 4  # round a failing value that comes nearer to passing than its neighbours

Remake = Callable[[Mapping[str, Any]], Design]


class Outcome(NamedTuple):
    result: TrialResult
    verdict: Verdict | None = None  # None: only a part of the check was made


def attempt(
    remake: Remake, condition: str | None, focus: Focus | None, values: Mapping[str, float]
) -> Outcome:
    """With no focus, the whole of `check`."""
    try:
        design = remake(values)
        names = [it.name for it in design.conditions if condition in (None, it.name)]
        loadings = {name: design.loading(name) for name in names}
    except InputError as error:
        title = Message("The design cannot be built")
        return Outcome(
            TrialResult([Case("", [Check(UNBUILT, title, None, ">=", 0, remark=str(error))])])
        )
    if focus is not None:
        return Outcome(run_trials([(Trial(design, None, loadings), focus)])[0])
    try:
        verdict = check(design, condition=condition)
    except ConvergenceError:
        return Outcome(TrialResult.unsolved(names[0]))
    return Outcome(TrialResult.of_verdict(verdict), verdict)


@dataclass
class Scanner:
    remake: Remake
    condition: str | None
    steps: Steps
    held: dict[str, float] = field(default_factory=dict)
    everywhere: bool = False  # go on past the answer, for a map
    run: Callable[..., Iterable[Outcome]] = map  # as `Executor.map`
    width: int = 1  # how many trials it runs at once
    report: Callable[[float], None] = lambda share: None
    _seen: dict[int, Outcome] = field(default_factory=dict)
    _focus: Focus = field(default_factory=Focus)

    def scan(self) -> Scan:
        steps = self.steps
        is_few = steps.is_given and steps.count <= _EVERY_STEP
        grid = list(range(steps.count + 1)) if is_few else steps.spread(_INTERVALS)
        passing = self._passing(grid, with_progress=True)
        first = self._in_a_window(next(passing, None))
        if first is not None:
            first = self._edge(first)
        if self.everywhere:
            list(passing)
        known = sorted(self._seen)
        before = [i for i in known if first is None or i < first]
        nearest = first if first is not None else max(before, key=self._nearness)
        if first is None:
            self._try([nearest], None)
        stopped = nearest if first is None else max(before, default=None)
        return Scan(
            self.held,
            None if first is None else steps.value(first),
            None if stopped is None else self._obstacle(stopped),
            tuple(Tried(steps.value(i), self._obstacle(i)) for i in known if self._is_settled(i)),
            self._seen[nearest].verdict,
        )

    def _passing(self, grid: list[int], with_progress: bool = False) -> Iterator[int]:
        for start in range(0, len(grid), self.width):
            some = grid[start : start + self.width]
            self._try(some, self._focus)
            for index in some:
                if self._seen[index].result.passed:
                    self._try([index], None)
                if self._seen[index].result.passed:
                    yield index
            if with_progress:
                self.report(0.7 * (start + len(some)) / len(grid))

    def _in_a_window(self, first: int | None) -> int | None:
        """A passing window may lie between two failing values, where the margin peaks."""
        for _ in range(_HALVINGS):
            known = [i for i in sorted(self._seen) if first is None or i <= first]
            margins = [self._seen[i].result.margin for i in known]
            wanted: set[int] = set()
            for k, margin in enumerate(margins):
                near = [j for j in (k - 1, k + 1) if 0 <= j < len(known)]
                rise = margin - min((margins[j] for j in near), default=margin)
                if -math.inf < margin < 0 <= margin + rise and all(
                    margins[j] < margin for j in near
                ):
                    wanted |= {(known[k] + known[j]) // 2 for j in near}
            if not (wanted := wanted - self._seen.keys()):
                break
            first = next(self._passing(sorted(wanted)), first)
        return first

    def _edge(self, passing: int) -> int:
        """`find_edge` goes upward, so it gets the steps with their sign turned."""
        failing = max((i for i in self._seen if i < passing), default=None)
        if failing is None or passing - failing == 1:
            return passing
        verdict = self._seen[passing].verdict
        assert verdict
        within = Range(-passing, -passing, -failing, passing - failing)
        search = find_edge(within, self._focus, verdict.design.hull.axes.forward)
        step, focus = next(search)
        for done in range(1, 1000):
            self._try([-step], focus)
            self.report(1 - 0.3 * 0.7**done)
            try:
                step, focus = search.send(self._seen[-step].result)
            except StopIteration as end:
                return passing if end.value.inside is None else -end.value.inside
        return passing

    def _try(self, indices: list[int], focus: Focus | None) -> None:
        new = [i for i in indices if i not in self._seen or self._seen[i].verdict is None]
        new = [i for i in new if focus is None or not self._is_settled(i)]
        values = [self.held | {self.steps.name: self.steps.value(i)} for i in new]
        run = self.run if len(new) > 1 else map
        found = run(partial(attempt, self.remake, self.condition, focus), values)
        for index, outcome in zip(new, found, strict=True):
            self._seen[index] = outcome
            if focus is None:
                tightest = outcome.result.focus(spare=2 if outcome.result.passed else 0)
                self._focus = self._focus.joined(tightest)

    def _is_settled(self, index: int) -> bool:
        """A part of the check can fail a design, but not pass it."""
        outcome = self._seen.get(index)
        return outcome is not None and (outcome.verdict is not None or not outcome.result.passed)

    def _nearness(self, index: int) -> tuple[bool, bool, int, float]:
        result = self._seen[index].result
        margins = result.margins.values()
        least = min((it for it in margins if it > -math.inf), default=-math.inf)
        is_built = result.ranked[0][1].id != UNBUILT
        return is_built, result.floats, -sum(it == -math.inf for it in margins), least

    def _obstacle(self, index: int) -> Obstacle | None:
        if self._seen[index].result.passed:
            return None
        case, failed = self._seen[index].result.ranked[0]
        where = case.condition or None
        return Obstacle(failed.id, failed.title, where, failed.toward_deg, failed.remark)
