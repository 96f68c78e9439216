"""Spline faces against closed forms, and what is said of their accuracy."""

import numpy as np
import pytest
from numpy import pi

from hydromesh.message import Doubt
from hydromesh.readers.acis.entity import acis_triangles
from tests.readers.acis import lofts
from tests.readers.acis.lofts import LOFTS
from tests.readers.acis.measures import area, bounds, is_watertight, sides, volume
from tests.readers.acis.shapes import ORIGIN, SHAPES, X, Y, Z
from tests.readers.acis.spline_writer import SplineModel, arc, bezier, revolved
from tests.readers.acis.test_shapes import TILT, VERSIONS, read
from tests.readers.acis.writer import against

# Their cones, spheres and tori become rational splines: periodic, trimmed, and with poles.
RATIONAL = ["cylinder", "sphere", "torus", "cone", "domed float", "mitred cylinder", "bicylinder"]
RATIONAL += ["drilled tube", "holed pipe", "split cone", "shaving of a torus", "thin tube"]


@pytest.mark.parametrize(("seed", "name"), list(enumerate([*LOFTS, *RATIONAL])))
def test_shape_keeps_its_volume(seed, name):
    model = SplineModel(seed, TILT if seed % 2 else None, ORIGIN if seed % 3 else (5e5, 6e6, 0))
    expected = (LOFTS | SHAPES)[name](model)
    triangles = read(model, VERSIONS[seed % 7])
    assert volume(triangles) == pytest.approx(expected, rel=2e-5)
    assert np.diff(sides(triangles)[0]).all(), "a side is used twice the same way"


@pytest.mark.parametrize("version", VERSIONS)
def test_every_version(version):
    model = SplineModel(version, TILT)
    expected = LOFTS["round bilge to a point"](model)
    assert volume(read(model, version)) == pytest.approx(expected, rel=2e-5)


@pytest.mark.parametrize("version", [106, 400, 20800, 22300])
@pytest.mark.parametrize("name", ["conical dent", "cove"])
def test_revolutions_that_store_no_spline(name, version):
    model = SplineModel(version, TILT, recipes=True)
    expected = SHAPES[name](model)
    assert volume(read(model, version)) == pytest.approx(expected, rel=2e-5)


def test_two_faces_share_a_surface_by_reference():
    model = SplineModel()
    rims = [model.arc(z * Z, Z, X + z * Z, X + z * Z) for z in (0, 1, 3)]
    model.plane(ORIGIN, -Z, [against(rims[0])])
    model.plane(3 * Z, Z, [rims[2]])
    number = model.splines
    model.cone(ORIGIN, Z, X, [rims[0], against(rims[1])])
    *_, surface, way, _ = model.shell.data[2].data
    shared = model.add("spline-surface", surface.data[0], "{", "ref", number, "}")
    model.face(shared, way == "reversed", [rims[1], against(rims[2])])
    assert volume(read(model)) == pytest.approx(3 * pi, rel=2e-5)


def test_tapered_helix():
    model = SplineModel()
    spiral = lofts.helix(model, ORIGIN, 1.0, 0.0, 0.5, taper=2.0)
    model.plane(ORIGIN, Z, [spiral + model.line(-2 * X, X)], sheet=True)
    [triangles] = acis_triangles(model.entity(22300, "REGION"), "here")
    assert area(triangles) == pytest.approx(7 * pi / 6, rel=1e-4)  # ∫ (1 + t/π)² / 2


def test_wigley_bounds_are_the_surface_s_own():
    model = SplineModel()
    lofts.wigley(model)
    np.testing.assert_allclose(bounds(read(model)), [[-10, -1.5, 0], [10, 1.5, 1.5]], atol=3e-4)


def test_a_lofted_surface_comes_back_open():
    model = SplineModel()
    model.skin([revolved(bezier([X, X + 2 * Z]), ORIGIN, X, Y, Z)], lids=False)
    [triangles] = acis_triangles(model.entity(kind="LOFTEDSURFACE"), "here")
    assert not is_watertight(triangles)
    assert area(triangles) == pytest.approx(4 * pi, rel=1e-4)


def note_on(model):
    notes = []
    [triangles] = acis_triangles(model.entity(), "here", notes)
    [note] = notes
    return note, triangles


@pytest.mark.parametrize(
    ("radius", "percent", "doubted"), [(1.1, 0.2, False), (0.22, 1, False), (0.19, 2, True)]
)
def test_the_stated_uncertainty_covers_the_fit(radius, percent, doubted):
    """A skin of 0.001 on a tube is 0.002 / radius of its volume."""
    model = SplineModel(fit=1e-3)
    expected = lofts.tapered(arc(ORIGIN, radius * Y, radius * Z), pi * radius**2, model, (1, 1))
    note, triangles = note_on(model)
    assert note.values["percent"] == percent
    assert volume(triangles) == pytest.approx(expected, rel=percent / 100)
    assert (isinstance(note, Doubt) and note.blocking) == doubted


def test_a_thin_wall_does_not_make_a_large_float_doubtful():
    model = SplineModel(fit=2e-4)
    lofts.shelled_float(model)
    note, _ = note_on(model)
    assert note.values["percent"] >= 10
    assert not isinstance(note, Doubt)


def test_exact_splines_state_only_the_facets():
    model = SplineModel()
    lofts.wigley(model)
    assert "keep the volume to 0.01%" in note_on(model)[0]
