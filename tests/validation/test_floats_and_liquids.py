"""Several floats, tubes, free surfaces and flooding, against their closed forms."""

import math

import numpy as np
import pytest

import hydromesh as hm
from hydromesh.geometry.mesh.primitives import box, cylinder
from tests.builders import barge, box_hull, hull_of
from tests.validation.sections import wall_sided

TANK = {"name": "water", "box": {"x": [4, 8], "y": [-1.5, 1.5], "z": [0.1, 1.1]}, "density": 850}


def exactly(value):
    return pytest.approx(value, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("offsets", [(-2, 2), (-2, 0, 2), (-3, 0.5, 2)])
def test_parallel_axes(offsets):
    hull = hull_of(*(box([0, 12], [y - 0.6, y + 0.6], [0, 1]) for y in offsets))
    inertia = sum(12 * 1.2**3 / 12 + 14.4 * (y - np.mean(offsets)) ** 2 for y in offsets)
    (row,) = hm.hydrostatics(hull, draft=0.4).rows
    assert row.bmt_m == exactly(inertia / (len(offsets) * 14.4 * 0.4))


def test_each_of_three_floats_carries_its_own_draft():
    hull = hull_of(*(box([0, 12], [y - 0.6, y + 0.6], [0, 1]) for y in (-2, 0, 2)))
    rest = hm.float_position(hull, mass=17.28, cog=(6, -0.3, 1.6))
    drafts = 0.4 + math.tan(math.radians(rest.heel_deg)) * np.array([2, 0, -2])
    assert [part.buoyancy_t for part in rest.parts] == exactly(14.4 * drafts)
    assert [part.reserve_t for part in rest.parts] == exactly(14.4 * (1 - drafts))
    assert [part.immersion for part in rest.parts] == exactly(drafts)


@pytest.mark.parametrize("draft", [0.15, 0.5, 0.83])
def test_circular_segment(draft):
    """A tube is a prism of 192 sides with the circle's area; 0.02% is what is promised."""
    hull = hull_of(*(cylinder([0, y, 0.5], [12, y, 0.5], 1) for y in (-2, 0, 2)))
    angle = 2 * math.acos(1 - draft / 0.5)
    area, chord = (angle - math.sin(angle)) / 8, math.sin(angle / 2)
    (row,) = hm.hydrostatics(hull, draft=draft).rows
    assert row.volume_m3 == pytest.approx(36 * area, rel=2e-5)
    assert row.kb_m == pytest.approx(0.5 - chord**3 / (12 * area), rel=2e-5)
    assert row.bmt_m == pytest.approx((chord**3 / 4 + 8 * chord) / (3 * area), rel=2e-4)


def test_free_surface_lowers_gm_and_the_wall_sided_lever():
    design = barge(tank=[{**TANK, "fill": 0.5}])
    mass = 40.5 + 0.85 * 6
    draft, kg = mass / 60, (40.5 * 1.8 + 0.85 * 6 * 0.35) / mass
    loss, loss_l = 0.85 * 4 * 3**3 / 12 / mass, 0.85 * 3 * 4**3 / 12 / mass
    bm = 25 / (12 * draft) - loss
    rest = hm.float_position(design)
    assert rest.gmt_m == exactly(draft / 2 + bm - kg)
    assert rest.gml_m == exactly(draft / 2 + 12 / draft - loss_l - kg)
    heels = [3, 10, 16]
    expected = [wall_sided(draft / 2 + bm - kg, bm, heel) for heel in heels]
    assert hm.gz_curve(design, heel=heels).gz == exactly(expected)


def test_a_full_tank_is_a_solid_mass():
    mass = 40.5 + 10.2
    solid = hm.gz_curve(box_hull(), mass=mass, cog=(6, 0, (40.5 * 1.8 + 10.2 * 0.6) / mass))
    assert hm.gz_curve(barge(tank=[{**TANK, "fill": 1}])).gz == exactly(solid.gz)


def test_sounding_table_of_a_box():
    rows = hm.soundings(barge(tank=[{**TANK, "fill": 0.5}]), fill=[0, 0.25, 1]).rows
    assert [row.sounding_m for row in rows] == exactly([0, 0.25, 1])
    assert [row.mass_t for row in rows] == exactly([0, 2.55, 10.2])
    assert [row.centre_m[2] for row in rows[1:]] == exactly([0.225, 0.6])
    assert [row.free_surface_moment_tm for row in rows] == exactly([0, 0.85 * 9, 0])


@pytest.mark.parametrize("permeability", [1, 0.6])
def test_lost_buoyancy_against_added_weight(permeability):
    """The flood water, taken aboard as a slack tank, gives the same position and moments."""
    room = {"x": [9, 12], "y": [-2, -1], "z": [0, 1.5]}
    holed = barge(compartment=[{"name": "room", "box": room, "permeability": permeability}])
    lost = hm.float_position(holed, flood=["room"])
    up, level = lost.waterline.up, lost.waterline.level
    depth = (level - 10.5 * up[0] + 1.5 * up[1]) / up[2]
    tank = {"name": "sea", "box": room, "density": 1000 * permeability, "fill": depth / 1.5}
    added = hm.float_position(barge(tank=[tank]))
    assert lost.heel_deg > 1
    for key in ("heel_deg", "trim_deg", "draft_m"):
        assert getattr(added, key) == pytest.approx(getattr(lost, key), abs=1e-7)
