"""The hull's own axes, against shapes that were turned by a known angle."""

import numpy as np
import pytest

import hydromesh as hm
from hydromesh.geometry.mesh.primitives import box, cylinder
from tests.builders import hull_of, turned, wigley

BARGE = box((0, 20), (-2.5, 2.5), (0, 2))
TUBES = [cylinder((x, y, 0), (x + 12, y, 0), 1) for x, y in ((0, -2), (3, 2))]


@pytest.mark.parametrize("angle", [0, 0.1, 10, 45, 89, 90, 135, 200])
@pytest.mark.parametrize(
    ("meshes", "size"), [([BARGE], (20, 5)), (TUBES, (15, 5))], ids=["barge", "staggered"]
)
def test_length_and_breadth_turn_with_the_hull(meshes, size, angle):
    hull = hull_of(*(turned(mesh, angle).moved((5e5, 6e6, 0)) for mesh in meshes))
    assert hull.size[:2] == pytest.approx(size, abs=2e-3)
    assert (hull.axes.forward + angle + 90) % 180 == pytest.approx(90, abs=1e-6)


@pytest.mark.parametrize("angle", [0, 30])
def test_a_pointed_hull_lies_along_its_keel_and_not_along_a_side(angle):
    axes = hull_of(turned(wigley(10, 2, 1, 0.5, 4, 4), angle)).axes
    assert (axes.forward, axes.length, axes.breadth) == pytest.approx((-angle, 10, 2))


@pytest.mark.parametrize(
    ("meshes", "form"),
    [
        ([box((0, 12.1), (0, 10), (0, 1))], "long"),
        ([box((0, 11.9), (0, 10), (0, 1))], "square"),
        ([box((0, 6), (y, y + 1), (0, 1)) for y in (0, 9)], "square"),
        ([cylinder((0, 0, 0), (0, 0, 1), 8)], "round"),
    ],
)
def test_whether_the_plan_has_a_long_axis(meshes, form):
    axes = hull_of(*meshes).axes
    assert axes.form == form
    assert abs(axes.forward) < 1


@pytest.mark.parametrize("angle", [25, 90])
def test_the_tables_are_in_the_hulls_axes_and_points_in_the_drawings(angle):
    hull = hull_of(turned(BARGE, angle))
    (row,) = hm.hydrostatics(hull, draft=1).rows
    middle = 10 * np.cos(np.radians(angle)), 10 * np.sin(np.radians(angle))
    assert (row.bmt_m, row.bml_m, row.block_coefficient) == pytest.approx((25 / 12, 400 / 12, 1))
    assert (row.lcb_m, row.tcb_m, row.lcf_m, row.tcf_m) == pytest.approx(middle * 2, abs=1e-9)
    position = hm.float_position(hull, mass=100, cog=(*middle, 1.5))
    assert position.gmt_m == pytest.approx(0.5 + 25 / 12 - 1.5)
    kn = np.sin(np.radians(10)) * (0.5 + 25 / 12 * (1 + np.tan(np.radians(10)) ** 2 / 2))
    assert hm.cross_curves(hull, mass=100, heel=10).kn[0, 0] == pytest.approx(kn)


def test_the_hand_formulas_turn_with_the_hull():
    ends = [[turned_point(x, y) for x in (0, 12)] for y in (-2, 2)]
    hull = [{"cylinder": {"start": a, "end": b, "diameter": 1}} for a, b in ends]
    design = hm.make_design({"hull": hull, "mass": [{"mass": 8, "at": turned_point(6.005, 0.002)}]})
    found = hm.crosscheck(design, heel=5)
    assert "equivalent" not in found.model
    for row in found.rows:
        assert row.formula == pytest.approx(row.geometry, rel=0.02), row.quantity


def turned_point(x, y):
    return [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y, 0.5]
