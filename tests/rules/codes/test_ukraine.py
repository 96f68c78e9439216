"""Each Ukrainian check just inside and just outside its limit, worked out by hand.

The barge is 12 × 5 × 1.5 m at a draft of 0.675 m. Its doors flood at atan(0.12), where the
wall-sided formula still holds.
"""

import math
import pickle

import pytest

import hydromesh as hm
from tests.builders import barge
from tests.validation.sections import wall_sided, wall_sided_area

BM = 25 / 8.1
GM = 0.3375 + BM - 1.8
WEIGHT = 40.5 * 9.81
DOOR = math.degrees(math.atan(0.12))
DOORS = [{"name": f"door {y}", "at": [6, y, 0.975]} for y in (-2.5, 2.5)]
THETA_R = 10 + 12**3 / 600
either_side = pytest.mark.parametrize(("factor", "passes"), [(0.999, True), (1.001, False)])


def verdict(mass=40.5, cog=(6, 0, 1.8), moment=1, offset=1, count=4, ukraine=None, **tables):
    """`moment` is the wind's, in kN·m."""
    wind = {"model": "pressure", "pressure": 10 * moment, "area": 50, "height": 2, "a1": 0, "a2": 0}
    people = {"count": count, "in_masses": True} | ({"offset": offset} if offset else {})
    rules = {"ukraine": {"area": 4, "directions": [90, 270]} if ukraine is None else ukraine}
    tables = {"wind": wind, "people": people, "rules": rules} | tables
    return hm.check(barge(mass, cog, **{key: it for key, it in tables.items() if it}))


def check(name, **options):
    return next(it for it in verdict(**options).conditions[0].checks if it.id == name)


@either_side
def test_level(factor, passes):
    shift = wall_sided(GM, BM, 0.5 * factor) / math.cos(math.radians(0.5 * factor))
    found = check("level", cog=(6, shift, 1.8))
    assert (found.value, found.toward_deg) == pytest.approx((0.5 * factor, 270))
    assert found.passed is passes


@either_side
@pytest.mark.parametrize(("area", "least"), [(2, 0.5), (3, 0.3), (4, 0.15), (5, 0.1)])
def test_freeboard(factor, passes, area, least):
    ukraine = {"area": area, "directions": [90]}
    found = check("freeboard", mass=60 * (1.5 - least / factor), cog=(6, 0, 1), ukraine=ukraine)
    assert (found.value, found.limit) == pytest.approx((least / factor, least))
    assert found.passed is passes


def test_an_opening_below_the_deck_governs_the_freeboard():
    assert check("freeboard", opening=DOORS).value == pytest.approx(0.3)


@either_side
def test_wind(factor, passes):
    limit = 12 / math.sqrt(40.5)
    found = check("wind", moment=factor * WEIGHT * wall_sided(GM, BM, DOOR) / limit, opening=DOORS)
    assert (found.value, found.limit) == pytest.approx((limit / factor, limit))
    assert found.passed is passes


@either_side
def test_wind_dynamic(factor, passes):
    limit = WEIGHT * wall_sided_area(GM, BM, DOOR) / math.radians(DOOR)
    found = check("wind_dynamic", moment=factor * limit, opening=DOORS)
    assert found.limit == pytest.approx(limit)
    assert found.passed is passes


@either_side
def test_gm(factor, passes):
    offset = factor * GM * 40.5 * math.sin(math.radians(THETA_R)) / (12 * 0.075)
    found = check("gm", offset=offset, count=12)
    assert (found.value, found.limit) == pytest.approx((GM, GM * factor))
    assert found.passed is passes


@either_side
@pytest.mark.parametrize(("limit", "openings"), [(DOOR, DOORS), (THETA_R, None)])
def test_crowd_heel(factor, passes, limit, openings):
    offset = wall_sided(GM, BM, limit * factor) * 40.5 / (12 * 0.075)
    found = check("crowd_heel", offset=offset, count=12, opening=openings)
    assert (found.value, found.limit) == pytest.approx((limit * factor, limit))
    assert found.passed is passes


def test_a_crowd_that_capsizes_it_has_no_heel_and_fails():
    found = check("crowd_heel", offset=60, count=12)
    assert (found.value, found.passed) == (None, False)


def test_the_worse_side_governs():
    found = check("wind", opening=DOORS[1:])
    assert (found.toward_deg, found.details["limit_angle_deg"]) == pytest.approx((270, DOOR))


def test_a_list_away_from_the_wind_is_no_gain():
    ukraine = {"area": 4, "directions": [90]}
    found = check("wind_dynamic", cog=(6, 0.05, 1.8), opening=DOORS, ukraine=ukraine)
    rest = hm.float_position(barge(cog=(6, 0.05, 1.8))).heel_deg

    def area(heel):
        return wall_sided_area(GM, BM, heel) + 0.05 * math.sin(math.radians(heel))

    from_equilibrium = (area(DOOR) - area(rest)) / math.radians(DOOR - rest)
    assert from_equilibrium < area(DOOR) / math.radians(DOOR)
    assert found.limit == pytest.approx(WEIGHT * from_equilibrium)


def test_a_lolling_hull_fails_on_its_upright_gm():
    found = check("gm", cog=(6, 0, 0.3375 + BM + 0.03), count=0)
    assert found.value == pytest.approx(-0.03)
    assert not found.passed


def test_the_worst_bearing_is_found_between_the_steps():
    """On a square platform GM is alike all round, and an opening dips first on its own bearing."""
    bearing = math.radians(112)
    door = {"name": "door", "at": [5 + 4 * math.cos(bearing), -4 * math.sin(bearing), 1.4]}
    square = [{"name": "hull", "box": {"x": [0, 10], "y": [-5, 5], "z": [0, 2]}}]
    options = {"mass": 122, "cog": (5, 0, 4.2), "hull": square, "ukraine": {"area": 4}}
    found = check("wind", opening=[door], **options)
    assert found.toward_deg == pytest.approx(112, abs=0.1)
    assert found.details["limit_angle_deg"] == pytest.approx(math.degrees(math.atan(0.045)), 1e-4)
    assert {at for at, _ in found.by_bearing} > set(range(0, 360, 15))


def test_the_crowd_goes_to_the_deck_edge_on_each_bearing():
    for bearing, offset in ((0, 5.5), (90, 2.5), (180, 6.5)):
        ukraine = {"area": 4, "directions": [bearing]}
        found = check("gm", cog=(6.5, 0, 1.8), offset=None, ukraine=ukraine)
        assert found.details["offset_m"] == pytest.approx(offset)


def test_wind_and_crowd_together():
    moment = WEIGHT * wall_sided(GM, BM, 5) - 9.81 * 0.3
    both = verdict(moment=moment).conditions[0].wind_and_crowd
    low = 0.825 * math.cos(math.radians(5)) - 2.5 * math.sin(math.radians(5))
    assert (both.heel_deg, both.freeboard_m, both.lowest_corner_m[1]) == pytest.approx(
        (5, low, -2.5)
    )


def test_the_governing_condition_is_named():
    masses = [
        {"name": "all", "mass": 40.5, "at": [6, 0, 1.8]},
        {"name": "snow", "group": "snow", "mass": 42, "at": [6, 0, 0.2]},
    ]
    conditions = [{"name": "summer", "factors": {"snow": 0}}, {"name": "winter"}]
    hull = [{"name": "hull", "box": {"x": [0, 12], "y": [-2.5, 2.5], "z": [0, 1.5]}}]
    data = {"format": 1, "hull": hull, "mass": masses, "condition": conditions}
    result = hm.check(hm.make_design(data | {"rules": {"ukraine": {"area": 4}}}))
    assert [it.passed for it in result.conditions] == [True, False]
    assert (result.governing.condition, result.governing.id) == ("winter", "freeboard")


@pytest.mark.parametrize(
    ("left_out", "named"), [("wind", "wind"), ("people", "gm"), ("rules", "rules")]
)
def test_what_was_not_assessed_is_not_passed(left_out, named):
    result = verdict(**{left_out: None})
    assert (result.passed, result.verdict) == (False, "incomplete")
    assert named in [it.id for it in result.not_assessed]
    assert named not in [it.id for it in result.conditions[0].checks]


def test_out_of_scope_is_said():
    assert not verdict(count=12).out_of_scope
    assert "13 people" in verdict(count=13).out_of_scope[0]


@pytest.mark.parametrize(
    ("options", "outcome"), [({"mass": 91}, "sinks"), ({"cog": (6, 0, 12)}, "capsizes")]
)
def test_a_design_that_does_not_float_fails(options, outcome):
    result = verdict(**options)
    assert (result.verdict, result.conditions[0].outcome) == ("fail", outcome)


def test_a_verdict_survives_pickling():
    result = verdict(damage={"min_freeboard": 0})
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
