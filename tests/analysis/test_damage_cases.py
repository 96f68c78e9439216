"""Where the water goes, against the drafts of boxes."""

import math

import pytest

import hydromesh as hm
from hydromesh.analysis.damage_cases import holed_spaces
from tests.builders import barge, block

ACROSS = (-3, 3)
OPEN_HULL = [
    block((0, 12), (-2.5, 2.5), (0, 0.1)),
    *(block((0, 12), y, (0, 1.5)) for y in ((-2.5, -2.4), (2.4, 2.5))),
    *(block(x, (-2.5, 2.5), (0, 1.5)) for x in ((0, 0.1), (11.9, 12))),
]


def holds(top, count=3):
    repeat = {"count": [count, 1], "step": [12 / count, 0]}
    return [block((0, 12 / count), ACROSS, (0, top), name="hold", repeat=repeat)]


def case_of(design, name):
    return next(it for it in hm.check(design).conditions[0].damage if it.name == name)


@pytest.mark.parametrize("bottom", [1.5, 1.499, 1.2])
def test_a_deck_tank_that_reaches_into_a_compartment_may_stay_whole(bottom):
    tank = block((5, 7), (-1, 1), (bottom, bottom + 1), name="tank", fill=1)
    design = barge(cog=(6, 0, 1), compartment=holds(1.5), tank=[tank], damage={})
    assert case_of(design, "hold.2").draft_m == pytest.approx(44.5 / 40)
    assert hm.float_position(design, flood=["hold.2"]).mass_t == pytest.approx(44.5)


def test_an_empty_tank_in_a_compartment_may_be_holed():
    tank = block((5, 7), (-1, 1), (0, 1), fill=0)
    design = barge(cog=(6, 0, 1), compartment=holds(1.5), tank=[tank], damage={})
    assert case_of(design, "hold.2").draft_m == pytest.approx(40.5 / 40)


@pytest.mark.parametrize(("top", "outcome"), [(1.02, "afloat"), (1.0, "lost")])
def test_water_runs_over_a_bulkhead_below_the_damaged_waterline(top, outcome):
    """With the middle hold open it floats at 40.5 / 40 m."""
    design = barge(cog=(6, 0, 1), hull=OPEN_HULL, compartment=holds(top), damage={})
    case = case_of(design, "hold.2")
    assert (case.outcome == "afloat") is (outcome == "afloat")
    assert ("over a bulkhead" in case.reason) is (outcome == "lost")
    if outcome == "lost":
        with pytest.raises(hm.NotAfloatError):
            hm.float_position(design, flood=["hold.2"])


def test_water_gets_in_through_an_opening_that_ends_under_water():
    spaces = [block((5, 7), ACROSS, (0, 2), name="middle")]
    spaces += [block(x, ACROSS, (0, 2), name=f"wing {x[0]}") for x in ((4, 5), (7, 8))]
    vents = [{"at": [x, 2.5, 0.8]} for x in (4.5, 7.5)]
    design = barge(cog=(6, 0, 1), compartment=spaces, opening=vents, damage={})
    case = case_of(design, "middle")
    assert (case.spread, case.passed) == (("wing 4", "wing 7"), False)
    assert case.draft_m == pytest.approx(40.5 / 40)


def test_floats_that_lie_askew_have_the_same_neighbours():
    cos, sin = math.cos(0.5), math.sin(0.5)
    ends = [[[x * cos - y * sin, x * sin + y * cos, 0] for x in (0, 12)] for y in range(0, 8, 2)]
    hull = [{"cylinder": {"start": a, "end": b, "diameter": 1}} for a, b in ends]
    pairs = holed_spaces(hm.make_design({"hull": hull, "damage": {"pairs": True}}))[4:]
    assert pairs == [(f"hull {i}", f"hull {i + 1}") for i in (1, 2, 3)]


def test_staggered_floats_are_paired_with_the_nearest():
    hull = [block((x, x + 2), (y, y + 2), (0, 1)) for x, y in ((0, 0), (0, 12), (3, 6), (0, -12))]
    pairs = holed_spaces(hm.make_design({"hull": hull, "damage": {"pairs": True}}))[4:]
    assert {("hull 1", "hull 3"), ("hull 2", "hull 3")} <= set(pairs)
