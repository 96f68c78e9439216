"""Several bodies cut together, by a scan or by their tree."""

import numpy as np
import pytest

from hydromesh.geometry.clipping.bodies import Bodies
from hydromesh.geometry.clipping.submerged_integrals import AREA, MOMENT, VOLUME
from hydromesh.geometry.mesh.primitives import box, cylinder
from hydromesh.statics.solver.pose import frames
from tests.builders import subdivided, wigley
from tests.statics.solver.random_cases import as_manifold

HULL, TANK = wigley(12, 3, 1, 1, 12, 4), box([0, 1], [0, 2], [0, 1])
TUBE = cylinder([0, 0, 0], [3, 1, 1], 1)
CASES = {
    "all alike": [[HULL, TANK, TUBE]] * 2,
    "some left out": [[HULL, TUBE, None], [TANK, None, None], [TUBE, HULL, TANK]],
    "one twice": [[TANK, TANK, TUBE]],
    "too many triangles": [[subdivided(subdivided(HULL)), TANK, None], [TUBE, None, TANK]],
}


@pytest.fixture(autouse=True)
def numpy_kernel(monkeypatch):
    monkeypatch.setenv("HYDROMESH_KERNEL", "numpy")


@pytest.mark.parametrize("cases", CASES.values(), ids=CASES)
def test_volumes_agree_with_manifold(cases):
    rng, count = np.random.default_rng(3), 130  # more than one chunk
    case, axes = rng.integers(len(cases), size=count), frames(*rng.uniform(-3, 3, (3, count)))
    levels = rng.normal(size=(3, count))
    found = Bodies(cases, np.zeros(3)).cut(case, axes, levels)[VOLUME]
    solids = {mesh: as_manifold([mesh]) for some in cases for mesh in some if mesh}
    for (column, plane), volume in np.ndenumerate(found):
        mesh, down = cases[case[plane]][column], -axes[plane, 2]
        below = solids[mesh].trim_by_plane(down, -levels[column, plane]).volume() if mesh else 0
        assert volume == pytest.approx(below, abs=1e-9)


def test_a_scan_gives_every_row_that_the_tree_gives(monkeypatch):
    rng = np.random.default_rng(4)
    planes = np.zeros(90, int), frames(*rng.uniform(-3, 3, (3, 90))), rng.normal(size=(3, 90))
    scanned = Bodies(CASES["all alike"], np.ones(3)).cut(*planes)
    monkeypatch.setattr("hydromesh.geometry.clipping.flat_scan._MOST_TRIANGLES", 0)
    assert scanned == pytest.approx(Bodies(CASES["all alike"], np.ones(3)).cut(*planes), abs=1e-9)


def test_planes_that_miss_a_body_or_lie_in_its_faces():
    levels, upright = np.array([[-5.0, 0, 0.25, 1, 5]] * 2), np.tile(np.eye(3), (5, 1, 1))
    meshes = [TANK, subdivided(subdivided(TANK))]
    rows = Bodies([meshes], np.zeros(3)).cut(np.zeros(5, int), upright, levels)
    for body in rows.transpose(1, 0, 2):
        assert body[VOLUME] == pytest.approx([0, 0, 0.5, 2, 2])
        assert body[MOMENT][2] == pytest.approx([0, 0, 0.0625, 1, 1])
        assert body[AREA] == pytest.approx([0, 0, 2, 2, 0])
