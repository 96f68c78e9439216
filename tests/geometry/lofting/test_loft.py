"""Lofts against closed forms. Every surface is checked to be closed as it comes, with no repair."""

from collections import Counter

import manifold3d
import numpy as np
import pytest

from hydromesh.errors import InputError
from hydromesh.geometry.lofting.loft import loft_sections
from hydromesh.geometry.mesh.drawn import Curve
from hydromesh.geometry.mesh.triangle_mesh import Mesh, concatenate

BOX = [(0, 0), (2, 0), (2, 1)]
CHINE = [(0, 0), (1.5, 0.4), (2, 1.5)]
CHINE_AREA = 1.5 * 0.4 + 3.5 * 1.1


def station(x, points):
    return Curve(np.insert(np.array(points, float), 0, x, axis=1), "0", "POLYLINE 1")


def whole(half):
    half = np.array(half, float)
    return np.vstack([half[:0:-1] * (-1, 1), half])


def closed(points):
    return np.vstack([points, points[:1]])


def circle(radius, count, y=0.0, phase=0.0):
    angles = phase + np.arange(count) * 2 * np.pi / count
    return closed(np.c_[y + radius * np.cos(angles), radius * np.sin(angles)])


def polygon_area(radius, count):
    return count / 2 * radius**2 * np.sin(2 * np.pi / count)


def respread(points, rng):
    """The same outline with extra points anywhere on it, drawn either way."""
    points = np.array(points, float)
    steps = np.arange(len(points))
    places = np.union1d(steps, rng.uniform(0, steps[-1], rng.integers(0, 7)))
    return np.column_stack([np.interp(places, steps, a) for a in points.T])[:: rng.choice([1, -1])]


def loft(stations, mirror=False, **options):
    curves = [station(x, points) for x, points in stations]
    surfaces, notes = loft_sections(curves, mirror=mirror, place="lines.dxf", **options)
    meshes = []
    for surface in surfaces:
        vertices, index = np.unique(surface.triangles.reshape(-1, 3), axis=0, return_inverse=True)
        faces = index.reshape(-1, 3)
        edges = Counter(zip(faces.ravel(), np.roll(faces, -1, axis=1).ravel(), strict=True))
        assert all(edges[b, a] == count for (a, b), count in edges.items())
        meshes.append(Mesh(vertices, faces))
    return concatenate(meshes), " ".join(notes)


def volume_below(mesh, z):
    solid = manifold3d.Manifold(manifold3d.Mesh64(mesh.vertices, mesh.faces.astype(np.uint64)))
    return solid.trim_by_plane((0, 0, -1), -z).volume()


def area(half):
    y, z = np.vstack([half, (0, half[-1][1])]).T
    return float((y[1:] + y[:-1]) @ np.diff(z))


def prismatoid(a, b, length):
    """Simpson's rule, which is exact between two half sections joined point for point."""
    a, b = np.array(a, float), np.array(b, float)
    return length * (area(a) + 4 * area((a + b) / 2) + area(b)) / 6


@pytest.mark.parametrize("mirror", [True, False])
@pytest.mark.parametrize(
    "forward",
    [
        CHINE,
        [(0, 0), (0.75, 0.4), (1, 1.5)],
        [(0, 0.6), (0.3, 0.7), (0.4, 2)],
        [(0, 0), (0.6, 0.9), (1.5, 1.7)],
        [(0, 0), (2, 0), (2, 1.5)],
        [(0, 0), (0, 0.4), (0, 1.5)],
        [(0, 1.5), (0.75, 1.5), (1, 1.5)],
        [(0, 1), (0, 1), (0, 1)],
    ],
    ids=["prism", "narrower", "smaller", "twisted", "flat", "stem", "scow", "point"],
)
def test_hard_chine_hull_is_exact_however_its_points_are_spread(forward, mirror):
    rng = np.random.default_rng(1)
    aft, fore = np.array(CHINE), np.array(forward)
    for _ in range(4):
        halves = [(x, aft + (fore - aft) * x / 10) for x in rng.permutation([0, 3, 4.5, 10])]
        drawn = [(x, respread(half if mirror else whole(half), rng)) for x, half in halves]
        mesh, _ = loft(drawn, mirror)
        assert mesh.volume == pytest.approx(prismatoid(aft, fore, 10), rel=1e-9)
        assert mesh.centroid[1] == pytest.approx(0, abs=1e-12)


def test_two_chines_that_both_rise_stay_apart():
    rng = np.random.default_rng(2)
    aft, fore = [(0, 0), (1.4, 0.1), (1.9, 0.5), (2, 1.5)], [(0, 0), (0.5, 0.5), (0.9, 1.2), (1, 2)]
    mesh, _ = loft([(0, respread(aft, rng)), (6, respread(fore, rng))], True)
    assert mesh.volume == pytest.approx(prismatoid(aft, fore, 6), rel=1e-9)


def test_chines_that_move_far_round_the_girth():
    aft, fore = (
        [(0, 0), (0.5, 0.15), (1.9, 0.65), (2.1, 2.1)],
        [(0, 0), (1.1, 0), (1.2, 0.6), (1.4, 2)],
    )
    mesh, _ = loft([(0, aft), (6, fore)], True)
    assert mesh.volume == pytest.approx(prismatoid(aft, fore, 6), rel=1e-9)


def test_a_loft_that_twists_is_warned_of():
    aft, fore = [(0, 0), (2, 3), (2, 4)], [(0, 0), (1, 1), (4, 2)]
    assert "so unlike" not in loft([(0, aft), (6, np.multiply(aft, 0.1))], True)[1]
    assert "so unlike" in loft([(0, aft), (6, fore)], True)[1]


def test_a_chine_that_fades_out_runs_to_its_own_point():
    fore = [(0, 0), (0.2, 0.3), (1, 1.5)]
    mesh, _ = loft([(0, CHINE), (6, fore)], True)
    assert mesh.volume == pytest.approx(prismatoid(CHINE, fore, 6), rel=1e-9)


def test_a_chine_with_no_point_to_run_to_runs_level():
    mesh, _ = loft([(0, CHINE), (6, [(0, 0), (1.5, 1.5)])], True)
    assert mesh.volume == pytest.approx(6 * (CHINE_AREA + 1.5**2) / 2)


def test_a_waterline_through_a_warped_panel():
    # Half-breadth 1 + x z / 10, so the volume below z = 0.6 is 2 (10 · 0.6 + 5 · 0.6² / 2).
    mesh, _ = loft([(0, [(0, 0), (1, 0), (1, 1)]), (10, [(0, 0), (1, 0), (2, 1)])], True)
    assert volume_below(mesh, 0.6) == pytest.approx(13.8, rel=2e-5)


def test_wigley_hull_with_unequal_point_counts():
    rng = np.random.default_rng(3)
    stations = []
    for x in rng.permutation(np.linspace(0, 12, 41)):
        z = np.linspace(0, 1.5, rng.integers(25, 45))
        y = 2.5 * (1 - (x / 6 - 1) ** 2) * (1 - (z / 1.5 - 1) ** 2)
        stations.append((x, np.c_[np.r_[y, y[-1]], np.r_[z, 2.25]][:: rng.choice([1, -1])]))
    mesh, _ = loft(stations, True)
    # Chords fall short of parabolas by 1/40² along the hull and less than that across.
    assert volume_below(mesh, 1.5) == pytest.approx(4 / 9 * 12 * 5 * 1.5, rel=1.2e-3)
    assert mesh.centroid[1] == pytest.approx(0, abs=1e-12)


def test_round_sections_with_equal_counts_but_unlike_spread_do_not_twist():
    share = np.linspace(0, 1, 40)
    arcs = [np.c_[np.sin(a), -np.cos(a)] for a in (np.pi / 2 * share**p for p in (0.7, 1.6))]
    mesh, _ = loft([(0, arcs[0]), (5, arcs[1])], True)
    assert mesh.volume == pytest.approx(5 * np.pi / 2, rel=2e-3)


@pytest.mark.parametrize(("count", "phase"), [(24, 0), (25, 0.3)])
def test_tube_with_conical_ends(count, phase):
    ring = circle(0.5, count, phase=phase)
    mesh, _ = loft(
        [(0, [(0, 0)]), (1, ring), (7, closed(np.roll(ring[:-1], 7, 0))[::-1]), (9, [(0, 0)])]
    )
    assert mesh.volume == pytest.approx(polygon_area(0.5, count) * (6 + 3 / 3), rel=1e-9)


def test_circles_with_unequal_counts_and_starts():
    mesh, _ = loft([(0, circle(1, 181, phase=1)), (6, circle(0.5, 97, phase=4)[::-1])])
    assert mesh.volume == pytest.approx(2 * np.pi * (1 + 0.5 + 0.25), rel=6e-4)


def test_lopsided_tapering_hull():
    rng = np.random.default_rng(4)
    shape = np.array([(-1, 1), (-1, 0), (0.5, 0), (2, 0.6), (2, 1)])
    mesh, _ = loft([(0, respread(shape, rng)), (6, respread(shape / 2 + 0.3, rng))])
    assert mesh.volume == pytest.approx(2.55 * 2 * (1 + 0.5 + 0.25), rel=1e-9)


def test_pieces_with_gaps_doubles_and_a_centre_line():
    pieces = [
        [(1.5, 0.4), (0, 0)],
        [(1.5, 0.4005), (2, 1.5)],
        [(0, 0), (0.75, 0.2)],
        [(0, -1), (0, 3)],
    ]
    mesh, notes = loft([(x, piece) for piece in pieces for x in (4, 0)], True)
    assert mesh.volume == pytest.approx(4 * CHINE_AREA, rel=1e-3)
    assert all(words in notes for words in ("Gaps of up to 0.5 mm", "Doubled", "Centre lines"))


def test_two_halves_and_a_centre_line_meet_at_the_keel():
    pieces = [CHINE, np.multiply(CHINE, (-1, 1)), [(0, 0), (0, 1.5)]]
    mesh, _ = loft([(x, piece) for piece in pieces for x in (0, 4)])
    assert mesh.volume == pytest.approx(4 * CHINE_AREA)


@pytest.mark.parametrize("half", [BOX, [*BOX, (0, 1)], [*BOX, (0, 1), (0, 0)], [(0, 1), *BOX]])
@pytest.mark.parametrize("side", [1, -1])
def test_halves_open_decked_or_closed(half, side):
    mesh, _ = loft([(x, np.multiply(half, (side, 1))) for x in (0, 5)], True)
    assert mesh.volume == pytest.approx(20)
    assert mesh.bounds[:, 1] == pytest.approx([-2, 2])


@pytest.mark.parametrize("centre", [7.0, -2.0, 5_400_000.0])
def test_centreline_off_zero(centre):
    stations = [(0, CHINE), (4, CHINE), (10, [(0, 0), (0, 1.5)])]
    mesh, _ = loft([(x + 300_000, np.add(half, (centre, 80))) for x, half in stations], True)
    assert mesh.volume == pytest.approx(7 * CHINE_AREA)
    assert mesh.centroid[1] == pytest.approx(centre, abs=1e-6)


def test_sides_alone_get_a_flat_bottom():
    mesh, notes = loft([(0, [(2, 0), (2, 1)]), (5, [(1, 0), (1, 1)])], True)
    assert mesh.volume == pytest.approx(15)
    assert "flat bottom" in notes


def test_whole_sections_are_not_doubled_by_mirror():
    mesh, notes = loft([(x, whole(CHINE)) for x in (0, 4)], True)
    assert mesh.volume == pytest.approx(4 * CHINE_AREA)
    assert "are whole" in notes


@pytest.mark.parametrize("half", [BOX, CHINE, [*CHINE, (0, 1.5)], [(0, 0), (1, 1)]])
def test_halves_without_mirror_are_refused(half):
    with pytest.raises(InputError, match="give `mirror`"):
        loft([(x, half) for x in (0, 4)])


def test_closed_halves_without_mirror_are_warned_of():
    assert "give `mirror`" in loft([(x, [*CHINE, (0, 1.5), (0, 0)]) for x in (0, 4)])[1]


@pytest.mark.parametrize(("sides", "mirror"), [((1, -1), False), ((1, -1), True), ((-1,), True)])
def test_catamaran(sides, mirror):
    shapes = [(0, whole(CHINE)), (4, whole(CHINE)), (10, [(0, 0), (0, 1.5)])]
    mesh, _ = loft([(x, np.add(s, (3 * side, 0))) for x, s in shapes for side in sides], mirror)
    assert mesh.volume == pytest.approx(14 * CHINE_AREA)
    assert mesh.bounds[:, 1] == pytest.approx([-5, 5])


def test_half_catamaran_with_a_bridge_deck():
    half = [(0, 1), (2, 1), (2, 0), (3, 0), (3, 1.5)]
    assert loft([(0, half), (4, half)], True)[0].volume == pytest.approx(4 * 2 * (1 + 1.5))


def test_trimaran_with_short_floats():
    stations = [(x, BOX) for x in (0, 2, 6, 8)] + [(x, circle(0.5, 12, y=4)) for x in (2, 6)]
    mesh, notes = loft(stations, True)
    assert mesh.volume == pytest.approx(32 + 8 * polygon_area(0.5, 12))
    assert "only from x = 2 to 6" in notes


def test_the_inner_face_of_a_wall_is_not_a_second_hull():
    mesh, notes = loft([(x, circle(radius, 12)) for x in (0, 3) for radius in (0.9, 1)])
    assert mesh.volume == pytest.approx(3 * polygon_area(1, 12))
    assert "inside others" in notes


def test_a_stem_below_the_first_breadth_is_kept():
    aft, fore = [(0, 0), (2, 0), (2, 1), (2, 2)], [(0, 0), (0, 0), (0, 1), (1, 2)]
    mesh, _ = loft([(0, aft), (6, fore)], True)
    assert mesh.bounds[0, 2] == 0
    assert mesh.volume == pytest.approx(prismatoid(aft, fore, 6))


@pytest.mark.parametrize(
    ("stations", "words"),
    [
        ([(0, whole(BOX))], "at least two planes"),
        ([(0, whole(BOX)), (4, circle(0.5, 8, -1)), (4, circle(0.5, 8, 1))], "2 loops"),
        ([(0, whole(BOX)), (4, whole(BOX)), (4, circle(0.5, 8, 9))], "next to it lack"),
        ([(x, [(0, 0), (2, 1), (2, 0), (0, 2), (0, 0)]) for x in (0, 1)], "crosses itself"),
        ([(x, p) for x in (0, 1) for p in (BOX, CHINE, [(0, 0), (-1, 1)])], "branches"),
        ([(0, whole(BOX)), (1, [(0, 0), (np.nan, 1)])], "not a number"),
    ],
)
def test_refusals(stations, words):
    with pytest.raises(InputError, match=words):
        loft(stations)


def test_a_wide_gap_in_a_half_section_is_refused():
    with pytest.raises(InputError):
        loft([(x, p) for x in (0, 4) for p in (CHINE[:2], [(1.6, 0.5), (2, 1.5)])], True)


def test_other_curves_are_noted_and_a_raked_section_is_refused():
    curves = [station(x, BOX) for x in (0, 5)]
    sheer = Curve(np.array([(0, 2, 1), (7, 0, 1.2)]), "0", "SPLINE 2A")
    notes = " ".join(loft_sections([*curves, sheer], mirror=True, place="a")[1])
    assert "SPLINE 2A" in notes
    assert "reach 2 m past" in notes
    raked = Curve(np.array([(6, 0, 0), (6, 2, 0), (6.3, 2, 1)]), "0", "POLYLINE 2B")
    with pytest.raises(InputError, match="POLYLINE 2B looks like a section"):
        loft_sections([*curves, raked], mirror=True, place="a")


def test_random_outlines_give_a_closed_hull_or_a_refusal():
    rng = np.random.default_rng(5)
    volumes = []
    for _ in range(120):
        stations = [(x, rng.integers(0, 4, (rng.integers(1, 6), 2))) for x in range(3)]
        if rng.random() < 0.7:
            stations = [(x, np.c_[p[:, 0], np.sort(p[:, 1])]) for x, p in stations]
        try:
            volumes.append(loft(stations, rng.random() < 0.8)[0].volume)
        except InputError:
            continue
    assert len(volumes) > 15
    assert min(volumes) > 0


@pytest.mark.parametrize("side", [1, -1])
def test_the_edge_of_a_flat_bottom_is_not_guessed_to_be_the_centreline(side):
    def volume_of(points):
        curves = [station(x, np.array(points) * (side, 1)) for x in (0, 6, 12)]
        [surface], _ = loft_sections(curves, mirror=True, place="lines.dxf")
        return np.linalg.det(surface.triangles).sum() / 6

    drawn = [(2, 0), (2.5, 0.5), (2.5, 1.5)]
    with pytest.raises(InputError, match="edge of a flat bottom"):
        volume_of(drawn)
    assert volume_of([(0, 0), *drawn]) == pytest.approx(87)
    assert volume_of([*drawn, (2, 1.5)]) == pytest.approx(15)


def test_too_few_stations_for_a_curved_hull_are_noted():
    def notes_of(xs, breadths):
        curves = [station(x, np.array(BOX) * (b, 1)) for x, b in zip(xs, breadths, strict=True)]
        return " ".join(loft_sections(curves, mirror=True, place="lines.dxf")[1])

    few, many = np.linspace(-1, 1, 7), np.linspace(-1, 1, 41)
    # Six trapezia under a parabola hold 35/36 of its area.
    assert f"about {1 / 35:.1%} more" in notes_of(5 * few, 1 - few**2)
    assert "add stations" not in notes_of(5 * many, 1 - many**2)
    assert "add stations" not in notes_of(5 * few, [0.2, 1, 1, 1, 1, 0.6, 0.2])
