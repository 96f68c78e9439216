"""What a drawing leaves in doubt."""

import pytest

from hydromesh.message import doubts_in
from tests.readers.dxf.builders import add_box, new, read, volumes


def doubts(reading):
    return [it.id for it in doubts_in(reading.notes) if it.blocking]


@pytest.mark.parametrize(
    ("size", "metric", "doubted"),
    [
        ((12000, 5000, 1500), False, True),  # millimetres on the default template
        ((1200, 300, 200), True, True),
        ((12, 5, 1.5), True, True),  # metres
        ((480, 192, 48), True, False),  # a true 40 ft barge
        ((1440, 400, 90), False, False),
    ],
)
def test_a_metric_drawing_on_an_inch_template(tmp_path, size, metric, doubted):
    document, space = new(units=1)
    document.header["$MEASUREMENT"] = int(metric)
    add_box(space, size)
    assert doubts(read(document, tmp_path)) == ["doubtful_units"] * doubted
    assert doubts(read(document, tmp_path, units_given=True)) == []


def test_an_empty_block(tmp_path):
    document, space = new()
    add_box(space, layer="Hull")
    document.blocks.new("Float")
    document.blocks.new("Unused")
    document.blocks.new("Pair").add_blockref("Float", (0, 0))
    space.add_blockref("Pair", (0, 5))
    reading = read(document, tmp_path)
    assert doubts(reading) == ["empty_block"]
    assert "missing: Float." in reading.notes[0]
    assert doubts(read(document, tmp_path, layer="Hull")) == []


@pytest.mark.parametrize(
    "add",
    [
        lambda space: space.add_polyface(),
        lambda space: space.add_polyface().append_vertices([(0, 0, 0), (1, 0, 0), (0, 1, 0)]),
    ],
)
def test_a_mesh_with_no_faces_is_left_out(tmp_path, add):
    document, space = new()
    add_box(space)
    add(space)
    reading = read(document, tmp_path)
    assert (volumes(reading), doubts(reading)) == (pytest.approx([8]), ["empty_mesh"])


@pytest.mark.parametrize(("tolerance", "doubted"), [(1e-10, False), (0.1, True)])
def test_a_spline_that_need_not_meet_its_fit_points(tmp_path, tolerance, doubted):
    document, space = new()
    by_chord = {"flags": 32, "fit_tolerance": tolerance}
    space.add_spline([(0, 0, 0), (1, 1, 0), (2, 0, 0)], dxfattribs=by_chord)
    reading = read(document, tmp_path, want_curves=True)
    assert doubts(reading) == ["spline_fit_tolerance"] * doubted
