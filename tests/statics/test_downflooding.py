"""Footings and decks under water, on a caisson of 14 × 6 × 2.2 m."""

import pytest

import hydromesh as hm
from tests.builders import block


def caisson(footing, overhang=0.3, draft=1.3, **tables):
    slab = block((-overhang, 14 + overhang), (-3 - overhang, 3 + overhang), (0, footing))
    mass = 84 * draft + ((14 + 2 * overhang) * (6 + 2 * overhang) - 84) * min(footing, draft)
    hull = [block((0, 14), (-3, 3), (0, 2.2)), slab]
    return hm.make_design({"hull": hull, "mass": [{"mass": mass, "at": [7, 0, 1]}], **tables})


@pytest.mark.parametrize(
    ("footing", "overhang", "freeboard", "is_doubted"),
    [
        (0.3, 0.3, 0.9, False),
        (0.64, 1, 0.9, False),
        (0.66, 0.3, 0.9, True),
        (0.3, 2.5, 0.9, True),
        (0.97, 0.3, 0.9, True),
        (0.98, 0.3, -0.32, False),
        (1.4, 0.3, 0.1, False),
    ],
)
def test_either_side_of_each_threshold(footing, overhang, freeboard, is_doubted):
    position = hm.float_position(caisson(footing, overhang))
    assert position.freeboard_m == pytest.approx(freeboard)
    assert any(it.blocking for it in position.warnings) is is_doubted


def test_what_is_deck_in_one_condition_is_deck_in_all():
    conditions = [{"name": "heavy"}, {"name": "light", "factors": {"cargo": 0}}]
    design = caisson(0.6, draft=0.5, condition=conditions[:1])
    masses = [{"mass": design.loading().mass, "at": [7, 0, 1]}]
    masses.append({"mass": 80, "at": [7, 0, 1], "group": "cargo"})
    hull = [block((0, 14), (-3, 3), (0, 2.2)), block((-0.3, 14.3), (-3.3, 3.3), (0, 0.6))]
    design = hm.make_design({"hull": hull, "mass": masses, "condition": conditions})
    assert hm.float_position(design, condition="heavy").freeboard_m < 0
