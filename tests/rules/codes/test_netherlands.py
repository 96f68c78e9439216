"""Each Dutch check either side of its limit, by hand arithmetic on a box."""

import math

import pytest

import hydromesh as hm
from tests.rules.prisms import Prism, checks_of, either_side
from tests.validation.sections import wall_sided

UPRIGHT = Prism(3, 1.5, 1.2)


def design(prism=UPRIGHT, tables=None, **keys):
    keys = {"consequence_class": "CC1", "wave_height": 0, "handover": "full load"} | keys
    rules = {"netherlands": {key: it for key, it in keys.items() if it is not None}}
    return prism.design(rules=rules, **(tables or {}))


@either_side
@pytest.mark.parametrize(("level", "least"), [("CC1", 0.25), ("CC2", 0.6)])
def test_gm(shift, passes, level, least):
    prism = Prism(3, 1.5, 0.75 + 25 / 18 - least + shift)
    found = checks_of(design(prism, consequence_class=level))["netherlands_gm"]
    assert (found.value, found.limit) == pytest.approx((least - shift, least))
    assert found.passed is passes


@either_side
@pytest.mark.parametrize(("name", "most"), [("tilt", 5), ("handover_tilt", 0.5)])
def test_tilt(shift, passes, name, most):
    heel = most + shift
    offset = wall_sided(UPRIGHT.gm, 25 / 18, heel) / math.cos(math.radians(heel))
    found = checks_of(design(Prism(3, 1.5, 1.2, offset)))[f"netherlands_{name}"]
    assert (found.value, found.limit, found.toward_deg) == pytest.approx((heel, most, 90))
    assert found.passed is passes


@either_side
@pytest.mark.parametrize(
    ("level", "hollow", "waves", "least"),
    [
        ("CC1", True, 0, 0),
        ("CC1", True, 0.2, 0),
        ("CC1", True, 0.4, 0.15),
        ("CC2", False, 0, 0),
        ("CC2", True, 0, 0.15),
        ("CC2", True, 0.8, 0.75),
    ],
)
def test_clearance(shift, passes, level, hollow, waves, least):
    tables = {"opening": [{"at": [3, 2.5, 1.5 + least - shift]}]}
    keys = {"consequence_class": level, "hollow": hollow, "wave_height": waves}
    found = checks_of(design(tables=tables, **keys))["netherlands_clearance"]
    assert (found.value, found.limit) == pytest.approx((least - shift, least))
    assert found.passed is passes


def test_with_no_opening_the_deck_edge_is_not_watertight():
    assert checks_of(design())["netherlands_clearance"].value == pytest.approx(1.5)


@pytest.mark.parametrize(("count", "passes"), [(0, False), (1, False), (2, True)])
def test_a_hollow_cc2_float_has_two_compartments(count, passes):
    boxes = [{"x": [15 * i, 15 * i + 15], "y": [-3, 3], "z": [0, 3]} for i in range(count)]
    tables = {"compartment": [{"box": it} for it in boxes]}
    verdict = hm.check(design(tables=tables, consequence_class="CC2"))
    assert verdict.passed is passes
    assert (verdict.governing.id == "netherlands_compartments") is not passes


def test_only_the_handover_condition_must_be_level():
    tables = {"condition": [{"name": "new"}, {"name": "lived in"}]}
    verdict = hm.check(design(Prism(3, 1.5, 1.2, 0.03), tables, handover="new"))
    assert [it.passed for it in verdict.conditions] == [False, True]


@pytest.mark.parametrize("key", ["wave_height", "handover"])
def test_it_cannot_pass_without_its_inputs(key):
    verdict = hm.check(design(**{key: None}))
    assert verdict.verdict == "incomplete"
    assert any(key in it.reason and it.required for it in verdict.not_assessed)


@either_side
def test_scope(shift, passes):
    assert (not hm.check(design(highest_floor=7.5 + shift)).out_of_scope) is passes


def test_it_says_that_the_wind_is_not_applied():
    verdict = hm.check(design(tables={"wind": {"model": "dbn", "region": 1}}))
    assert "netherlands_heeling_loads" in [it.id for it in verdict.not_assessed]
