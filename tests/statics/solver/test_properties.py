"""What must hold for any hull. Hypothesis draws the same examples on every run."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hydromesh as hm
from hydromesh.geometry.clipping import submerged_integrals as rows
from hydromesh.geometry.clipping.submerged_integrals import submerged_integrals
from hydromesh.geometry.mesh.primitives import box
from hydromesh.geometry.mesh.triangle_mesh import Mesh
from hydromesh.statics.solver.pose import frames
from tests.builders import hull_of, subdivided
from tests.statics.solver.random_cases import (
    Refusal,
    as_manifold,
    branch_ends_by_manifold,
    capsizes_by_manifold,
    curve_error,
    random_case,
    rest_error,
    tips_by_manifold,
)

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=15)
seeds = st.integers(0, 10**6)
HEELS = np.array([-140, -35, 0, 8, 60, 95, 180])


def loaded(seed):
    case = random_case(seed)
    hull = hull_of(*case.meshes)
    return hull, case.fraction * hull.volume, np.array(case.cog)


def levers(mesh, mass, cog, heels=HEELS):
    return hm.gz_curve(hull_of(mesh), mass=mass, cog=cog, heel=heels, fixed_trim=3).gz


@seeded
@given(seeds, st.tuples(*[st.floats(-5e6, 5e6)] * 3))
def test_moving_a_hull_changes_nothing(seed, shift):
    hull, mass, cog = loaded(seed)
    moved = levers(hull.mesh.moved(shift), mass, cog + shift)
    assert moved == pytest.approx(levers(hull.mesh, mass, cog), abs=1e-5)


@seeded
@given(seeds)
def test_a_mirrored_hull_heels_the_other_way(seed):
    hull, mass, cog = loaded(seed)
    image = Mesh(hull.mesh.vertices * (1, -1, 1), hull.mesh.faces[:, ::-1])
    mirrored = levers(image, mass, cog * (1, -1, 1), -HEELS)
    assert mirrored == pytest.approx(-levers(hull.mesh, mass, cog), abs=1e-8)


@seeded
@given(seeds, st.floats(0.02, 50))
def test_levers_scale_with_the_hull(seed, scale):
    hull, mass, cog = loaded(seed)
    scaled = levers(Mesh(hull.mesh.vertices * scale, hull.mesh.faces), mass * scale**3, cog * scale)
    assert scaled / scale == pytest.approx(levers(hull.mesh, mass, cog), abs=1e-8)


@seeded
@given(seeds)
def test_subdividing_changes_nothing(seed):
    hull, mass, cog = loaded(seed)
    fine = levers(subdivided(hull.mesh), mass, cog)
    assert fine == pytest.approx(levers(hull.mesh, mass, cog), abs=1e-8)


@seeded
@given(seeds)
def test_the_two_sides_of_a_cut_add_up_to_the_whole(seed):
    hull, rng = loaded(seed)[0], np.random.default_rng(seed)
    axes, levels = frames(*rng.uniform(-3, 3, (3, 20))), rng.uniform(-3, 3, 20)
    below = submerged_integrals(hull.bvh, np.zeros(20, dtype=int), axes, levels)
    above = submerged_integrals(
        hull.bvh, np.zeros(20, dtype=int), axes * [[1], [-1], [-1]], -levels
    )
    a, b, c = hull.mesh.triangles.transpose(1, 0, 2)
    moment = below[rows.MOMENT].T + above[rows.MOMENT].T * (1, -1, -1)
    whole = axes @ (hull.mesh.centroid - hull.mesh.centre) * hull.volume
    surface = np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2
    assert below[rows.VOLUME] + above[rows.VOLUME] == pytest.approx(hull.volume, abs=1e-9)
    assert moment == pytest.approx(whole, abs=1e-9)
    assert below[rows.AREA] == pytest.approx(above[rows.AREA], abs=1e-9)
    assert below[rows.WETTED] + above[rows.WETTED] == pytest.approx(surface, abs=1e-9)


@seeded
@given(seeds, st.floats(0.13, 0.87))
def test_the_slope_of_gz_at_zero_is_gm(seed, depth):
    hull = loaded(seed)[0]
    # Through the first part, since the water may pass between parts at other drafts.
    bottom, top = hull.parts[0].mesh.bounds[:, 2] - hull.baseline
    (row,) = hm.hydrostatics(hull, draft=bottom + (depth + 1e-3 * np.pi) * (top - bottom)).rows
    assert row.waterplane_area_m2 > 0
    cog = (row.lcb_m, row.tcb_m, hull.baseline + 0.3)
    gz = hm.gz_curve(
        hull,
        mass=row.displacement_t,
        cog=cog,
        heel=[-1e-4, 1e-4],
        fixed_trim=0,
        toward=hull.axes.starboard,
    ).gz
    assert (gz[1] - gz[0]) / np.radians(2e-4) == pytest.approx(row.kmt_m - 0.3, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize("error_of", [curve_error, rest_error])
def test_random_cases_agree_with_manifold_or_are_refused(error_of):
    cups, creeping = [3767, 4110, 7136], [1331, 9396]
    cases = [random_case(seed) for seed in [*range(40), *cups, *creeping]]
    found = [error_of(case, confirm=False) for case in cases]
    errors = [it for it in found if not isinstance(it, Refusal)]
    assert len(errors) >= 15
    assert max(errors) < 1e-6
    assert "not converged" not in {it.kind for it in found if isinstance(it, Refusal)}


@pytest.mark.parametrize(
    ("error_of", "kind", "seed"),
    [
        *((curve_error, "the stable branch ends", seed) for seed in (5, 18)),
        *((curve_error, "capsizes", seed) for seed in (7, 13)),
        *((rest_error, "capsizes", seed) for seed in (3, 8)),
    ],
)
def test_manifold_confirms_a_refusal(error_of, kind, seed):
    assert error_of(random_case(seed)) == Refusal(kind, True)


def test_manifold_would_not_confirm_the_refusal_of_a_stable_box():
    loaded_box = as_manifold([box((0, 12), (-2.5, 2.5), (0, 1.5))]), 40, (6, 0, 1)
    assert not capsizes_by_manifold(*loaded_box)
    assert not tips_by_manifold(*loaded_box, toward=30)
    assert not branch_ends_by_manifold(*loaded_box, toward=90, heel=20, trim=0, onward=1)
