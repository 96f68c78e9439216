"""Meshes in memory, and the hints at units, axes and scale that any mesh may draw."""

import numpy as np
import pytest
import trimesh

from hydromesh.errors import InputError
from hydromesh.geometry.mesh.primitives import box, cylinder
from hydromesh.readers.shapes import make_hull
from tests.builders import wigley

BARGE = box((0, 12), (-2.5, 2.5), (0, 1.5))


def doubts(vertices, faces, **options):
    return {it.id: it for it in make_hull((vertices, faces), **options).warnings}


def test_a_mesh_is_repaired_and_left_as_it_was():
    mesh = trimesh.Trimesh(1000 * BARGE.vertices, BARGE.faces[:, ::-1], process=False)
    mesh.units = "millimeters"
    before = mesh.vertices.copy(), mesh.faces.copy()
    hull = make_hull(mesh, move=(0, 0, 1))
    assert (hull.volume, hull.units, hull.baseline) == (pytest.approx(90), "mm", 1)
    assert all(map(np.array_equal, before, (mesh.vertices, mesh.faces)))


def test_a_scene_gives_named_parts():
    scene = trimesh.Scene()
    for name, y in ("port", 3), ("starboard", -3):
        move = trimesh.transformations.translation_matrix((0, y, 0))
        scene.add_geometry(trimesh.creation.box((12, 1, 1)), name, transform=move)
    centres = {it.name: it.mesh.centre[1] for it in make_hull(scene).parts}
    assert centres == {"port": 3, "starboard": -3}


def test_lists_of_quadrilaterals_at_a_scale():
    quads = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
    assert make_hull((list(np.ndindex(2, 2, 2)), quads), scale=2).volume == pytest.approx(8)


@pytest.mark.parametrize(
    ("mesh", "words"),
    [
        ("hull.stl", "read_hull"),
        ((BARGE.vertices, BARGE.faces + 1), "counted from zero"),
        ((BARGE.vertices, BARGE.faces + 0.5), "whole numbers"),
        ((BARGE.vertices[:, :2], BARGE.faces), "three coordinates"),
        ((BARGE.vertices * np.nan, BARGE.faces), "NaN"),
        ((BARGE.vertices, []), "empty"),
        (trimesh.Scene(), "empty"),
    ],
)
def test_refusals(mesh, words):
    with pytest.raises(InputError, match=words):
        make_hull(mesh)


def test_a_ship_with_no_unit_blocks_until_one_is_given():
    assert doubts(30 * BARGE.vertices, BARGE.faces)["units_assumed"].blocking
    assert not doubts(30 * BARGE.vertices, BARGE.faces, units="m")
    assert not doubts(5 * BARGE.vertices, BARGE.faces)


@pytest.mark.parametrize("mesh", [BARGE, wigley(20, 3, 1, 1, 12, 6)], ids=["barge", "wigley"])
@pytest.mark.parametrize(
    "turn", [[[0, 1, 0], [0, 0, 1], [1, 0, 0]], [[1, 0, 0], [0, 0, 1], [0, -1, 0]]]
)
def test_the_axes_that_are_hinted_at_put_a_y_up_model_right(mesh, turn):
    assert not doubts(mesh.vertices, mesh.faces)
    drawn = mesh.vertices @ np.transpose(turn)
    axes = doubts(drawn, mesh.faces)["y_up"].values["axes"]
    hull = make_hull((drawn, mesh.faces), axes=axes)
    assert (hull.mesh.centroid, hull.warnings) == (pytest.approx(mesh.centroid), ())


def test_a_tube_and_a_deep_float_draw_no_hint():
    for mesh in cylinder((0, 0, 0), (12, 0, 0), 1), box((0, 12), (0, 0.6), (0, 1.2)):
        assert not doubts(mesh.vertices, mesh.faces)
