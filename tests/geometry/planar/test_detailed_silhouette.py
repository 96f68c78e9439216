import numpy as np
import pytest
import shapely

from hydromesh.geometry.mesh.primitives import box
from hydromesh.geometry.mesh.topology import face_areas, index_corners
from hydromesh.geometry.planar import detailed_silhouette
from hydromesh.geometry.planar.detailed_silhouette import DetailedOutliner
from hydromesh.geometry.planar.layers import Layers
from hydromesh.geometry.planar.panels import with_whole_panels
from hydromesh.geometry.planar.region import fill_triangles, holds_boxes, to_shapely
from tests.houses import house, panel, scattered, walls

X, Y, Z = np.eye(3)
OBLIQUE = np.array([0.6, 0.8, 0.0])


def area_and_moment(edges):
    (u0, h0), (u1, h1) = edges.transpose(1, 2, 0)
    cross = u0 * h1 - u1 * h0
    return [cross.sum() / 2, cross @ (u0 + u1) / 6, cross @ (h0 + h1) / 6]


def by_shapely(triangles, u, v):
    polygons = shapely.polygons(triangles @ np.array([u, v]).T)
    union = shapely.union_all(polygons[shapely.area(polygons) > 1e-13])
    return pytest.approx(union.area * np.array([1, *union.centroid.coords[0]]), rel=1e-6)


def panelled(mesh):
    return with_whole_panels(mesh, np.ones(len(mesh.faces), dtype=bool))


def on_a_lattice(seed):
    """Open, doubled, flipped and collapsed faces, whose edges lie along each other."""
    random = np.random.default_rng(seed)
    lows = random.integers(6, size=(30, 3))
    boxes = [box(*zip(low, low + random.integers(1, 3, 3), strict=True)).triangles for low in lows]
    triangles = np.concatenate(boxes)[random.integers(360, size=200)].astype(float)
    triangles[::3] = triangles[::3, ::-1]
    triangles[::17, 0] = triangles[::17, 1]
    return np.concatenate([triangles, boxes[0], boxes[0], boxes[1][:, ::-1]])


MODELS = {
    "house": lambda: house(4000),
    "heap": lambda: scattered(1200, 0.3),
    "dust": lambda: scattered(1200, 0.02),
    "lattice": lambda: on_a_lattice(0),
    "other lattice": lambda: on_a_lattice(1),
}


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("u", [X, OBLIQUE])
def test_both_kernels_give_the_union_of_the_triangles(model, u, monkeypatch):
    triangles = MODELS[model]()
    expected = by_shapely(triangles, u, Z)
    monkeypatch.setattr(DetailedOutliner, "_by_crossings", None)
    for kernel in ("numpy", "numba"):
        pytest.importorskip(kernel)
        monkeypatch.setenv("HYDROMESH_KERNEL", kernel)
        assert area_and_moment(DetailedOutliner(index_corners(triangles)).edges(u, Z)) == expected


def test_a_boundary_that_does_not_close_is_not_used(monkeypatch):
    exact = detailed_silhouette.exposed_edges
    monkeypatch.setattr(detailed_silhouette, "exposed_edges", lambda *job: exact(*job)[1:])
    triangles = scattered(50, 0.3)
    edges = DetailedOutliner(index_corners(triangles)).edges(X, Z)
    assert area_and_moment(edges) == by_shapely(triangles, X, Z)


def test_a_trellis_is_filled_by_its_crossings(monkeypatch):
    monkeypatch.setattr(detailed_silhouette, "exposed_edges", None)
    feet = [((x, 0, 0), (lean, 0, 3)) for x in np.arange(100) / 99 for lean in (-3, 3)]
    laths = np.concatenate([panel(foot, (0.002, 0, 0), run, 1) for foot, run in feet])
    edges = DetailedOutliner(index_corners(laths)).edges(X, Z)
    assert area_and_moment(edges) == by_shapely(laths, X, Z)


def test_leaves_seen_on_edge_have_no_area():
    flat = index_corners(scattered(1500) * (1, 0, 1))
    assert abs(area_and_moment(DetailedOutliner(flat).edges(Y, Z))[0]) < 1e-5


def test_tiles_become_panels_and_keep_the_windows():
    turn = np.array([OBLIQUE, np.cross(Z, OBLIQUE), Z])
    tiles = (walls(8) @ turn).astype(np.float32).astype(float)
    panels = panelled(index_corners(tiles))
    assert len(panels.faces) < len(tiles) / 10
    side = 8 * 3.8 + 0.6 * 1.3 - 2  # with the eaves, less two windows
    assert area_and_moment(DetailedOutliner(panels).edges(OBLIQUE, Z))[0] == pytest.approx(side)


def test_lace_in_one_plane_is_left_as_it_is():
    lace = index_corners(scattered(2000) * (1, 0, 1))
    assert len(panelled(lace).faces) == 2000


def test_a_bowed_wall_is_not_flattened():
    tiles = panel((0, 0, 0), (8, 0, 0), (0, 0, 3), 20)
    tiles[..., 1] = 1e-3 * np.sin(tiles[..., 0])
    mesh = index_corners(tiles)
    panels = panelled(mesh)
    assert panels.bounds == pytest.approx(mesh.bounds, abs=1e-5)
    assert face_areas(panels.vertices, panels.faces).sum() == pytest.approx(24, rel=1e-5)


def test_each_layer_is_outlined_with_those_before_it():
    layers = [box((0, 4), (0, 1), (0, 2)).triangles, scattered(1100, 0.1), walls(1)]
    (found,) = Layers([index_corners(it) for it in layers]).outlines(
        np.array([[OBLIQUE, Z, np.cross(OBLIQUE, Z)]])
    )
    assert len(found) == 3
    for count, edges in enumerate(found, 1):
        assert area_and_moment(edges) == by_shapely(np.concatenate(layers[:count]), OBLIQUE, Z)


def test_no_box_is_held_that_shows_through_a_slit():
    random = np.random.default_rng(0)
    points = random.random((120, 2)) * 4
    points = np.vstack([points, [(0, 5), (2, 5), (2, 6), (2.0001, 5), (4, 6), (2.0001, 6)]])
    region = fill_triangles(points.reshape(-1, 3, 2))
    low = random.random((20_000, 2)) * (4, 6)
    high = low + random.random(low.shape) * 0.05
    held = holds_boxes(region, low.T, high.T)
    shape = to_shapely(region)
    shapely.prepare(shape)
    inside = shapely.contains(shape, shapely.box(*low.T, *high.T))
    assert not (held & ~inside).any()
    assert held.sum() > 0.9 * inside.sum()


def test_a_gently_curved_edge_of_a_panel_is_not_cut_off():
    tiles = np.concatenate([panel((x, 0, 0), (0.01, 0, 0), (0, 0, 1), 1) for x in range(800)])
    tiles[..., 0] = np.round(tiles[..., 0] // 1 / 100 + tiles[..., 0] % 1, 9)
    tiles[..., 2] *= 1 + 1e-3 * tiles[..., 0] * (8 - tiles[..., 0])
    panels = panelled(index_corners(tiles))
    area = face_areas(panels.vertices, panels.faces).sum()
    assert area == pytest.approx(8 + 1e-3 * 8**3 / 6, rel=1e-5)
