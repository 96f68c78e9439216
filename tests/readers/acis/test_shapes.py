"""Volumes and bounds against closed forms, Pappus's theorem and one-dimensional integrals."""

import numpy as np
import pytest
from numpy import pi

from hydromesh.readers.acis.entity import acis_triangles, region_loops
from tests.readers.acis import shapes
from tests.readers.acis.measures import area, bounds, is_watertight, sides, volume
from tests.readers.acis.shapes import ORIGIN, PROFILES, SHAPES, X, Y, Z
from tests.readers.acis.writer import Model, against, holding

VERSIONS = [106, 400, 700, 20800, 21500, 21800, 22300]
TILT = np.array([[2, -1, 2], [2, 2, -1], [-1, 2, 2]]) / 3


def read(model, version=700):
    [triangles] = acis_triangles(model.entity(version), "here")
    assert is_watertight(triangles)
    return triangles


@pytest.mark.parametrize(("seed", "name"), list(enumerate(SHAPES)))
def test_shape_keeps_its_volume(seed, name):
    model = Model(seed, TILT if seed % 2 else None, shift=(5e5, 6e6, 0) if seed % 3 else ORIGIN)
    expected = SHAPES[name](model)
    assert volume(read(model, VERSIONS[seed % 7])) == pytest.approx(expected, rel=1.2e-4)


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("tolerant", [False, True])
def test_every_version_with_spline_edges(version, tolerant):
    model = Model(version + tolerant, TILT, tolerant=tolerant)
    expected = SHAPES["drilled tube"](model)
    assert volume(read(model, version)) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("name", ["cylinder", "cone", "ball", "ogive nose", "half ring"])
def test_faces_with_seams(name):
    model = Model(1, TILT)
    expected = shapes.revolve(model, PROFILES[name], seams=True)
    assert volume(read(model)) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("name", ["conical noses", "ball", "apple", "lemon", "cove"])
@pytest.mark.parametrize("angle", [0.1, pi, 5.0])
def test_part_of_a_turn_has_no_fins_or_slivers(name, angle):
    model = Model(2)
    expected = shapes.revolve(model, PROFILES[name], angle)
    triangles = read(model)
    assert volume(triangles) == pytest.approx(expected, rel=1e-4)
    assert np.diff(sides(triangles)[0]).all()
    a, b, c = triangles.transpose(1, 0, 2)
    assert np.linalg.norm(np.cross(b - a, c - a), axis=1).min() > 1e-12


@pytest.mark.parametrize(
    ("name", "most"), [("box", 12), ("cylinder", 1500), ("domed float", 20000)]
)
def test_triangle_count(name, most):
    model = Model()
    SHAPES[name](model)
    assert len(read(model)) <= most


@pytest.mark.parametrize("by_transform", [False, True])
@pytest.mark.parametrize("name", ["cylinder", "domed float", "torus"])
def test_bounds_of_tilted_shapes(name, by_transform):
    model = Model(0, None if by_transform else TILT)
    SHAPES[name](model)
    if by_transform:
        model.transform(TILT, ORIGIN)
    axis = TILT[:, 2]
    sines = np.sqrt(1 - axis**2)
    end, reach = {
        "cylinder": (6 * axis, 0.5 * sines),
        "domed float": (6 * axis, 0.5),
        "torus": (ORIGIN, 3 * sines + 1),
    }[name]
    expected = [np.minimum(end, 0) - reach, np.maximum(end, 0) + reach]
    np.testing.assert_allclose(bounds(read(model)), expected, atol=1e-9)


@pytest.mark.parametrize("end", [1.03, 1.06, 1.07])
def test_narrow_fillet_on_a_wide_rim(end):
    """Its upper edge passes just beyond a row of the grid."""
    model = Model()
    top = (1.555 + 0.02 * np.cos(end), 0.4 + 0.02 * np.sin(end))
    profile = [(0, 0), (1.575, 0), (1.575, 0.4, np.tan(end / 4)), top, (0, top[1])]
    expected = shapes.revolve(model, profile)
    assert volume(read(model)) == pytest.approx(expected, rel=1e-4)


def test_r14_text_as_autocad_lays_it_out():
    """One header line, no wire in the shell, and every flag a number. A cylinder, 1 by 2."""
    text = """106 25 1 0
        body $-1 $1 $-1 $-1 #
        lump $-1 $-1 $2 $0 #
        shell $-1 $-1 $-1 $3 $1 #
        face $-1 $4 $6 $2 $-1 $10 0 0 #
        face $-1 $5 $8 $2 $-1 $11 1 0 #
        face $-1 $-1 $9 $2 $-1 $12 0 0 #
        loop $-1 $7 $13 $3 #
        loop $-1 $-1 $14 $3 #
        loop $-1 $-1 $15 $4 #
        loop $-1 $-1 $16 $5 #
        cone-surface $-1 0 0 0 0 0 1 1 0 0 1 0 0 0 1 0 0 0 0 0 #
        plane-surface $-1 0 0 0 0 0 1 1 0 0 0 0 0 0 0 #
        plane-surface $-1 0 0 2 0 0 1 1 0 0 0 0 0 0 0 #
        coedge $-1 $13 $13 $15 $17 0 $6 $-1 #
        coedge $-1 $14 $14 $16 $18 1 $7 $-1 #
        coedge $-1 $15 $15 $13 $17 1 $8 $-1 #
        coedge $-1 $16 $16 $14 $18 0 $9 $-1 #
        edge $-1 $19 $19 $13 $21 0 #
        edge $-1 $20 $20 $14 $22 0 #
        vertex $-1 $17 $23 #
        vertex $-1 $18 $24 #
        ellipse-curve $-1 0 0 0 0 0 1 1 0 0 1 0 0 #
        ellipse-curve $-1 0 0 2 0 0 1 1 0 0 1 0 0 #
        point $-1 1 0 0 #
        point $-1 1 0 2 #
        End-of-ACIS-data"""
    [triangles] = acis_triangles(holding(text.splitlines()), "here")
    assert volume(triangles) == pytest.approx(2 * pi, rel=1e-4)


def test_spline_edges_are_moved_onto_both_tubes():
    model = Model()
    SHAPES["drilled tube"](model)
    x, y, z = read(model).reshape(-1, 3).T
    np.testing.assert_allclose(np.hypot(y, z), 1, atol=1e-9)
    np.testing.assert_allclose(np.hypot(x, y - 0.2)[np.abs(x) < 2], 0.6, atol=1e-9)


@pytest.mark.parametrize("version", [106, 400, 700, 22300])
def test_mirrored_and_scaled_body(version):
    model = Model()
    expected = SHAPES["cone"](model)
    model.transform(np.diag([1.0, 1.0, -1.0]), (10, 20, 30), scale=2)
    triangles = read(model, version)
    assert volume(triangles) == pytest.approx(8 * expected, rel=1e-4)
    np.testing.assert_allclose(bounds(triangles), [[8, 18, 24], [12, 22, 30]])


def test_lumps_come_apart_and_keep_their_voids():
    model = Model()
    void = [(0, 1, 1), (0, 2)]
    expected = [shapes.hollow(model, shapes.cylinder(1, 3), void)]
    model.new_lump()
    expected.append(shapes.revolve(model, [(0, 5), (1, 5), (0, 8)]))
    lumps = acis_triangles(model.entity(), "here")
    assert sorted(map(volume, lumps)) == pytest.approx(sorted(expected), rel=1e-4)


def test_sheet_comes_back_open():
    model = Model()
    low, high = (model.arc(Z * z, Z, X + Z * z, X + Z * z) for z in (0, 2))
    model.cone(ORIGIN, Z, X, [low, against(high)], sheet=True)
    [triangles] = acis_triangles(model.entity(kind="EXTRUDEDSURFACE"), "here")
    assert not is_watertight(triangles)
    assert area(triangles) == pytest.approx(4 * pi, rel=1e-4)


def enclosed(model, version=700):
    loops = region_loops(model.entity(version, "REGION"), "here")
    assert all((loop[0] == loop[-1]).all() for loop in loops)
    return np.linalg.norm(sum(np.cross(loop[:-1], loop[1:]).sum(axis=0) for loop in loops)) / 2


@pytest.mark.parametrize("name", shapes.OUTLINES)
def test_region_area(name):
    model, profiles = Model(3, TILT), shapes.OUTLINES[name]
    loops = [shapes.joined(shapes.outline(model, profile)) for profile in profiles]
    model.plane(ORIGIN, Z, loops, sheet=True)
    model.transform(TILT, (1, 2, 3), scale=3)
    expected = sum(shapes.area_and_moment(profile)[0] for profile in profiles)
    assert enclosed(model) == pytest.approx(9 * expected, rel=1e-5)


@pytest.mark.parametrize("version", VERSIONS)
def test_region_with_a_rational_spline(version):
    model = Model(version)
    quarter = model.spline([0, 1], [X, X + Y, Y], X, Y, (0, 1), 2, [1, np.sqrt(0.5), 1])
    model.plane(ORIGIN, Z, [quarter + model.line(Y, ORIGIN) + model.line(ORIGIN, X)], sheet=True)
    assert enclosed(model, version) == pytest.approx(pi / 4, rel=1e-5)
