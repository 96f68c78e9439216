"""The area of 46 CFR 174.015 either side of its limit, with each of its three ends."""

import math

import pytest
from scipy.optimize import brentq

from tests.rules.prisms import Prism, checks_of, either_side

MAST = [{"name": "vent", "at": [15, 0, 9]}]  # so that the deck edge does not flood


@either_side
@pytest.mark.parametrize(("service", "limit"), [("sea", 4.57), ("lakes", 3.05)])
@pytest.mark.parametrize(
    ("depth", "draft", "openings", "end"),
    [
        (1.5, 0.675, MAST, lambda it: it.peak()),
        (1.5, 0.675, [], lambda it: min(it.peak(), math.degrees(math.atan(1 / 3)))),
        (5, 2.5, MAST, lambda it: 40),
    ],
    ids=["greatest GZ", "deck edge", "40 degrees"],
)
def test_area(shift, passes, service, limit, depth, draft, openings, end):
    def area(kg):
        prism = Prism(depth, draft, kg)
        return math.degrees(prism.area(0, end(prism)))

    kg = brentq(lambda it: area(it) - limit, 1, 3, xtol=1e-5) + shift
    rules = {"us_deck_barge": {"service": service}}
    found = checks_of(Prism(depth, draft, kg).design(rules=rules, opening=openings))
    check = found["us_deck_barge_area"]
    assert (check.value, check.limit) == pytest.approx((area(kg), limit), rel=2e-5)
    assert check.passed is passes


def test_a_list_counts_against_the_area():
    prism = Prism(5, 2.5, 1.5, shift=0.05)
    found = checks_of(prism.design(rules={"us_deck_barge": {}}, opening=MAST))
    assert found["us_deck_barge_area"].value == pytest.approx(math.degrees(prism.area(0, 40)))
