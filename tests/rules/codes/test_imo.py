"""Each IMO check either side of its limit, against a section worked in two dimensions."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

import hydromesh as hm
from hydromesh.rules.codes.imo.formulas import Roll
from tests.rules.prisms import Prism, checks_of, either_side
from tests.validation.sections import wall_sided

GENERAL = {"imo": {"weather": False}}


def general(prism, **tables):
    return checks_of(prism.design(rules=GENERAL, **tables))


def in_wind(prism, area, **tables):
    """The windage has its centre 3 m above the water. The design's own pressure must not count."""
    wind = {"model": "pressure", "pressure": 77, "area": area, "height": 3}
    return checks_of(prism.design(rules={"imo": {"sharp_bilges": True}}, wind=wind, **tables))


def wind_lever(prism, area):
    return 0.504 * area * (3 + prism.draft / 2) / prism.weight


@either_side
@pytest.mark.parametrize(
    ("name", "depth", "draft", "limit", "measure"),
    [
        ("imo_area_0_30", 3, 1.5, 0.055, lambda it: it.area(0, 30)),
        ("imo_area_0_40", 3, 1.5, 0.090, lambda it: it.area(0, 40)),
        ("imo_area_30_40", 2.2, 1.5, 0.030, lambda it: it.area(30, 40)),
        ("imo_gz_30", 2.2, 1.5, 0.20, lambda it: it.gz(it.peak(30))),
        ("imo_gz_max_angle", 1.5, 0.675, 25, lambda it: it.peak()),
        ("imo_gm", 3, 1.5, 0.15, lambda it: it.gm),
    ],
)
def test_general_criteria(shift, passes, name, depth, draft, limit, measure):
    kg = brentq(lambda it: measure(Prism(depth, draft, it)) - limit, 0.8, 2.1, xtol=1e-5)
    prism = Prism(depth, draft, kg + shift)
    found = general(prism)[name]
    assert (found.value, found.limit) == pytest.approx((measure(prism), limit), rel=2e-5)
    assert found.passed is passes
    assert found.source
    assert found.working


def test_an_opening_ends_the_areas_on_its_own_side():
    prism = Prism(4, 2, 1.6)
    found = general(prism, opening=[prism.door(35, side=1)])
    assert found["imo_area_0_40"].value == pytest.approx(prism.area(0, 35))
    assert found["imo_area_30_40"].value == pytest.approx(prism.area(30, 35))
    assert found["imo_gz_30"].value == pytest.approx(prism.gz(35))
    assert found["imo_area_0_40"].toward_deg == 270


def test_the_deck_edge_does_not_flood_and_a_note_says_so():
    verdict = hm.check(Prism(1.5, 0.675, 1.2).design(rules=GENERAL))
    assert verdict.conditions[0].checks[0].details["flooding_angle_deg"] is None
    assert any("watertight at any heel" in note for note in verdict.notes)
    assert "imo_weather" in [it.id for it in verdict.not_assessed]


def test_a_curve_that_vanishes_before_30_degrees_counts_that_far():
    prism = Prism(1, 0.7, 2.2)
    found, vanishing = general(prism), prism.heel(0, 10, 30)
    assert found["imo_area_0_30"].value == pytest.approx(prism.area(0, vanishing), rel=1e-5)
    assert (found["imo_area_30_40"].value, found["imo_gz_30"].value) == (0, None)
    assert not found["imo_gz_30"].passed
    assert "Stability is lost" in found["imo_gz_30"].remark


def test_a_list_counts_against_the_area_and_does_not_raise_gm():
    prism = Prism(3, 1.5, 1.9, shift=0.06)
    found = general(prism)
    assert found["imo_area_0_30"].value == pytest.approx(prism.area(0, 30), rel=1e-5)
    assert found["imo_gm"].value == pytest.approx(prism.gm)


def test_a_hull_that_lolls_fails():
    prism = Prism(3, 1.5, 2.2)
    found = in_wind(prism, 10)
    assert found["imo_gm"].value == pytest.approx(prism.gm)
    assert not any(found[it].passed for it in ("imo_gm", "imo_area_0_30", "imo_weather"))


@either_side
@pytest.mark.parametrize(("depth", "limit"), [(3, 16), (2, 0.8 * math.degrees(math.atan(0.2)))])
def test_steady_wind(shift, passes, depth, limit):
    prism = Prism(depth, 1.5, 1.5)
    lever = wall_sided(prism.gm, 25 / 18, limit + shift)
    found = in_wind(prism, lever / wind_lever(prism, 1))["imo_wind_heel"]
    assert (found.value, found.limit) == pytest.approx((limit + shift, limit))
    assert found.details["heeling_lever_m"] == pytest.approx(lever)
    assert found.passed is passes


def weather_areas(prism, area, end):
    """For a draft of 2 m: B/d = 2.5, so X1 = 0.98; X2 = 1 and k = 0.7."""
    period = 2 * (0.373 + 0.023 * 2.5 - 0.043 * 0.3) * 5 / math.sqrt(prism.gm)
    s = np.interp(period, (6, 7, 8), (0.1, 0.098, 0.093))
    roll = 109 * 0.7 * 0.98 * math.sqrt((0.73 + 0.6 * (prism.kg - 2) / 2) * s)
    lever, peak = wind_lever(prism, area), prism.peak()
    start, balance = prism.heel(lever, 0, peak) - roll, prism.heel(1.5 * lever, 0, peak)
    if prism.gz(end) < 1.5 * lever:
        end = prism.heel(1.5 * lever, peak, end)
    below = 1.5 * lever * math.radians(balance - start) - prism.area(start, balance)
    return below, prism.area(balance, end) - 1.5 * lever * math.radians(end - balance)


@either_side
@pytest.mark.parametrize(
    ("depth", "end", "most"),
    [(4, 30, 200), (3, 50, 250), (2.6, 50, 110)],
    ids=["flooding", "50 degrees", "second crossing"],
)
def test_weather(shift, passes, depth, end, most):
    prism = Prism(depth, 2, 1.6 if depth == 4 else 1.55)
    area = brentq(lambda it: np.subtract(*weather_areas(prism, it, end)), 1, most, xtol=1e-3)
    area *= 1 + shift
    doors = {"opening": [prism.door(end)]} if end < 50 else {}
    found = in_wind(prism, area, **doors)["imo_weather"]
    areas = found.details["area_a_m_rad"], found.details["area_b_m_rad"]
    assert areas == pytest.approx(weather_areas(prism, area, end), rel=1e-4)
    assert (found.details["limit_angle_deg"] < end - 1e-6) is (depth == 2.6)
    assert found.passed is passes


def test_windage_comes_from_the_geometry_without_a_wind_table():
    house = {"box": {"x": [5, 25], "y": [-2, 2], "z": [3, 6]}}
    prism = Prism(3, 1.5, 1.5)
    found = checks_of(prism.design(rules={"imo": {}}, superstructure=[house]))["imo_wind_heel"]
    moment = 0.504 * (45 * (0.75 + 0.75) + 60 * (3 + 0.75))
    assert found.details["heeling_lever_m"] == pytest.approx(moment / prism.weight)


def test_a_wind_that_capsizes_it_fails():
    found = in_wind(Prism(3, 1.5, 1.5), 5000)
    assert (found["imo_wind_heel"].value, found["imo_weather"].value) == (None, None)


def test_a_roll_past_the_loss_of_stability_fails():
    found = in_wind(Prism(1, 0.7, 2.2), 1)["imo_weather"]
    assert found.value is None
    assert "windward" in found.remark


def test_the_roll_between_the_rows_of_each_table():
    roll = Roll(length=100, breadth=16.5, draft=5, volume=4331.25, kg=6, gm=1, keel_area=37.125)
    period = 2 * (0.373 + 0.023 * 3.3 - 0.043) * 16.5
    s = 0.065 - 0.006 * (period - 12)
    assert roll.angle == pytest.approx(109 * 0.835 * 0.84 * 0.855 * math.sqrt(0.85 * s))


def test_a_hull_beyond_the_tables_is_told_so():
    notes = hm.check(Prism(1.5, 0.5, 1).design(rules={"imo": {}})).notes
    assert any("B/d = 10 lies beyond" in note for note in notes)
    assert not any("table of k" in note for note in notes)


def test_a_hull_drawn_along_y_is_heeled_about_its_length():
    hull = {"box": {"x": [-2.5, 2.5], "y": [0, 30], "z": [0, 3]}}
    tables = {"hull": [hull], "mass": [{"mass": 225, "at": [0, 15, 1.8]}], "rules": {"imo": {}}}
    found = checks_of(hm.make_design(tables))["imo_gm"]
    assert (found.value, found.toward_deg) == pytest.approx((Prism(3, 1.5, 1.8).gm, 0))
