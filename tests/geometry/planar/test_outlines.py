"""Outlines from closed curves and loose lines, and their extrusion."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
import shapely

from hydromesh.errors import InputError
from hydromesh.geometry.extrusion.extrude import extrude_curves
from hydromesh.geometry.mesh.drawn import Curve
from hydromesh.geometry.planar.flatten import ellipse_points
from hydromesh.geometry.planar.outlines import find_outlines
from hydromesh.message import doubts_in


def path(*points, layer="0"):
    rows = np.array([(*point, 0)[:3] for point in points], dtype=float)
    return Curve(rows, layer, f"LINE on layer {layer}")


def lines(*points):
    return [path(a, b) for a, b in pairwise(points)]


def corners(x0, y0, x1, y1):
    return (x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)


def closed(*bounds, layer="0"):
    return [path(*corners(*bounds), layer=layer)]


def loose(*bounds):
    return lines(*corners(*bounds))


def arc(x, y, radius, start=0.0, sweep=2 * np.pi):
    u, v = radius * np.eye(3)[:2]
    return [Curve(ellipse_points(np.array([x, y, 0.0]), u, v, start, sweep), "0", "ARC")]


def areas(curves):
    return [polygon.area for polygon in find_outlines(curves, "plan.dxf")[0]]


def volume(surface):
    """The signed volume of a surface that must be closed."""
    edges = Counter((tuple(t[i - 1]), tuple(t[i])) for t in surface.triangles for i in range(3))
    assert all(edges[b, a] == count for (a, b), count in edges.items())
    return np.linalg.det(surface.triangles - surface.triangles[0, 0]).sum() / 6


U = (0, 1), (0, 0), (2, 0), (2, 1)
TWO = loose(0, 0, 2, 1) + loose(4, 0, 7, 1)
GRID = [path((-1, y), (8, y)) for y in (0, 0.5, 1)] + [path((x, -0.1), (x, 1.1)) for x in (1, 5)]
DRAWINGS = {
    "two loose": (TWO, [2, 3]),
    "axes, baseline and waterline": (TWO + GRID, [2, 3]),
    "axes over closed outlines": (closed(0, 0, 2, 1) + closed(4, 0, 7, 1) + GRID, [2, 3]),
    "lines from side to side": (TWO + [path((0, y), (7, y)) for y in (0.3, 0.6)], [2, 3]),
    "a tie from corner to corner": ([*TWO, path((2, 0), (4, 0))], [2, 3]),
    "axes that meet": (TWO + lines((-1, 0), (6, 0), (6, 2)), [2, 3]),
    "an axis that ends in a gap": (
        [path((0.999, 1), *U, (1.001, 1)), path((1, 1), (1, -1)), path((4, 0), (5, 0))],
        [2],
    ),
    "a diagonal": ([*TWO, path((0, 0), (2, 1))], [2, 3]),
    "a bent bulkhead": (TWO + lines((1, 0), (1, 0.5), (2, 0.5)), [2, 3]),
    "all twice": (TWO + TWO + closed(0, 0, 2, 1), [2, 3]),
    "twice, a little apart": (loose(0, 0, 2, 1) + loose(1e-4, 1e-4, 2.0001, 1.0001), [2]),
    "doubled in part": ([*TWO, path((0, 0), (1, 0)), path((4.5, 1), (6, 1))], [2, 3]),
    "overlapping in line": ([*lines(*U), path((0, 1), (1.5, 1)), path((0.5, 1), (2, 1))], [2]),
    "overshoots": (
        [path((-0.05, y), (2.1, y)) for y in (0, 1)] + [path((x, -0.04), (x, 1)) for x in (0, 2)],
        [2],
    ),
    "a long deck line": (
        [*lines(*U), path((4, 1), (4, 0), (7, 0), (7, 1)), path((-3, 1), (9, 1))],
        [2, 3],
    ),
    "a deck line with a short overhang": (
        [path(*(np.add(U, (x, 0)))) for x in (0, 3, 6)] + [path((-0.2, 1), (8.2, 1))],
        [2, 2, 2],
    ),
    "built on to a side": (closed(0, 1, 3, 3) + lines((1, 1), (1, 0), (2, 0), (2, 1)), [1, 6]),
    "nearly closed": ([path(*U, (0.001, 1))], [2]),
    "run past its start": ([path(*U, (-0.05, 1))], [2]),
    "a spike": ([path(*U, (3, 1), (0, 1))], [2]),
    "overlapping": (closed(0, 0, 2, 1) + closed(1, 0, 4, 1), [2, 3]),
    "touching": (closed(0, 0, 2, 1) + closed(2, 0, 5, 1), [2, 3]),
    "by x, then y": (closed(3, 0, 6, 1) + closed(0, 2, 2, 4) + closed(0, 0, 2, 1), [2, 4, 3]),
    "an island": (closed(0, 0, 9, 9) + loose(1, 1, 8, 8) + closed(2, 2, 3, 3), [1, 32]),
    "a keyhole": ([path(*corners(0, 0, 4, 4), *corners(1, 1, 3, 3)[::-1], (0, 0))], [12]),
    "a small mark": (TWO + lines((3, 0.52), (3.01, 0.5), (3.02, 0.52)), [2, 3]),
    "two arcs": (arc(0, 0, 1, 0.3, 2) + arc(0, 0, 1, 2.3, 2 * np.pi - 2), [np.pi]),
}


@pytest.mark.parametrize("name", DRAWINGS)
@pytest.mark.parametrize("origin", [(0, 0, 0), (512345.678, 5412345.678, 9)])
def test_areas(name, origin):
    curves, expected = DRAWINGS[name]
    moved = [Curve(curve.points + origin, curve.layer, curve.place) for curve in curves]
    assert areas(moved) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("seed", range(20))
def test_a_sloppy_copy_has_the_area_of_the_clean_one(seed):
    random = np.random.default_rng(seed)
    count = random.integers(4, 12)
    angles = (np.arange(count) + random.uniform(0, 0.5, count)) * 2 * np.pi / count
    ring = random.uniform(1.5, 2, (count, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    curves = [path((-3, 0.1), (3, 0.1)), path((0.1, -3), (0.1, 3))]
    for a, b in pairwise([*ring, ring[0]]):
        for _ in range(random.integers(1, 3)):
            ends = np.array([a, b]) + random.uniform(-2e-4, 2e-4, (2, 2))
            curves.append(path(*random.permutation(ends)))
    random.shuffle(curves)
    assert areas(curves) == pytest.approx([shapely.Polygon(ring).area], rel=5e-4)


def test_closed_gaps_and_strays_are_noted():
    curves = [*lines(*U, (0.002, 1)), path((1, -1), (1, 2))]
    notes = " ".join(find_outlines(curves, "plan.dxf")[1])
    assert "widest 2 mm" in notes
    assert "left out: 1" in notes


APART = [path((0.05, y), (1.95, y)) for y in (0, 1)] + [path((x, 0.05), (x, 0.95)) for x in (0, 2)]
DIMENSION = [path((4, 0), (4, -1.05)), path((7, 0), (7, -1.05)), path((4, -1), (7, -1))]
CROSSED = [path((-1, y), (3, y)) for y in (0, 1)] + [path((x, -1), (x, 2)) for x in (0, 2)]


@pytest.mark.parametrize(
    ("curves", "words"),
    [
        (lines(*U, (0.25, 1)), r"gap of 250 mm from \(0.*, 1\) m"),
        (lines(*U), "gap of 2000 mm"),
        (lines((5, 0.2), (6, 0.2), (6, 0.8), (5, 0.8), (5, 0.3)), "gap of 100 mm"),
        (arc(0, 0, 1, 0, 6), "gap of 282"),
        (DIMENSION, "TRIM"),
        ([*lines((1, 1), (0, 1), *U[1:], (1.5, 1)), path((1, 1), (1, 0))], "is open"),
        (APART, "do not meet"),
        (CROSSED, "do not meet"),
        ([path((0, 0), (2, 1), (2, 0), (0, 1), (0, 0))], r"crosses itself at \(1, 0.5\)"),
        ([path((0, 0, 0), (2, 0, 0), (2, 1, 1), (0, 0, 0))], "does not lie flat"),
        (loose(-3, -3, 3, 3) + loose(-1, -1, 1, 1) + lines((1, 1), (3, 3)), "whether it is hollow"),
    ],
)
def test_a_doubtful_outline_is_refused_although_another_closes(curves, words):
    with pytest.raises(InputError, match=words):
        find_outlines(closed(4, 0, 7, 1) + curves, "plan.dxf")


@pytest.mark.parametrize("curves", [[], lines((0, 0), (1, 1)), [path((1, 1), (1, 1))]])
def test_no_outline(curves):
    with pytest.raises(InputError, match=r"plan\.dxf"):
        find_outlines(curves, "plan.dxf")


@pytest.mark.parametrize(
    ("axis", "low", "high"),
    [("x", (5, 1, 3), (17, 2, 7)), ("y", (1, 5, 3), (2, 17, 7)), ("z", (1, 3, 5), (2, 7, 17))],
)
def test_axes(axis, low, high):
    (surface,), _ = extrude_curves(closed(1, 3, 2, 7), axis, 17, 5, "plan.dxf")
    assert volume(surface) == pytest.approx(48)
    assert surface.triangles.min(axis=(0, 1)) == pytest.approx(low)
    assert surface.triangles.max(axis=(0, 1)) == pytest.approx(high)


@pytest.mark.parametrize("axis", "xyz")
def test_a_tube_has_the_volume_of_its_wall(axis):
    (tube,), notes = extrude_curves(arc(0, 0, 0.5) + arc(0, 0, 0.497), axis, 0, 12, "plan.dxf")
    assert volume(tube) == pytest.approx(12 * np.pi * (0.5**2 - 0.497**2), rel=1e-6)
    assert ("wells" if axis == "z" else "sealed") in notes[0]


def test_an_inner_face_may_reach_the_deck():
    (hull,), _ = extrude_curves(closed(0, 0, 5, 2) + closed(0.1, 0.1, 4.9, 2), "x", 0, 1, "a.dxf")
    assert volume(hull) == pytest.approx(10 - 4.8 * 1.9, rel=2e-4)


@pytest.mark.parametrize(("up", "noted"), [(1, True), (-1, False)])
def test_a_trough_is_noted_but_a_tunnel_is_not(up, noted):
    wall = (*U, (1.9, 1), (1.9, 0.1), (0.1, 0.1), (0.1, 1), (0, 1))
    (hull,), notes = extrude_curves([path(*((x, up * y) for x, y in wall))], "x", 0, 1, "a.dxf")
    assert volume(hull) == pytest.approx(2 - 1.8 * 0.9)
    assert any("trough" in note for note in notes) == noted


@pytest.mark.parametrize(
    ("frame", "axis"),
    [
        (closed(-5, -5, 16, 9.85), "x"),
        (closed(-5, -5, 16, 9.85) + closed(-4, -4.75, 15.75, 9.6), "z"),
        (closed(-5, -5, 16, 9.85, layer="A3"), "z"),
        (closed(-5, -5, 25, 5, layer="Рамка"), "z"),
    ],
)
def test_a_sheet_frame_is_not_a_float(frame, axis):
    with pytest.raises(InputError, match="frame of a sheet"):
        extrude_curves(TWO + frame, axis, 0, 12, "plan.dxf")


@pytest.mark.parametrize("axis", ["x", "z"])
@pytest.mark.parametrize(
    "extra",
    [
        closed(8, -3, 12, -2, layer="A-ANNO-TTLB"),
        closed(8, -3, 12, -2, layer="Штамп"),
        closed(-3, -4, -3 + 297 / 20, -4 + 210 / 20),
        loose(-3, -4, -3 + 395 / 10, -4 + 287 / 10),
    ],
)
def test_a_title_block_or_a_standard_sheet_on_the_same_layer_is_not_a_float(extra, axis):
    with pytest.raises(InputError, match="title block"):
        extrude_curves(TWO + extra, axis, 0, 12, "plan.dxf")


def test_a_hull_in_round_figures_is_no_sheet():
    raft = closed(0, 0, 7, 5) + closed(1, 1, 2, 2, layer="Well")
    assert volume(*extrude_curves(raft, "z", 0, 1, "plan.dxf")[0]) == pytest.approx(34)
    walled = closed(0, 0, 1.4, 1) + closed(0.2, 0.2, 1.2, 0.8)
    assert volume(*extrude_curves(walled, "x", 0, 1, "plan.dxf")[0]) == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("other", "doubts"),
    [
        (closed(6, 0, 7, 1), []),
        (closed(6, 0, 11, 1.5, layer="Port"), []),
        (closed(6, 0, 7, 1, layer="Detail"), ["foreign_outlines"]),
        (closed(1, 3, 4, 5), ["foreign_outlines"]),
    ],
)
def test_an_outline_that_may_be_no_float(other, doubts):
    def found(chosen):
        notes = extrude_curves(closed(0, 0, 5, 1.5) + other, "x", 0, 12, "section.dxf", chosen)[1]
        return [doubt.id for doubt in doubts_in(notes)]

    assert (found(False), found(True)) == (doubts, [])
