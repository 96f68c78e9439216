"""What counts as hull: unions, sealed voids and the dry inside of caissons."""

import numpy as np
import pytest

from hydromesh.geometry.hull.assemble import assemble, number_names
from hydromesh.geometry.hull.model import Part
from hydromesh.geometry.mesh.booleans import difference, near_pairs, union
from hydromesh.geometry.mesh.primitives import box, cylinder
from hydromesh.geometry.mesh.triangle_mesh import Mesh
from tests.geometry.soups import area, block, hull_of, shuffled, slabs, turned, without

BARGE = box((0, 12), (-2.5, 2.5), (0, 1.5))
CELL = box((0.2, 11.8), (-2.3, 2.3), (0.2, 2))
INSIDE = 11.6 * 4.6


def carved(*cuts):
    return difference(BARGE, cuts).triangles


def parts_of(*meshes):
    return [Part(f"p{number}", mesh) for number, mesh in enumerate(meshes)]


@pytest.mark.parametrize("shift", [(0, 0, 0), (500_000, 5_400_000, 100)])
def test_the_inside_of_a_caisson_counts_and_its_rim_floods(shift):
    hull, notes = hull_of(carved(CELL) + shift)
    assert (hull.volume, area(hull.mesh)) == pytest.approx((90, 171))
    assert hull.solid_volume == pytest.approx(90 - INSIDE * 1.3)
    assert hull.rim[:, 2] - shift[2] == pytest.approx(1.5)
    assert len(hull.parts) == 1
    assert "open-topped" in notes


def test_a_notch_sets_the_level():
    hull, _ = hull_of(carved(CELL, box((5, 6), (2, 3), (1.1, 2))))
    assert hull.volume == pytest.approx(90 - INSIDE * 0.4 - 0.2 * 0.4)
    assert hull.rim[:, 2] == pytest.approx(1.1)


def test_each_cell_has_its_own_level():
    cells = [box((x, x + 3), (-2, 2), (0.2, 2)) for x in (0.5, 4.5, 8.5)]
    notch, drain = box((5, 6), (1, 3), (1, 2)), box((9, 10), (0, 1), (-1, 1))
    hull, _ = hull_of(carved(*cells, notch, drain))
    assert hull.volume == pytest.approx(90 - (12 + 0.5) * 0.5 - (12 * 1.3 + 0.2))
    assert sorted(set(hull.rim[:, 2])) == pytest.approx([1, 1.5])


def test_a_low_partition_is_no_rim():
    cells = [box((x, x + 5), (-2, 2), (0.2, 2)) for x in (0.5, 6.5)]
    hull, _ = hull_of(carved(*cells, box((5, 7), (-2, 2), (0.8, 2))))
    assert hull.volume == pytest.approx(90)
    assert hull.rim[:, 2] == pytest.approx(1.5)


def test_a_hatch_over_a_hold():
    hull, _ = hull_of(carved(box((1, 11), (-2, 2), (0.2, 1.3)), box((5, 6), (0, 1), (1, 2))))
    assert hull.volume == pytest.approx(90)
    assert np.ptp(hull.rim, axis=0) == pytest.approx([1, 1, 0])


def test_a_round_caisson_with_sloping_walls():
    pit = cylinder((6, 0, 0.2), (6, 0, 2), 3)
    flare = (pit.vertices - [6, 0, 0]) * [0.2, 0.2, 0] * pit.vertices[:, 2:]
    hull, _ = hull_of(turned(carved(Mesh(pit.vertices + flare, pit.faces)), 20))
    assert (hull.volume, area(hull.mesh)) == pytest.approx((90, 171), rel=1e-6)


def test_a_moonpool_stays_open_even_within_a_caisson():
    well = box((4, 7), (-1, 1), (-1, 2))
    ring, notes = hull_of(carved(well))
    assert (ring.volume, len(ring.rim), notes) == (pytest.approx(81), 0, "")
    trunked = difference(CELL, [box((3.8, 7.2), (-1.2, 1.2), (0, 3))])
    assert hull_of(carved(well, trunked))[0].volume == pytest.approx(81)


def test_a_dip_in_the_deck_or_a_hollow_underneath_is_not_a_caisson():
    hull, _ = hull_of(carved(box((1, 11), (-2, 2), (1.48, 2)), box((1, 11), (-2, 2), (-1, 0.5))))
    assert (hull.volume, len(hull.rim)) == (pytest.approx(90 - 40 * 0.52), 0)


@pytest.mark.parametrize("degrees", [0, 17, 45])
@pytest.mark.parametrize("order", [np.asarray, shuffled])
def test_a_caisson_of_separate_slabs(degrees, order):
    hull, _ = hull_of(order(turned(np.concatenate(slabs()), degrees)))
    assert (hull.volume, area(hull.mesh)) == pytest.approx((90, 171), rel=1e-5)
    assert hull.solid_volume == pytest.approx(90 - INSIDE * 1.3, rel=1e-4)
    assert hull.parts[-1].name == "inside"
    assert hull.rim[:, 2] == pytest.approx(1.5)
    again = assemble(hull.parts)
    assert (again.volume, area(again.mesh)) == pytest.approx((90, 171), rel=1e-5)
    assert (len(again.parts), len(again.rim), again.notes) == (len(hull.parts), len(hull.rim), ())
    assert sum(mesh.volume for mesh in hull.owned_meshes) == pytest.approx(90, rel=1e-5)


def test_the_lowest_wall_sets_the_level():
    hull, _ = hull_of(*slabs((1.5, 1.5, 1.2, 1.5)))
    assert hull.volume == pytest.approx(90 - 0.3 * 11.8 * 4.6)


@pytest.mark.parametrize("degrees", [0, 17])
def test_slabs_that_seal_a_void(degrees):
    hull, notes = hull_of(turned(np.concatenate([*slabs(), block(z=(1.5, 1.7))]), degrees))
    assert (hull.volume, len(hull.rim)) == (pytest.approx(102, rel=1e-5), 0)
    assert hull.parts[-1].mesh.volume == pytest.approx(INSIDE * 1.3, rel=1e-5)
    assert "seal a void" in notes


@pytest.mark.parametrize(
    ("lid", "floods"),
    [
        ([block(z=(1.5, 1.7))], False),
        ([block((0, 6), z=(1.5, 1.7)), block((6, 12), z=(1.5, 1.7))], False),
        ([block((0.2, 11.8), (-2.3, 2.3), (1.3, 1.5))], False),
        ([block((0, 1), z=(1.5, 1.7)), block((11, 12), z=(1.5, 1.7))], True),
    ],
)
def test_a_lid_stops_a_caisson_flooding_but_beams_do_not(lid, floods):
    assert bool(len(hull_of(carved(CELL), *lid)[0].rim)) == floods


def test_a_deck_slab_covers_an_open_deck():
    hull, _ = hull_of(without(block(), 2, 1.5), block((-1, 13), (-3, 3), (1.5, 1.7)))
    assert (hull.volume, len(hull.rim)) == (pytest.approx(90 + 14 * 6 * 0.2), 0)


def test_hundreds_of_boxes_with_rounded_steps_leave_no_inner_faces():
    unit = box((0, 0.7), (0, 1.1), (0, 1))
    hull = assemble(parts_of(*(unit.moved((0.7 * i, 1.1 * j, 0)) for i, j in np.ndindex(20, 15))))
    assert hull.volume == pytest.approx(14 * 16.5, rel=1e-12)
    assert area(hull.mesh) == pytest.approx(2 * 14 * 16.5 + 2 * (14 + 16.5), rel=1e-12)
    assert hull.notes == ()


@pytest.mark.parametrize("seed", range(5))
def test_random_columns_hold_what_a_flood_fill_says(seed):
    heights = np.random.default_rng(seed).permutation(36).reshape(6, 6) * 0.5 + 1
    level = heights.copy()
    level[1:-1, 1:-1] = np.inf
    for _ in range(16):
        lowest = np.min([level[:-2, 1:-1], level[2:, 1:-1], level[1:-1, :-2], level[1:-1, 2:]], 0)
        level[1:-1, 1:-1] = np.maximum(heights[1:-1, 1:-1], lowest)
    # Columns overlap a little, so that no water passes where only their corners meet.
    boxes = [box((i, i + 1.001), (j, j + 1.001), (0, heights[i, j])) for i, j in np.ndindex(6, 6)]
    dips = 16 * 0.05 * heights.max()
    volume = assemble(parts_of(*boxes)).volume
    assert level.sum() - dips < volume < level.sum() * 1.002
    assert volume == pytest.approx(level.sum(), rel=5e-3)


def test_overlaps_go_to_the_earlier_part():
    parts = parts_of(BARGE, box((10, 14), (-1, 1), (0, 1)), box((1, 2), (0, 1), (0, 1)))
    assert [mesh.volume for mesh in assemble(parts).owned_meshes] == pytest.approx([90, 4, 0])
    hull = assemble(parts, baseline=-1)
    assert (hull.volume, hull.baseline) == pytest.approx((94, -1))
    assert "Parts p0 and p1 overlap by 4 m³" in hull.notes[0]


def test_separate_floats_are_left_as_they_are():
    assert len(union([BARGE, BARGE.moved((0, 5.001, 0))]).faces) == 24


def test_near_pairs_agree_with_trying_every_pair():
    corners = np.random.default_rng(0).uniform(0, 10, (150, 3))
    meshes = [box((0, 1), (0, 1), (0, 1)).moved(corner) for corner in corners]
    near = np.triu(np.abs(corners[:, None] - corners).max(axis=2) <= 1.3, 1)
    assert near_pairs(meshes, 0.3) == list(zip(*np.nonzero(near), strict=True))


def test_names_are_made_unique():
    assert number_names(["a", "b", "a", "a.1"]) == ["a.2", "b", "a.3", "a.1"]
    assert number_names(["inside"], taken=["inside"]) == ["inside.1"]


@pytest.mark.parametrize("degrees", [0, 30])
@pytest.mark.parametrize("gap", [0, 0.2, 4])
def test_a_slab_that_misses_its_neighbour_is_named(gap, degrees):
    walls = slabs()
    walls[3] = block((0, 0.2), (-2.3 + gap / 1000, 2.3), (0.2, 1.5))
    hull, notes = hull_of(turned(np.concatenate(walls), degrees))
    assert hull.volume == pytest.approx(90 - INSIDE * 1.3 if gap else 90, rel=1e-4)
    assert (f"miss each other by {gap:g} mm" in notes) == bool(gap)
