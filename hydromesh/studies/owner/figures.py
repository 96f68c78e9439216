"""Gather the owner's figures for a verdict, with the searches of `limits`."""

from dataclasses import astuple

import numpy as np

from hydromesh.analysis.as_built.water_plane import SurveyError
from hydromesh.analysis.as_built.weighing import weigh
from hydromesh.analysis.figure_data import deck_corners
from hydromesh.analysis.load_cases import LoadCases, solve_load_cases
from hydromesh.design.items import PEOPLE
from hydromesh.design.model import Design
from hydromesh.errors import ConvergenceError
from hydromesh.geometry.mesh.triangle_mesh import Point
from hydromesh.loads.wind.factors import Factors
from hydromesh.message import Message
from hydromesh.rules.verdict import Verdict
from hydromesh.statics.position import Position
from hydromesh.studies.limits.answers import Answer, _answers, _on_deck
from hydromesh.studies.limits.ballast import least_ballast
from hydromesh.studies.limits.questions import Question, greatest_load, greatest_wind, highest_kg
from hydromesh.studies.limits.result import Ballast
from hydromesh.studies.limits.search import Range
from hydromesh.studies.limits.trials import Case, Trial, TrialResult, run_trials
from hydromesh.studies.owner.people import most_people
from hydromesh.studies.owner.result import Afloat, Limit, OwnerFigures, OwnerLimits, Withheld
from hydromesh.studies.report_data import drawn_conditions

AS_GOOD_AS_LEVEL = 0.1  # degrees: 9 mm over a beam of 5 m

_UNASKED: Answer = (None, {})


def owner_figures(verdict: Verdict) -> OwnerFigures:
    """Only a design that passes is searched for limits."""
    design, names = verdict.design, [it.name for it in verdict.conditions]
    positions = {it.name: it.position for it in drawn_conditions(verdict) if it.position}
    like, _ = solve_load_cases(design, names, [design.loading(name) for name in names])
    if not (positions and like):
        return OwnerFigures("fail", (), [], None)
    corners = deck_corners(next(iter(positions.values())))
    conditions = tuple(_afloat(design, name, it, corners) for name, it in positions.items())
    limits = _withheld(verdict) or _limits(verdict, like, conditions)
    return OwnerFigures(limits, conditions, corners, _ballast(like, names, conditions[0], corners))


def _afloat(design: Design, name: str, position: Position, corners: list[Point]) -> Afloat:
    water, whole = position.waterline, design.hull.volume * design.water / 1000
    freeboards = np.array(corners) @ water.up - water.level
    return Afloat(name, position, whole - position.mass_t, freeboards.tolist())


def _withheld(verdict: Verdict) -> Withheld | None:
    if verdict.verdict != "pass":
        return verdict.verdict
    design = verdict.design
    try:
        # Even within its tolerances, what a survey finds can use up a whole margin.
        return "survey" if design.survey and not weigh(design, design.survey).is_as_drawn else None
    except SurveyError:
        return "survey"


def _limits(
    verdict: Verdict, like: LoadCases, conditions: tuple[Afloat, ...]
) -> OwnerLimits | Withheld:
    design, names = verdict.design, like.conditions
    present = TrialResult([Case(it.name, it.checks, it.damage) for it in verdict.conditions])
    focus, ids = present.focus(spare=2), {check for _, check in present.margins}
    # A search knows only the design's checks, and not those that a caller gave to `check`.
    (known,) = run_trials(
        [(Trial(design, like, dict(zip(names, like.loadings, strict=True))), focus)]
    )
    if sum(len(it.checks) for it in known.cases) < sum(len(it.checks) for it in present.cases):
        return "own rules"

    at, ceiling = _on_deck(design, names[0]), Limit()
    people: Question | Answer = _UNASKED
    if _counts_people(design, names) and design.people:
        people, title = most_people(like, design.people, at)
        ceiling = Limit(people.range.ceiling, title)
    uses_wind = any(it.uses_wind for it in design.rules.chosen.values())
    uses_wind = uses_wind or any(it.wind for it in design.criteria)
    asked = [
        _coarser(greatest_load(design, like, names, at)),
        people,
        greatest_wind(design, like, names, design.wind) if design.wind and uses_wind else _UNASKED,
        *(_coarser(highest_kg(design, like, it.name, it.position.mass_t)) for it in conditions),
    ]
    answers = _answers(asked, focus, design.hull.axes.forward, None)
    # Where only a warning or capsizing ends the range, no rule keeps a margin: that is no limit.
    load, most, wind, *heights = (
        Limit(value, bound["title"]) if bound.get("governing") in ids else Limit()
        for value, bound in answers
    )
    return OwnerLimits(
        load=load,
        load_at=at,
        load_height=at[2] - design.hull.baseline,
        people=most if "governing" in answers[1][1] else ceiling,
        wind=wind,
        own_wind=Factors.of(design.wind).pressure if design.wind else None,
        kg={it.name: limit for it, limit in zip(conditions, heights, strict=True)},
    )


def _coarser(question: Question) -> Question:
    """In steps ten times as long, which are all that the page shows, and take fewer trials."""
    floor, start, ceiling, stride = (it // 10 for it in astuple(question.range))
    return Question(
        question.digits - 1, Range(floor, start, ceiling, max(stride, 1)), question.trial
    )


def _counts_people(design: Design, names: tuple[str, ...]) -> bool:
    """Whether some condition has them aboard at their whole weight."""
    is_aboard = any(design.condition(name).factors.get(PEOPLE, 1) >= 1 for name in names)
    return bool(design.people and design.people.count and is_aboard)


def _ballast(
    like: LoadCases, names: list[str], afloat: Afloat, corners: list[Point]
) -> Ballast | None:
    if afloat.position.loll or afloat.position.tilt_deg <= AS_GOOD_AS_LEVEL:
        return None
    try:
        return least_ballast(like.design, like, afloat.name, names, corners)
    except ConvergenceError:
        return Ballast(afloat.name, None, (), None, Message("The solve did not converge"))
