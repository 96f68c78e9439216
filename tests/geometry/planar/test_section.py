import numpy as np
import pytest

from hydromesh.geometry.mesh.booleans import difference, union
from hydromesh.geometry.mesh.primitives import box, cylinder
from hydromesh.geometry.mesh.triangle_mesh import concatenate
from hydromesh.geometry.planar.section import section

X, Y, Z = np.eye(3)


@pytest.mark.parametrize(("x", "area"), [(-1, 0), (0, 12), (0.7, 12), (2, 12), (2.001, 0)])
@pytest.mark.parametrize("u", [Y, -Y])
def test_box_through_and_on_its_faces(x, area, u):
    assert section(box((0, 2), (0, 3), (0, 4)), (x, 0, 0), u, Z).area == pytest.approx(area)


def test_coordinates_count_from_the_origin():
    far = np.array([5e5, 6e6, 0])
    cut = section(box((0, 2), (0, 3), (0, 4)).moved(far), far + 1, -Y, Z)
    assert cut.bounds == pytest.approx((-2, -1, 1, 3))


def test_plane_through_edges():
    cube = box((0, 1), (0, 1), (0, 1))
    assert section(cube, (0, 0, 0), (X + Y) / 2**0.5, Z).area == pytest.approx(2**0.5)
    assert section(cube, (0, 0, 0), (X - Y) / 2**0.5, Z).is_empty


def test_step_in_the_plane():
    stepped = union([box((0, 2), (0, 3), (0, 1)), box((2, 4), (1, 2), (0, 2))])
    assert section(stepped, (2, 0, 0), Y, Z).area == pytest.approx(4)


def test_float_in_a_well():
    ring = difference(box((0, 6), (0, 6), (0, 1)), [box((1, 5), (1, 5), (-1, 2))])
    cut = section(concatenate([ring, box((2, 3), (2, 3), (0, 1))]), (0, 0, 0.5), X, Y)
    assert sorted((round(p.area, 9), len(p.interiors)) for p in cut.geoms) == [(1, 0), (20, 1)]


def test_slanted_cut_of_a_tube_is_an_ellipse():
    cut = section(cylinder((0, 0, 0), (6, 0, 0), 1), (3, 0, 0), (0.6, 0.8, 0), Z)
    assert cut.area == pytest.approx(np.pi / 4 / 0.8)
