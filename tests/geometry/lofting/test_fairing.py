"""Smooth lofts, and a lines plan's other curves."""

import numpy as np
import pytest

from hydromesh.geometry.lofting.loft import loft_sections
from hydromesh.geometry.mesh.drawn import Curve
from hydromesh.message import doubts_in
from tests.geometry.lofting.test_loft import (
    BOX,
    CHINE,
    circle,
    loft,
    polygon_area,
    station,
    volume_below,
)


def parabolic(xs):
    """Wall sides with parabolic waterlines: two thirds of a 12 × 4 × 1 box."""
    return [(x, np.multiply(BOX, (1 - (x / 6 - 1) ** 2, 1))) for x in xs]


@pytest.mark.parametrize("xs", [np.linspace(0, 12, 5), np.linspace(0, 12, 7), [0, 1, 3, 6, 10, 12]])
def test_a_parabola_is_recovered(xs):
    mesh, notes = loft(parabolic(xs), mirror=True, smooth=True)
    assert mesh.volume == pytest.approx(32, rel=5e-4)
    assert volume_below(mesh, 0.25) == pytest.approx(8, rel=5e-4)
    assert "`smooth`" not in notes


def test_a_spindle_off_the_centreline():
    radii = {x: 1 - (x / 6 - 1) ** 2 * 0.8 for x in range(0, 13, 2)}
    mesh, _ = loft([(x, circle(r, 24, y=3)) for x, r in radii.items()], smooth=True)
    mean_square = 1 - 2 * 0.8 / 3 + 0.8**2 / 5
    assert mesh.volume == pytest.approx(12 * mean_square * polygon_area(1, 24), rel=1e-3)


def test_a_parallel_body_stays_parallel():
    raised = [(0, 0.6), (1, 0.6), (1, 1)]
    mesh, _ = loft([(0, raised), (2, BOX), (6, BOX), (10, BOX), (12, raised)], True, smooth=True)
    x, y, z = mesh.vertices.T
    middle = (x >= 2) & (x <= 10)
    assert (np.isclose(abs(y), 2) | np.isclose(z, 0) | np.isclose(z, 1))[middle].all()
    np.testing.assert_allclose(mesh.bounds, [(0, -2, 0), (12, 2, 1)], atol=1e-12)


def test_no_bay_passes_beyond_its_own_stations():
    rng = np.random.default_rng(3)
    for _ in range(15):
        xs = rng.uniform(0.2, 4, 6).cumsum()
        halves = [np.multiply(CHINE, rng.uniform(0.3, 2, 2)) + rng.random(2) * (0, 1) for _ in xs]
        x, y, z = loft(list(zip(xs, halves, strict=True)), True, smooth=True)[0].vertices.T
        for k in range(5):
            inside, ends = (xs[k] <= x) & (x <= xs[k + 1]), np.vstack(halves[k : k + 2])
            assert abs(y[inside]).max() <= ends[:, 0].max() + 1e-9
            assert ends[:, 1].min() - 1e-9 <= z[inside].min()
            assert z[inside].max() <= ends[:, 1].max() + 1e-9


@pytest.mark.parametrize(("count", "doubts"), [(7, ["straight_loft"]), (21, [])])
def test_a_straight_loft_says_when_it_is_low(count, doubts):
    curves = [station(*one) for one in parabolic(np.linspace(0, 12, count))]
    found = doubts_in(loft_sections(curves, mirror=True, place="lines.dxf")[1])
    assert [doubt.id for doubt in found] == doubts
    # The trapezium rule loses 1/n² of a parabola in n bays.
    assert all("2.9% more" in doubt and "`smooth`" in doubt for doubt in found)


def test_a_coarse_circle_says_what_it_lacks():
    _, notes = loft([(x, circle(1, 16)) for x in (0, 5)], smooth=True)
    assert f"about {np.pi / polygon_area(1, 16) - 1:.1%} more" in notes


def test_a_round_bilge_leaves_the_bottom_flat():
    angles = np.linspace(0, np.pi / 2, 5)
    bilge = np.c_[2.2 + 0.3 * np.sin(angles), 0.3 - 0.3 * np.cos(angles)]
    _, notes = loft([(x, [(0, 0), *bilge, (2.5, 1.5)]) for x in (0, 5)], mirror=True)
    assert "more" not in notes


def lines_plan(layers, exploded):
    stations = [Curve(station(x, BOX).points, layers[0], "") for x in (0, 6, 12)]
    paths = [[(0, 0, z), (0, 2, z), (12, 2, z), (12, 0, z)] for z in (0, 0.5, 1)]
    paths += [[(0, y, 1), (0, y, 0), (12, y, 0), (12, y, 1)] for y in (0, 1)]
    if exploded:
        paths = [path[i : i + 2] for path in paths for i in range(3)]
    return stations + [Curve(np.array(path, float), layers[1], "") for path in paths]


@pytest.mark.parametrize("exploded", [False, True])
@pytest.mark.parametrize("layers", [("0", "0"), ("Stations", "Waterlines"), ("Grid", "Grid")])
def test_a_lines_plan(layers, exploded):
    (hull,), notes = loft_sections(lines_plan(layers, exploded), mirror=True, place="lines.dxf")
    assert np.linalg.det(hull.triangles).sum() / 6 == pytest.approx(48)
    assert not doubts_in(notes)
