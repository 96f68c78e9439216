"""Free trim, bearings, the end of a branch, and what the solver refuses."""

import math
import pickle

import numpy as np
import pytest
from scipy.integrate import simpson
from scipy.optimize import brentq

import hydromesh as hm
from hydromesh.geometry.mesh.primitives import box, cylinder
from hydromesh.statics.solver import sinkage_and_trim
from tests.builders import barge, box_hull, hull_of
from tests.statics.solver.random_cases import as_manifold, lever_by_manifold
from tests.validation.sections import box_gz, wet_polygon


def trim_stiffness(breadth, depth, draft, length, kg, heel):
    """GM against trim of a heeled box whose waterline cuts its deck and its bottom."""
    sin, cos = math.sin(math.radians(heel)), math.cos(math.radians(heel))
    level = brentq(lambda it: wet_polygon(breadth, depth, heel, it)[0] - breadth * draft, -20, 20)
    _, y_b, z_b = wet_polygon(breadth, depth, heel, level)
    return depth / sin * length**2 / (12 * breadth * draft) - ((kg - z_b) * cos + y_b * sin)


def test_the_area_is_that_of_gz_even_with_much_trim():
    fine = hm.gz_curve(barge(), toward=40, heel=np.linspace(0, 50, 2001))
    assert abs(fine.trim[-1]) > 30
    area = hm.gz_curve(barge(), toward=40, heel=[50]).area[0]
    assert area == pytest.approx(simpson(fine.gz, x=np.radians(fine.heel)), abs=1e-7)


def test_a_long_hull_pushed_bow_down_ends_its_curve_and_says_so():
    curve = hm.gz_curve(barge(), toward=0, heel=range(91))
    end = brentq(lambda heel: trim_stiffness(12, 1.5, 0.675, 5, 1.8, heel), 9, 30)
    assert curve.heel.tolist() == list(range(math.ceil(end)))
    assert curve.landmarks.stable_to_deg == pytest.approx(end, abs=1e-3)
    assert f"ends at {end:.2f}°" in curve.notes[0]
    assert curve.gz == pytest.approx([box_gz(12, 1.5, 0.675, 1.8, it) for it in curve.heel])


def test_a_curve_does_not_jump_branches_whatever_the_step():
    fine = hm.gz_curve(barge(), toward=8, heel=np.arange(0, 60, 0.05))
    assert fine.heel[-1] < 59
    assert np.abs(np.diff(fine.trim)).max() < 3
    assert hm.gz_curve(barge(), toward=8, heel=[0, 59]).heel.tolist() == [0]


def test_a_square_platform_keeps_its_beam_curve_with_the_unstable_part_marked():
    curve = hm.gz_curve(box_hull(10, 10, 2), mass=122, cog=(5, 0, 4.2), heel=range(91))
    end = brentq(lambda heel: trim_stiffness(10, 2, 1.22, 10, 4.2, heel), 16, 40)
    assert curve.gz == pytest.approx([box_gz(10, 2, 1.22, 4.2, it) for it in range(91)], abs=1e-9)
    assert curve.stable.tolist() == [heel < end for heel in range(91)]
    assert curve.landmarks.stable_to_deg == pytest.approx(end, abs=1e-6)
    assert "not stable" in curve.notes[0]
    both = hm.gz_curve(box_hull(10, 10, 2), mass=122, cog=(5, 0, 4.2), heel=[-30, 0, 30])
    assert both.notes[0].startswith("From 30°")


def test_an_unstable_trim_that_no_symmetry_holds_is_not_followed():
    curve = hm.gz_curve(box_hull(3.4, 4.4, 2), mass=23, cog=(1.7, 0, 3.4), heel=[5], toward=45)
    assert not len(curve.heel)
    assert "ends at" in curve.notes[0]


def test_a_spar_on_its_side_is_neutral_in_trim_and_still_solves():
    spar = hull_of(cylinder([0, 0, 0], [0, 0, 20], 2))
    marks = hm.gz_curve(spar, mass=40, cog=(0, 0, 3), toward=9).landmarks
    assert marks.stable_to_deg == pytest.approx(90, abs=0.01)


def test_the_least_gm_lies_on_the_waterplanes_principal_axis():
    mesh, turn = box([-6, 6], [-2.5, 2.5], [0, 1.5]), np.radians(30)
    rotation = [[np.cos(turn), np.sin(turn), 0], [-np.sin(turn), np.cos(turn), 0], [0, 0, 1]]
    hull = hull_of(type(mesh)(mesh.vertices @ rotation, mesh.faces))
    rest = hm.float_position(hull, mass=40.5, cog=(0, 0, 1.8))
    assert rest.gm_least_m == pytest.approx(0.3375 + 25 / 8.1 - 1.8)
    assert rest.gm_least_toward_deg == pytest.approx(60)


def test_a_waterline_in_the_gap_between_two_floats():
    meshes = [box([0, 12], [y - 0.5, y + 0.5], [0, 1]) for y in (-2, 2)]
    curve = hm.gz_curve(hull_of(*meshes), mass=12, cog=(6, 0, 0.2), heel=[60, 90], fixed_trim=0)
    assert curve.gz == pytest.approx([1 + 0.3 * math.sin(math.pi / 3), 0.3])


def test_free_trim_brings_b_under_g():
    hull, cog = box_hull(), (6.7, -0.15, 1.65)
    curve = hm.gz_curve(hull, mass=40.5, cog=cog, heel=[-50, 20, 130], toward=250)
    for heel, trim, gz in zip(curve.heel, curve.trim, curve.gz, strict=True):
        lever = lever_by_manifold(as_manifold([hull.mesh]), 40.5, cog, 250, heel, trim)
        assert lever[:2] == pytest.approx([0, gz], abs=1e-9)


def test_overlapping_parts_add_up_to_the_whole():
    hull = hull_of(box([0, 8], [-2, 2], [0, 1.5]), box([5, 12], [-2.5, 2.5], [0, 1.5]))
    rest = hm.float_position(hull, mass=30, cog=(6.3, 0.1, 1))
    assert sum(part.buoyancy_t for part in rest.parts) == pytest.approx(30)


def test_dry_and_drowned_floats_are_named():
    heights = ([0, 2], [0, 0.3], [1.5, 2])
    hull = hull_of(*(box([5 * i, 5 * i + 4], [-4, 4], z) for i, z in enumerate(heights)))
    rest = hm.float_position(hull, mass=41.6, cog=((32 * 2 + 9.6 * 7) / 41.6, 0, 0.3))
    assert any("Clear of the water" in note and "part.3" in note for note in rest.notes)
    assert any("Wholly under" in note and "part.2" in note for note in rest.notes)


def test_sinking_and_capsizing_are_raised():
    with pytest.raises(hm.SinksError, match="sinks"):
        hm.float_position(barge(mass=90))
    with pytest.raises(hm.CapsizesError, match="capsizes"):
        hm.float_position(barge(cog=(6, 0, 12)))


def test_an_unconverged_solve_is_raised(monkeypatch):
    monkeypatch.setattr(sinkage_and_trim, "_ITERATIONS", 2)
    with pytest.raises(hm.ConvergenceError, match="did not converge"):
        hm.gz_curve(barge(cog=(6.7, 0, 1.8)))


@pytest.mark.parametrize(
    "options", [{"heel": [181]}, {"heel": []}, {"fixed_trim": 90}, {"mass": 0}, {"mass": math.nan}]
)
def test_bad_arguments_are_refused(options):
    with pytest.raises(hm.InputError):
        hm.gz_curve(barge(), **options)


def test_a_curve_survives_pickling_and_shows_as_a_table():
    curve = pickle.loads(pickle.dumps(hm.gz_curve(barge(), heel=[10])))
    assert f"<td>{box_gz(5, 1.5, 0.675, 1.8, 10):.4f}</td>" in curve._repr_html_()
