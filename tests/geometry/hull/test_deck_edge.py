import numpy as np
import pytest

from hydromesh.geometry.hull.deck_edge import deck_edge, outermost
from hydromesh.geometry.mesh.adjacency import connected_labels
from hydromesh.geometry.mesh.booleans import union
from hydromesh.geometry.mesh.primitives import box, cylinder
from hydromesh.geometry.mesh.triangle_mesh import Mesh, concatenate


def rows(points):
    return {tuple(point) for point in np.round(points, 6).tolist()}


def corners(x, y, z):
    return {(i, j, z) for i in x for j in y}


def loft(sections):
    """A solid through convex (x, y, z) sections that run anticlockwise in (y, z)."""
    n, last = len(sections[0]), (len(sections) - 1) * len(sections[0])
    faces = [(0, i + 1, i) for i in range(1, n - 1)]
    faces += [(last, last + i, last + i + 1) for i in range(1, n - 1)]
    for start in range(0, last, n):
        for i in range(n):
            a, b = start + i, start + (i + 1) % n
            faces += [(a, b, b + n), (a, b + n, a + n)]
    return Mesh(np.concatenate(sections).astype(float), np.array(faces))


def ring(x, radius, sides=48, turn=0.0):
    angle = 2 * np.pi * (np.arange(sides) + turn) / sides
    return np.column_stack([np.full(sides, x), radius * np.cos(angle), radius * np.sin(angle)])


@pytest.mark.parametrize("shift", [(0, 0, 0), (500_000, 6_000_000, 100)])
def test_box_gives_its_top_corners(shift):
    edge = deck_edge(box((0, 12), (-2, 2), (0, 1.5)).moved(shift))
    assert rows(edge.points - shift) == corners((0, 12), (-2, 2), 1.5)
    assert not edge.notes


def test_each_float_and_each_step_has_its_edge():
    stepped = union([box((0, 10), (0, 4), (0, 1)), box((6, 10), (0, 4), (0, 2))])
    edge = deck_edge(concatenate([stepped, box((0, 3), (6, 7), (0, 0.2))]))
    assert rows(edge.points) >= (
        corners((0, 6), (0, 4), 1) | corners((6, 10), (0, 4), 2) | corners((0, 3), (6, 7), 0.2)
    )
    assert edge.points[:, 2].min() == 0.2


@pytest.mark.parametrize("sides", [16, 24, 192])
@pytest.mark.parametrize("rise", [0, 0.3])
def test_tube_gives_its_crest(sides, rise):
    edge = deck_edge(cylinder((0, 0, 0), (6, 0, rise), 1, sides))
    crest = 0.5 * 6 / np.hypot(6, rise)
    assert np.sort(edge.points[:, 2]) == pytest.approx([crest, crest + rise])


@pytest.mark.parametrize("nose", [0.5, 2.0])
@pytest.mark.parametrize("turn", [0, 0.5])
def test_nose_cone_is_not_deck(nose, turn):
    tube = loft([ring(x, r, turn=turn) for x, r in [(0, 0.5), (6, 0.5), (6 + nose, 0.01)]])
    points = deck_edge(tube).points
    # Where a slender cone joins the tube, the facet next to the crest counts too.
    assert points[:, 2] == pytest.approx(tube.bounds[1, 2], abs=0.01)
    assert set(points[:, 0]) == {0, 6}


def test_rounded_gunwale_ends_the_deck_where_it_turns_down():
    arc = np.radians(np.arange(0, 91, 6))
    port = [(1.8 + 0.2 * np.cos(a), 0.8 + 0.2 * np.sin(a)) for a in arc]
    outline = [(-2, 0), (2, 0), *port, *((-y, z) for y, z in port[::-1])]
    points = deck_edge(loft([[(x, y, z) for y, z in outline] for x in (0, 8)])).points
    assert 0.99 < points[:, 2].min() < 1
    assert points[:, 1].max() > 1.8
    assert points[:, 1].min() < -1.8


def test_sharp_edge_counts_on_a_deck_that_rounds_over_elsewhere():
    arc = [(1 + np.cos(a), 1 + np.sin(a)) for a in np.radians(np.arange(0, 91, 10))]
    outline = [(0, 0), (2, 0), *arc, (0, 1.6)]
    points = deck_edge(loft([[(x, y, z) for y, z in outline] for x in (0, 8)])).points
    assert rows(points) >= corners((0, 8), (0,), 1.6)


def test_keel_bulb_is_left_out_with_a_note():
    parts = [((0, 8), (-1, 1), (1, 2)), ((3, 4), (-0.05, 0.05), (0, 1.5))]
    edge = deck_edge(union([box(*p) for p in [*parts, ((2, 5), (-0.2, 0.2), (0, 0.2))]]))
    assert rows(edge.points) == corners((0, 8), (-1, 1), 2)
    assert "underwater" in edge.notes[0]


def test_footing_is_left_out_with_a_note():
    edge = deck_edge(union([box((0, 8), (0, 4), (0, 2)), box((-0.1, 8.1), (-0.1, 4.1), (0, 0.15))]))
    assert rows(edge.points) == corners((0, 8), (0, 4), 2)
    assert rows(edge.ledges) >= corners((-0.1, 8.1), (-0.1, 4.1), 0.15)
    assert "underwater" in edge.notes[0]


def test_low_pontoon_under_a_tall_watertight_house_is_deck():
    edge = deck_edge(union([box((0, 12), (0, 5), (0, 0.6)), box((1, 11), (0.5, 4.5), (0, 7))]))
    assert rows(edge.points) >= corners((0, 12), (0, 5), 0.6)


def test_shell_without_deck_gives_its_highest_points():
    edge = deck_edge(loft([[(x, -1, 0), (x, 1, 0), (x, 0, 4)] for x in (0, 5)]))
    assert rows(edge.points) == corners((0, 5), (0,), 4)
    assert "no deck" in edge.notes[0]


def test_sliver_in_a_side_is_not_deck():
    mesh = box((0, 4), (0, 2), (0, 1))
    a, b, c = mesh.faces[0]
    middle = mesh.vertices[[a, c]].mean(axis=0) - (1e-8, 0, 0)
    faces = np.vstack([mesh.faces[1:], [(a, b, 8), (8, b, c), (a, 8, c)]])
    edge = deck_edge(Mesh(np.vstack([mesh.vertices, middle]), faces))
    assert rows(edge.points) == corners((0, 4), (0, 2), 1)


@pytest.mark.parametrize("size", [(9, 4, 1), (9, 4, 1e-6), (9, 4, 0), (9, 0, 0), (0, 0, 0)])
def test_outermost_keeps_the_lowest_point_in_every_direction(size):
    random = np.random.default_rng(1)
    turn = np.linalg.qr(random.normal(size=(3, 3)))[0]
    points = (random.random((2000, 3)) * size) @ turn + 50
    directions = np.hstack([random.normal(size=(3, 500)), turn.T])
    kept = outermost(points)
    assert len(kept) < 200
    assert (kept @ directions).min(0) == pytest.approx((points @ directions).min(0), abs=1e-9)


def test_connected_labels_of_shuffled_chains():
    chains = np.random.default_rng(2).permutation(3000).reshape(3, -1)
    labels = connected_labels(3001, chains[:, :-1].ravel(), chains[:, 1:].ravel())
    assert sorted(np.bincount(labels)) == [1, 1000, 1000, 1000]
    assert not np.ptp(labels[chains], axis=1).any()
