"""From a drawing to a hull, through repair and union."""

import numpy as np
import pytest

from hydromesh.readers.shapes import read_hull
from tests.readers.dxf.builders import QUADS, add_box, box_corners, new


def hull_of(document, folder, **options):
    document.saveas(folder / "hull.dxf")
    return read_hull(folder / "hull.dxf", **options)


@pytest.mark.parametrize("axis", "xy")
def test_walled_tubes_float_on_their_envelope_and_weigh_as_their_wall(tmp_path, axis):
    document, space = new(units=4)
    for y in (2000, -2000, 0):
        for radius in (500, 497):
            space.add_circle((y, 500), radius, {"layer": "Tube"})
    hull = hull_of(document, tmp_path, extrude=f"{axis}:0:12")
    assert hull.volume == pytest.approx(36 * np.pi * 0.5**2, rel=1e-9)
    assert hull.solid_volume == pytest.approx(36 * np.pi * (0.5**2 - 0.497**2), rel=1e-6)
    assert [part.name for part in hull.parts] == ["Tube.1", "Tube.2", "Tube.3"]
    assert [part.mesh.centre[int(axis == "x")] for part in hull.parts] == pytest.approx([-2, 0, 2])


def test_wells_may_touch_each_other_and_the_edge(tmp_path):
    document, space = new()
    for x, y, size in ((0, 0, 10), (2, 2, 2), (4, 4, 2), (8, 7, 2)):
        corners = [(x, y), (x + size, y), (x + size, y + size), (x, y + size)]
        space.add_lwpolyline(corners, close=True)
    assert hull_of(document, tmp_path, extrude="z:0:2").volume == pytest.approx(2 * 88)


def test_modules_of_an_array_stay_parts_where_they_touch(tmp_path):
    document, space = new()
    add_box(document.blocks.new("Module"))
    space.add_blockref("Module", (0, 0), {"rotation": 20}).grid((2, 3), (2, 4))
    hull = hull_of(document, tmp_path)
    assert (hull.volume, len(hull.parts)) == (pytest.approx(48), 6)


def test_thick_lines_and_faces_on_other_layers_close_one_hull(tmp_path):
    document, space = new()
    for quad in box_corners()[QUADS[4:]].tolist():
        space.add_3dface(quad, dxfattribs={"layer": "Plates"})
    space.add_lwpolyline([(0, 0), (4, 0), (4, 2), (0, 2)], dxfattribs={"thickness": 1})
    space.add_line((0, 2), (0, 0), {"thickness": 1})
    assert hull_of(document, tmp_path).volume == pytest.approx(8)


def test_an_inner_face_that_reaches_the_deck_is_still_a_void(tmp_path):
    document, space = new()
    for wall in (0, 0.1):
        space.add_lwpolyline([(wall, wall), (5 - wall, wall), (5 - wall, 2), (wall, 2)], close=True)
    hull = hull_of(document, tmp_path, extrude="x:0:12")
    assert (hull.volume, hull.solid_volume) == pytest.approx((120, 12 * 0.88), rel=2e-4)


def test_a_flat_body_plan_takes_each_station_from_its_layer(tmp_path):
    document, space = new()
    for x, half in ((0, 2), (10, 1)):
        space.add_lwpolyline([(0, 0), (half, 0), (half, 1)], dxfattribs={"layer": f"X {x} m"})
    assert hull_of(document, tmp_path, sections=True, mirror=True).volume == pytest.approx(30)


def test_a_hull_on_a_frozen_layer_is_pointed_out(tmp_path):
    document, space = new()
    document.layers.add("Hull").freeze()
    add_box(space, layer="Hull")
    with pytest.raises(ValueError, match=r"no 3D geometry.*Hull"):
        hull_of(document, tmp_path)
