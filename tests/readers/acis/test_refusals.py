"""Bad data gives an InputError or a closed solid: never a traceback, a hang or a part."""

import random
import struct

import numpy as np
import pytest

from hydromesh import input_limits
from hydromesh.errors import InputError
from hydromesh.readers.acis.entity import acis_triangles, region_loops
from hydromesh.readers.acis.errors import MeshingError
from hydromesh.readers.acis.faceting.facet_error import checked_volume_deficit
from hydromesh.readers.acis.geometry.surfaces import Cone
from tests.readers.acis import shapes
from tests.readers.acis.measures import is_watertight, volume
from tests.readers.acis.shapes import ORIGIN, SHAPES, X, Y, Z
from tests.readers.acis.writer import Model, holding

PLACE = "pontoon.dxf: 3DSOLID 2E1 on layer Hull"
WORDS = ["0", "-1", "1e300", "1e14", "1e-300", "nan", "$-1", "$0", "#", "{", "}", "@99", "F", ""]


def built(name):
    model = Model()
    SHAPES[name](model)
    return model


def first(model, name):
    return next(node for node in model.nodes if node.name == name)


def refusal(entity):
    with pytest.raises(InputError, match=f"^{PLACE}: .*AutoCAD") as caught:
        acis_triangles(entity, PLACE)
    return str(caught.value)


def test_truncation_at_any_point():
    model = built("box")
    text, data = "\n".join(model.sat()), model.sab()
    for end in range(0, len(text) - 1, 97):
        refusal(holding(text[:end].splitlines()))
    for end in range(0, len(data) - 25, 97):
        refusal(holding(data[:end]))


def test_detached_lump_is_not_dropped():
    model = built("box")
    model.new_lump()
    shapes.revolve(model, [(0, 5), (1, 5), (0, 8)])
    model.lump.data[0] = None
    assert "detached" in refusal(model.entity())


def test_faces_that_link_in_a_circle():
    model = built("box")
    first(model, "face").data[0] = model.shell.data[2]
    assert "used twice" in refusal(model.entity())


def test_cylinder_that_misses_its_edges():
    model = built("cylinder")
    first(model, "cone-surface").data[2] *= 1.01
    assert "off its face" in refusal(model.entity())


def test_cylinder_with_one_end():
    model = Model()
    model.cone(ORIGIN, Z, X, [model.arc(ORIGIN, Z, X, X)])
    assert "no end" in refusal(model.entity())


def test_hole_outside_its_face():
    model = Model()
    shapes.extrude(model, [shapes.BOX, [(7, 1), (7, 2), (8, 2), (8, 1)]])
    assert "cross" in refusal(model.entity())


def test_sphere_that_faces_inward():
    model = Model()
    model.sphere(ORIGIN, 1, [], concave=True)
    assert "inside out" in refusal(model.entity())


def test_facet_through_the_solid():
    cylinder = Cone(ORIGIN, np.eye(3), radius=1, ratio=1, slope=0)
    with pytest.raises(MeshingError):
        checked_volume_deficit(cylinder, np.array([[X, Y, Y + Z]]), sag=0.01)


def test_too_many_triangles(monkeypatch):
    monkeypatch.setattr(input_limits, "TRIANGLES", 1000)
    assert "more than 1,000 triangles" in refusal(built("cylinder").entity())


def test_string_of_negative_length():
    data = built("box").sab()
    refusal(holding(data.replace(b"\x07\x07unknown", b"\x12" + struct.pack("<i", -5), 1)))


@pytest.mark.parametrize("version", [700, 22300])
@pytest.mark.parametrize("name", ["Float #1 {port}", "Поплавок"])
def test_names_in_attributes_do_no_harm(version, name):
    model = Model()
    model.add(
        "name_attrib-gen-attrib",
        None,
        None,
        name.encode("cp1251" if version > 700 else "ascii", "replace"),
    )
    expected = SHAPES["box"](model)
    assert volume(*acis_triangles(model.entity(version), PLACE)) == pytest.approx(expected)


def mutated_text(lines, chance):
    lines = list(lines)
    row = chance.randrange(len(lines))
    words = lines[row].split()
    column = chance.randrange(len(words))
    word = words[column]
    if word.startswith("$"):
        kin = [i for i, line in enumerate(lines[3:]) if line[:4] == lines[int(word[1:]) + 3][:4]]
        likely = f"${chance.choice(kin or [0])}"
    elif word[-1].isdigit() and word[0] != "@":
        likely = repr(float(word) * chance.choice([-1, 2, 1.0001]) + chance.choice([0, 1e-5, 1]))
    else:
        likely = {"forward": "reversed", "reversed": "forward"}.get(word, "double")
    words[column] = chance.choice([likely, likely, chance.choice(WORDS)])
    lines[row : row + 1] = chance.choices([[" ".join(words)], [], [lines[row]] * 2], [18, 1, 1])[0]
    return lines


def mutated_bytes(data, chance):
    start = chance.randrange(len(data))
    size = chance.choice([1, 1, 1, 4])
    return data[:start] + chance.randbytes(size) + data[start + chance.choice([size, size, 0]) :]


def mutants(model, seed, count):
    chance, lines, data = random.Random(seed), model.sat(), model.sab()
    for _ in range(count):
        yield mutated_text(lines, chance)
        yield mutated_bytes(data, chance)


@pytest.mark.parametrize("name", ["box", "cone", "tee", "shaving of a torus"])
def test_mutated_solids(name):
    refused = 0
    for data in mutants(built(name), name, 15):
        try:
            lumps = acis_triangles(holding(data), PLACE)
        except InputError:
            refused += 1
            continue
        assert len(lumps) == 1
        assert is_watertight(lumps[0])
        assert volume(lumps[0]) > 0
    assert refused > 5


def test_mutated_regions():
    model = Model()
    edges = shapes.outline(model, shapes.OUTLINES["stadium with a notch"][0])
    model.plane(ORIGIN, Z, [shapes.joined(edges)], sheet=True)
    refused = 0
    for data in mutants(model, 0, 50):
        try:
            [loop] = region_loops(holding(data, "REGION"), PLACE)
        except InputError:
            refused += 1
            continue
        assert np.isfinite(loop).all()
        assert (loop[0] == loop[-1]).all()
    assert refused > 5
