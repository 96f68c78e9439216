import numpy as np
import pytest
import shapely

from hydromesh.geometry.mesh.primitives import box, cylinder
from hydromesh.geometry.planar.silhouette import silhouette

X, Y, Z = np.eye(3)


def assert_is_union_of_triangles(triangles, u, v):
    polygons = shapely.polygons(triangles @ np.array([u, v]).T)
    expected = shapely.union_all(polygons[shapely.area(polygons) > 1e-13])
    found = silhouette(triangles, u, v)
    assert found.is_valid
    assert found.symmetric_difference(expected).area < 1e-8


def scattered_boxes(random, count, size):
    lows = random.random((count, 3)) * (8, 4, 3)
    boxes = [box(*zip(low, low + random.random(3) * size, strict=True)) for low in lows]
    return np.concatenate([each.triangles for each in boxes])


@pytest.mark.parametrize("degrees", [0, 20, 45, 90, 200])
def test_box_from_any_side(degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    outline = silhouette(box((0, 12), (0, 5), (1, 3)).triangles, (cos, sin, 0), Z)
    assert outline.area == pytest.approx(2 * (12 * abs(cos) + 5 * abs(sin)), abs=1e-9)


def test_tubes_hide_each_other_from_the_side_only():
    tubes = np.concatenate([cylinder((0, y, 0), (6, y, 0), 1).triangles for y in (-2, 0, 2)])
    assert silhouette(tubes, X, Z).area == pytest.approx(6, abs=1e-9)
    assert silhouette(tubes, Y, Z).area == pytest.approx(3 * np.pi / 4, abs=1e-9)


def test_frame_at_survey_coordinates_keeps_its_hole_and_its_place():
    bars = [((0, 4), (0, 1)), ((0, 4), (2, 3)), ((0, 1), (0, 3)), ((3, 4), (0, 3))]
    frame = np.concatenate([box(x, (0, 1), z).moved((5e5, 6e6, 0)).triangles for x, z in bars])
    outline = silhouette(frame, X, Z)
    assert (outline.area, len(outline.interiors)) == (pytest.approx(10), 1)
    assert outline.bounds == pytest.approx((5e5, 0, 5e5 + 4, 3), abs=1e-9)


def test_nothing_to_see():
    sheet = np.array([[(0, 0, 0), (1, 0, 0), (0, 0, 1)]], dtype=float)
    assert silhouette(sheet, Y, Z).is_empty
    assert silhouette(sheet[:0], X, Z).is_empty


@pytest.mark.parametrize("seed", range(8))
def test_open_flipped_doubled_and_degenerate_faces(seed):
    random = np.random.default_rng(seed)
    triangles = scattered_boxes(random, 10, 3).round(seed % 2 * 6)
    triangles = triangles[random.integers(len(triangles), size=100)]
    triangles[::3] = triangles[::3, ::-1]
    triangles[::17, 0] = triangles[::17, 1]
    assert_is_union_of_triangles(triangles, X, Z)
    assert_is_union_of_triangles(triangles, *np.linalg.qr(random.normal(size=(3, 3)))[0][:2])


def test_many_small_pieces_in_and_around_walls():
    random = np.random.default_rng(1)
    walls = [box((1, 7), (0, 4), (0, 2)).triangles, box((1, 3), (0, 4), (2, 3)).triangles]
    triangles = np.concatenate([scattered_boxes(random, 500, 0.2), *walls])
    assert_is_union_of_triangles(triangles, (0.8, 0.6, 0), Z)


def test_tangle_of_loose_triangles():
    random = np.random.default_rng(2)
    triangles = random.random((1200, 1, 3)) * 5 + random.normal(size=(1200, 3, 3)) * 0.3
    assert_is_union_of_triangles(triangles, X, Z)
