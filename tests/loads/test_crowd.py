"""Where people go, against hand arithmetic on a 12 × 5 m barge."""

import pytest

import hydromesh as hm
from tests.builders import barge, block
from tests.validation.sections import wall_sided

TERRACE = block((0, 12), (-4, 4), (2, 2.1))
DECK = {"over": {"x": [0, 12], "y": [-1.8, 1.8], "z": 1.5}}


def crowded(people=(), **tables):
    people = {"count": 12, "at": [6, 0, 2.5], **dict(people)}
    rules = {"ukraine": {"area": 4, "directions": [90]}}
    verdict = hm.check(barge(people=people, rules=rules, **tables))
    return verdict, {it.id: it for it in verdict.conditions[0].checks}


@pytest.mark.parametrize(
    ("people", "tables", "tonne_metres"),
    [
        ({}, {}, 0.9 * 2.5),
        ({}, {"superstructure": [TERRACE]}, 0.9 * 4),
        ({}, {"superstructure": [TERRACE], "deck": [DECK]}, 0.9 * 1.8),
        ({"at": [6, 2, 2.5]}, {}, 0.9 * 4.5),
        ({"at": [6, 2, 2.5], "offset": 1}, {}, 0.9 * (2 + 1 - 0.9 * 2 / 41.4)),
        ({"mass": "100 kg"}, {}, 1.2 * 2.5),
        ({}, {"condition": [{"name": "design", "factors": {"people": 1.5}}]}, 1.35 * 2.5),
    ],
)
def test_the_crowds_moment(people, tables, tonne_metres):
    details = crowded(people, **tables)[1]["crowd_heel"].details
    assert details["crowd_moment_knm"] == pytest.approx(9.81 * tonne_metres)


def test_people_among_the_masses_start_where_their_group_is():
    masses = [{"mass": 40, "at": [6, 0, 1]}, {"mass": 0.9, "at": [6, 2, 2.5], "group": "people"}]
    hull, rules = [block((0, 12), (-2.5, 2.5), (0, 1.5))], {"area": 4, "directions": [90]}
    people = {"count": 12, "in_masses": True}
    data = {"hull": hull, "mass": masses, "people": people, "rules": {"ukraine": rules}}
    assert hm.check(hm.make_design(data)).conditions[0].checks[2].details["offset_m"] == 4.5


def test_a_note_says_where_they_were_taken_to_go():
    assert any("superstructure's outline" in note for note in crowded()[0].notes)
    assert not any("superstructure's outline" in it for it in crowded(deck=[DECK])[0].notes)


def test_a_roof_deck_raises_g():
    roof = {"over": {"x": [2, 10], "y": [-1.75, 1.75], "z": 7.5}}
    checks = crowded(deck=[DECK, roof])[1]
    draft, kg = 41.4 / 60, (40.5 * 1.8 + 0.9 * 8.5) / 41.4
    bm = 25 / (12 * draft)
    assert checks["gm"].value == pytest.approx(draft / 2 + bm - kg)
    lever = wall_sided(draft / 2 + bm - kg, bm, checks["crowd_heel"].value)
    assert lever == pytest.approx(0.9 * 1.75 / 41.4)
