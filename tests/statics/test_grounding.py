"""The position aground, against closed forms."""

import math

import pytest
from scipy.optimize import brentq

import hydromesh as hm
from tests.builders import block

BOX = block((0, 12), (-2.5, 2.5), (0, 1.5), name="box")


def aground(depth, hull=(BOX,), mass=40.5, cog=(6, 0, 1.5), **tables):
    design = hm.make_design({"hull": list(hull), "mass": [{"mass": mass, "at": cog}], **tables})
    return hm.float_position(design, depth=depth)


def test_derrett_a_ship_of_50_tonnes_to_the_centimetre():
    found = aground(4.76, [block((0, 200), (-12.5, 12.5), (0, 10))], 25000, (100, 0, 6))
    assert (found.ground_reaction_t, found.tilt_deg) == pytest.approx((1200, 0), abs=1e-5)


@pytest.mark.parametrize("depth", [0.3, 0])
def test_a_listed_box_settles_flat(depth):
    found = aground(depth, cog=(5.7, 0.1, 1.5))
    assert (found.ground_reaction_t, found.tilt_deg) == pytest.approx(
        (40.5 - 60 * depth, 0), abs=1e-6
    )
    x = (40.5 * 5.7 - 60 * depth * 6) / found.ground_reaction_t
    assert (found.ground_reaction_at_m[0], found.falls_over) == (pytest.approx(x), False)


def test_on_its_stern_edge():
    def wedge(trim):
        """The wet volume, and the moment about the edge, with the stern down."""
        aft, slope = 0.775 / math.cos(trim), math.tan(trim)
        fore = aft - 12 * slope
        volume, x = 30 * (aft + fore), 4 * (aft + 2 * fore) / (aft + fore)
        z = (aft**2 + aft * fore + fore**2) / (3 * (aft + fore))
        return volume, volume * (x - z * slope) - 40.5 * (5.4 - 1.5 * slope)

    trim = brentq(lambda it: wedge(it)[1], 0, 0.05)
    found = aground(0.775, cog=(5.4, 0, 1.5))
    assert found.trim_deg == pytest.approx(-math.degrees(trim), abs=1e-4)
    assert found.ground_reaction_t == pytest.approx(40.5 - wedge(trim)[0], abs=1e-4)


@pytest.mark.parametrize("y", [0, 0.02])
def test_on_a_skeg_it_stands_and_then_falls_onto_its_bilge(y):
    hull = [BOX, block((0, 12), (-0.005, 0.005), (-0.4, 0), name="skeg")]
    standing, fallen = (aground(depth, hull, cog=(6, y, 1.5)) for depth in (1.05, 0.2))
    assert (standing.aground_on, standing.falls_over) == (("skeg",), False)
    assert standing.ground_reaction_t == pytest.approx(40.5 - 0.048 - 60 * 0.65, abs=0.02)
    assert abs(fallen.heel_deg) == pytest.approx(math.degrees(math.atan(0.4 / 2.495)))
    assert (fallen.aground_on, fallen.falls_over) == (("box", "skeg"), True)


def test_the_deeper_of_two_floats_touches_alone():
    hull = [
        block((0, 12), (y - 0.5, y + 0.5), (z, 1.2), name=str(y)) for y, z in ((-2, -0.2), (2, 0))
    ]
    assert aground(0.65, hull, 14.4, (6, -1 / 3, 1)).aground_on == ("-2",)
    both = aground(0.1, hull, 14.4, (6, -1 / 3, 1))
    assert (both.aground_on, both.falls_over) == (("-2", "2"), False)
    assert both.heel_deg == pytest.approx(-math.degrees(math.atan(0.2 / 4)))


def test_a_slack_tank_weighs_aground():
    found = aground(0.5, tank=[block((1, 3), (-1, 1), (0, 1), fill=0.5)])
    assert found.ground_reaction_t == pytest.approx(42.5 - 30)
    assert found.ground_reaction_at_m[0] == pytest.approx((10.5 * 6 + 2 * 2) / 12.5)


def test_a_lone_tube_rolls_over_when_it_dries():
    tube = {"cylinder": {"start": [0, 0, 1], "end": [10, 0, 1], "diameter": 2}}
    assert not aground(0.1, [tube], 10, (5, 0, 0.8)).falls_over
    keel = block((0, 10), (-0.6, 0.6), (0.5, 1.2))
    wings = block((0, 10), (-2, 2), (0.5, 1.2))
    assert aground(0.1, [tube, keel, wings], 12, (5, 0, 1.6)).falls_over


@pytest.mark.parametrize(("half", "may_fall"), [(0.05, True), (0.5, False)])
def test_dried_out_on_a_narrow_keel_it_may_fall(half, may_fall):
    """With G 1.8 m up, it tips at 1.6° on the one keel and at 15.5° on the other."""
    found = aground(0, [BOX, block((0, 12), (-half, half), (-0.3, 0.1))])
    assert found.tilt_deg == pytest.approx(0, abs=1e-6)
    assert ("may_fall_over" in [it.id for it in found.warnings]) == may_fall
