import numpy as np
import pytest

from hydromesh.geometry.mesh.primitives import box
from hydromesh.geometry.mesh.triangle_mesh import Mesh, concatenate
from hydromesh.geometry.mesh.winding import self_overlap

CUBE = box((0, 1), (0, 1), (0, 1))


@pytest.mark.parametrize(("lift", "share"), [(2, 0), (0.5, 1 / 3), (0.75, 1 / 7)])
def test_one_cube_above_another(lift, share):
    assert self_overlap(concatenate([CUBE, CUBE.moved((0, 0, lift))]))[0] == pytest.approx(share)


def test_a_piece_inside_out_is_found_though_each_ray_meets_two_faces():
    inverted = Mesh(CUBE.vertices + np.array([2, 0, 0]), CUBE.faces[:, ::-1])
    share, point = self_overlap(concatenate([CUBE, inverted]))
    assert share == pytest.approx(0.5)
    assert np.all((inverted.bounds[0] < point) & (point < inverted.bounds[1]))
