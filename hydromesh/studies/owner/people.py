"""The greatest number of people, as a question for the searches of `limits`."""

import math
from bisect import bisect_left
from dataclasses import replace

from hydromesh.analysis.load_cases import LoadCases
from hydromesh.design.items import PEOPLE, MassItem
from hydromesh.design.model import Design
from hydromesh.design.schema.loads import PeopleSpec
from hydromesh.geometry.mesh.triangle_mesh import Point
from hydromesh.loads.crowd import CrowdPlaces
from hydromesh.message import Message
from hydromesh.studies.limits.questions import Question
from hydromesh.studies.limits.search import Range
from hydromesh.studies.limits.trials import Trial, with_masses

_PACKED = 3.75  # people to the m², as the European rules pack them


def most_people(like: LoadCases, people: PeopleSpec, at: Point) -> tuple[Question, str]:
    """The question, and what sets its ceiling. Those added stand with the rest, or else `at`."""
    design = like.design
    x, y, z = design.people_aboard()[1] or at

    def with_people(count: int) -> Design:
        added = MassItem("", (count - people.count) * people.each, (x, y, z), PEOPLE)
        masses = design.masses if people.at else (*design.masses, added)
        return replace(design, people=people.model_copy(update={"count": count}), masses=masses)

    def trial(count: float) -> Trial:
        crowded, added = with_people(round(count)), (count - people.count) * people.each
        loadings = {
            name: with_masses(
                design.loading(name),
                [(added * design.condition(name).factors.get(PEOPLE, 1), (x, y, z))],
            )
            for name in like.conditions
        }
        return Trial(crowded, replace(like, crowd_places=CrowdPlaces(crowded)), loadings)

    def beyond_scope(count: int) -> int:
        cases = replace(like, design=with_people(count))
        return sum(len(it.out_of_scope(cases)) for it in design.rules.chosen.values())

    room = max(math.floor(_PACKED * _deck_area(design)), people.count)
    more, now = range(people.count + 1, room + 1), beyond_scope(people.count)
    ceiling = people.count + bisect_left(more, True, key=lambda it: beyond_scope(it) > now)
    title = Message("The scope of the rules") if ceiling < room else Message("Room on deck")
    within = Range(people.count, people.count, ceiling, max(people.count, 8))
    return Question(0, within, trial), title


def _deck_area(design: Design) -> float:
    if design.decks:
        return float(sum(it.plan.area for it in design.decks))
    return design.hull.axes.length * design.hull.axes.breadth
