"""The design files that `init` writes."""

import ezdxf
import pytest

from hydromesh.design.template.starter import starter_text
from hydromesh.errors import InputError
from hydromesh.rules.check import check
from hydromesh.rules.read import read_design
from tests.design.builders import draw, rectangle

HULL, HOUSE, TANK = ((0, -2, 0), (10, 4, 1)), ((1, -1, 1), (8, 2, 3)), ((4, -1, 0.2), (1, 2, 0.5))


def start(drawing, folder):
    target = folder / "designs" / "design.toml"
    target.parent.mkdir()
    target.write_text(starter_text(drawing, target), encoding="utf-8")
    return target


def test_the_example_passes(tmp_path):
    design = read_design(start(None, tmp_path))
    assert design.notes == ()
    assert check(design).passed


@pytest.mark.parametrize(
    "layers",
    [
        ("Houseboat hull", "Cabin", "Hull tank"),
        ("Понтон", "Будинок", "Бак"),
        ("Труби", "Покрівля", "Цистерна"),
        ("0", "A'1 #", "fuel"),
    ],
)
def test_layers_are_guessed_from_names_and_geometry(tmp_path, layers):
    boxes = [(name, *shape) for name, shape in zip(layers, (HULL, HOUSE, TANK), strict=True)]
    target = start(draw(tmp_path / "мій дім.dxf", boxes), tmp_path)
    design = read_design(target)
    assert (design.hull.volume, design.tanks[0].mesh.volume) == pytest.approx((40, 1))
    assert [part.name for part in design.superstructure] == [layers[1]]
    assert target.read_text("utf-8").count("GUESS: layer") == 3
    with pytest.raises(InputError, match="mass"):
        check(design)


def test_a_mesh_file_is_all_hull(tmp_path):
    faces = "f 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\n"
    (tmp_path / "a.obj").write_text(f"v 0 0 0\nv 3 0 0\nv 0 2 0\nv 0 0 1\n{faces}")
    assert read_design(start(tmp_path / "a.obj", tmp_path)).hull.volume == pytest.approx(1)


def test_unlikely_units_are_left_to_the_user(tmp_path):
    drawing = draw(tmp_path / "a.dxf", [("hull", (0, 0, 0), (9000, 4000, 1000))], units=0)
    target = start(drawing, tmp_path)
    with pytest.raises(InputError, match="units"):
        read_design(target)
    target.write_text(target.read_text("utf-8").replace("# units", "units"), "utf-8")
    assert read_design(target).hull.volume == pytest.approx(36)


def test_a_flat_drawing_needs_its_length(tmp_path):
    outlines = [("hull", rectangle([-2, 2], [0, 1])), ("frame", rectangle([-9, 9], [-9, 9]))]
    target = start(draw(tmp_path / "a.dxf", outlines=outlines), tmp_path)
    with pytest.raises(InputError, match="extrude"):
        read_design(target)
    text = target.read_text("utf-8").replace('# extrude = "x:?:?"', 'extrude = "x:0:10"')
    target.write_text(text, "utf-8")
    assert read_design(target).hull.volume == pytest.approx(40)


def test_stations_are_lofted(tmp_path):
    doc = ezdxf.new(units=ezdxf.units.M)
    for x in 0, 5, 10:
        points = [(x, y, z) for y, z in rectangle([-2, 2], [0, 1])]
        doc.modelspace().add_polyline3d(points, close=True)
    doc.saveas(tmp_path / "a.dxf")
    assert read_design(start(tmp_path / "a.dxf", tmp_path)).hull.volume == pytest.approx(40)


def test_an_empty_drawing_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"a\.dxf"):
        start(draw(tmp_path / "a.dxf"), tmp_path)
