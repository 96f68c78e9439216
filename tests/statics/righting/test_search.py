"""Roots and peaks between the nodes of a curve."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

from hydromesh.geometry.mesh.primitives import cylinder
from hydromesh.statics.righting.curve_tracing import from_upright
from hydromesh.statics.righting.landmarks import balance_angle, greatest_gz, immersion_angle
from hydromesh.statics.righting.search import first_reached, heel_range
from hydromesh.statics.solver.loaded_hull import LoadedHull, loaded_hull
from hydromesh.statics.solver.loading import Loading
from hydromesh.statics.solver.pose import STARBOARD
from tests.builders import box_hull, hull_of
from tests.validation.sections import box_gz


def whole_curve(hull, mass, cog):
    levers = from_upright(loaded_hull(hull, [Loading(mass, cog)]), STARBOARD, 0, 1.2).refined()
    return heel_range(levers, 0, 0, 1.2)


def section_gz(heel):
    return box_gz(5, 1.5, 0.675, 1.8, math.degrees(heel))


@pytest.fixture
def barge():
    return whole_curve(box_hull(), 40.5, (6, 0, 1.8))


@pytest.mark.parametrize("lever", [0.01, 0.3, 0.5, 0.55])
def test_a_balance_agrees_with_the_plane_section(barge, lever):
    expected = brentq(lambda it: section_gz(it) - lever, 0, 0.35, xtol=1e-14)
    assert balance_angle(barge, lever) == pytest.approx([expected], abs=1e-9)


def test_the_peak_agrees_with_the_plane_section(barge):
    best = minimize_scalar(lambda it: -section_gz(it), (0.2, 0.35, 0.6), tol=1e-10)
    peak = greatest_gz(barge)
    assert peak.gz == pytest.approx([-best.fun], abs=1e-9)
    assert peak.heel == pytest.approx([best.x], abs=1e-6)


def test_a_pose_that_was_found_is_not_solved_again(barge, monkeypatch):
    heel = balance_angle(barge, 0.3)
    monkeypatch.delattr(LoadedHull, "residuals")
    assert barge.levers.at(0, heel).gz == pytest.approx([0.3], abs=1e-9)


@pytest.mark.parametrize(
    "measure",
    [
        lambda past: np.where(past < 0, -1.0, 1.0),
        lambda past: np.where(past < 0, past - 0.01, past + 1e-7),
        lambda past: np.where(past < 0, 1e-3 * past, 50 * past),
        np.cbrt,
    ],
    ids=["a step", "a jump", "a kink", "an upright tangent"],
)
def test_a_measure_that_is_not_smooth(barge, measure):
    found = first_reached(barge, lambda poses, _: measure(poses.heel - 0.4321))
    assert found == pytest.approx([0.4321], abs=1e-7)


def test_a_point_that_dips_and_rises_again_between_two_nodes_floods():
    # A tube turns about its axis, which stays half a radius above the water.
    tube = hull_of(cylinder([0, 0, 0], [20, 0, 0], 2, sides=720))
    share = (math.pi / 3 - math.sqrt(3) / 4) / math.pi
    within = whole_curve(tube, share * tube.volume, (10, 0, -0.3))
    lowest, half_width = math.radians(31.25), math.radians(1)
    point = np.array([[0, -math.sin(lowest), -math.cos(lowest)]]) * 0.5 / math.cos(half_width)
    assert (within.nodes.clearance(point) > 0).all()
    assert immersion_angle(within, point) == pytest.approx([lowest - half_width], abs=1e-3)
