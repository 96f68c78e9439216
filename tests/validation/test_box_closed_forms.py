"""The box, upright and heeled. Its mesh is exact, so only rounding is allowed for: 1e-9."""

import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

import hydromesh as hm
from hydromesh.geometry.clipping.submerged_integrals import MOMENT, VOLUME, submerged_integrals
from hydromesh.statics.solver.pose import STARBOARD, frames
from tests.builders import box_hull
from tests.validation.sections import box_gz, lever, wall_sided, wall_sided_area

L, B, D = 12, 5, 1.5
HULL = box_hull(L, B, D)


def exactly(value):
    return pytest.approx(value, rel=1e-9, abs=1e-9)


def curve(draft, kg, heel, **options):
    return hm.gz_curve(HULL, mass=L * B * draft, cog=(L / 2, 0, kg), heel=heel, **options)


@pytest.mark.parametrize("d", [0.01, 0.675, 1.5])
def test_particulars(d):
    (row,) = hm.hydrostatics(HULL, draft=d, water="sea").rows
    assert (row.volume_m3, row.displacement_t) == exactly((L * B * d, 1.025 * L * B * d))
    assert (row.lcb_m, row.tcb_m, row.kb_m, row.lcf_m) == exactly((L / 2, 0, d / 2, L / 2))
    assert (row.bmt_m, row.bml_m) == exactly((B**2 / (12 * d), L**2 / (12 * d)))
    assert (row.kmt_m, row.kml_m) == exactly((d / 2 + B**2 / (12 * d), d / 2 + L**2 / (12 * d)))
    assert (row.waterplane_area_m2, row.wetted_area_m2) == exactly((L * B, L * B + 2 * (L + B) * d))
    assert (row.tpc_t_cm, row.mtc_tm_cm) == exactly((1.025 * L * B / 100, 1.025 * B * L**2 / 1200))
    coefficients = [value for key, value in row.to_dict().items() if key.endswith("coefficient")]
    assert coefficients == exactly([1, 1, 1, 1])


def test_both_metacentric_heights():
    rest = hm.float_position(HULL, mass=40.5, cog=(6, 0, 1.8))
    assert rest.gmt_m == exactly(0.3375 + B**2 / 8.1 - 1.8)
    assert rest.gml_m == exactly(0.3375 + L**2 / 8.1 - 1.8)


def test_wall_sided_formula_and_its_area():
    bm = B**2 / 8.1
    gm, heels = 0.3375 + bm - 1.8, [-15, -4, 0, 1, 7.3, 15]
    found = curve(0.675, 1.8, heels)
    assert found.gz == exactly([wall_sided(gm, bm, it) for it in heels])
    assert found.area == exactly([wall_sided_area(gm, bm, it) for it in heels])


def both_sides(d, t):
    return B**2 * t / (12 * d), d / 2 + B**2 * t**2 / (24 * d)


def side_and_bottom(d, t):
    base = math.sqrt(2 * B * d / t)
    return B / 2 - base / 3, base * t / 3


def side_and_deck(d, t):
    dry, base = B * (D - d), math.sqrt(2 * B * (D - d) / t)
    return dry * (B / 2 - base / 3) / (B * d), (B * D * D / 2 - dry * (D - base * t / 3)) / (B * d)


def deck_and_bottom(d, t):
    width = B * d / D
    return B / 2 - width / 2 - D**2 / (24 * width * t**2), D / 2 - D**2 / (12 * width * t)


@pytest.mark.parametrize(
    ("centroid", "draft", "heel"),
    [
        (both_sides, 0.675, 12),
        (side_and_bottom, 0.3, 20),
        (side_and_deck, 1.2, 20),
        (deck_and_bottom, 0.675, 50),
    ],
)
def test_the_four_waterlines_of_a_rectangular_section(centroid, draft, heel):
    y_b, z_b = centroid(draft, math.tan(math.radians(heel)))
    assert curve(draft, 1.0, [heel]).gz == exactly([lever(y_b, z_b, 1.0, heel)])


@pytest.mark.parametrize("draft", [0.0015, 0.3, 0.75, 1.4985])
def test_the_whole_turn_against_a_plane_section(draft):
    heels = np.arange(-180, 181, 7.5)
    expected = [box_gz(B, D, draft, 0.6, it) for it in heels]
    assert curve(draft, 0.6, heels).gz == exactly(expected)


@pytest.mark.parametrize("heel", [10, 30, 60, 85])
def test_cross_curves_by_equal_volumes_and_by_rotation_about_a_fixed_axis(heel):
    """Waterlines through fixed points each give a displacement and a lever, with no search."""
    axes = frames(STARBOARD, np.radians([heel] * 5), np.zeros(5))
    pivots = np.array([(0, 0, z - D / 2) for z in (0.1, 0.4, 0.75, 1.1, 1.4)])
    sums = submerged_integrals(HULL.bvh, np.zeros(5, dtype=int), axes, pivots @ axes[0, 2])
    by_rotation = axes[0, 1] @ (0, 0, -D / 2) - sums[MOMENT][1] / sums[VOLUME]
    by_equal_volumes = hm.cross_curves(HULL, mass=sums[VOLUME], heel=[heel]).kn[:, 0]
    assert by_equal_volumes == exactly(by_rotation)
    assert by_equal_volumes == exactly([box_gz(B, D, v / (L * B), 0, heel) for v in sums[VOLUME]])


def test_landmarks_do_not_depend_on_the_grid():
    def gz(heel):
        return box_gz(B, D, 0.675, 1.8, heel)

    marks = curve(0.675, 1.8, [0, 77]).landmarks
    peak = minimize_scalar(lambda it: -gz(it), bounds=(10, 40), options={"xatol": 1e-9})
    vanishing = brentq(gz, 40, 60, xtol=1e-13)
    # The bilge has lifted by then, so the wet section is a triangle as high as the side.
    deck_edge = math.degrees(math.atan(D**2 / (2 * B * 0.675)))
    kinks = [math.degrees(math.atan(0.27)), deck_edge]
    assert (marks.deck_edge_deg, marks.flooding_deg) == exactly((deck_edge, deck_edge))
    assert (marks.gz_max_m, marks.vanishing_deg) == exactly((-peak.fun, vanishing))
    assert marks.gz_max_deg == pytest.approx(peak.x, abs=1e-4)
    assert marks.area_m_rad == exactly(math.radians(quad(gz, 0, vanishing, points=kinks)[0]))


def test_angle_of_loll():
    bm = B**2 / 8.1
    rest = hm.float_position(HULL, mass=40.5, cog=(6, 0, 0.3375 + bm + 0.03))
    assert rest.loll
    assert rest.heel_deg == pytest.approx(math.degrees(math.atan(math.sqrt(0.06 / bm))), abs=1e-5)
    assert rest.trim_deg == exactly(0)
