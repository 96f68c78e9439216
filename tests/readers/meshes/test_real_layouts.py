"""Small bodies, written the way that other programs write GHS, WAMIT and OFF."""

import contextlib
import random

import numpy as np
import pytest

from hydromesh.errors import InputError
from hydromesh.readers.shapes import make_hull, read_hull
from tests.readers.meshes import mesh_files as files

CUBIC_FOOT = 0.3048**3
HALF = [(0, 0), (5, 0), (5, 4), (0, 4)]
HULL = ([(0, HALF), (40, HALF)], 0, 1, "0,0,0")
WELL = ([(x, [(0, -1), (2, -1), (2, 5), (0, 5)]) for x in (10, 20)], 0, -1, "0,0,0")
TRUNK = ([(x, [(0, 0), (1, 0), (1, 4), (0, 4)]) for x in (10, 20)], 0, 1, "0,0,0")
SECOND_PART = "1\nC0\n***\nWELL\nSEA WATER\n1\n1.025\n0,0,0\n1\nC1"


def half_hull(points):
    return files.ghs(([(0, points), (40, points)], *HULL[1:]))


GHS = {
    "keel past the centreline": (half_hull([(-0.0001, 0), (5, 0), (5, 4), (5, 4)]), 1600),
    "port half": (half_hull([(0, 0), (-5, 0), (-5, 4)]), 1600),
    "shell": (files.ghs(HULL).replace("0,0,0\n**\n", ".03,.03,0\n**\n"), 1600),
    "properties": (files.ghs(HULL).replace("0,0,0\n**\n", "PROP,1\n0,0,0,0\n**\n"), 1600),
    "critical point": (files.ghs(HULL).replace("****\n", "*CRT\n1,Vent\n9,4,6\n****\x1a"), 1600),
    "well first": (files.ghs(WELL, HULL), 1440),
    "well as a part": (files.ghs(HULL, WELL).replace("2\nC0\nC1", SECOND_PART), 1440),
    "trunk in a well": (files.ghs(HULL, WELL, TRUNK), 1520),
}


@pytest.mark.parametrize(("text", "cubic_feet"), GHS.values(), ids=GHS)
def test_ghs(save, text, cubic_feet):
    hull = read_hull(save("a.gf", text))
    assert (hull.volume, hull.warnings) == (pytest.approx(cubic_feet * CUBIC_FOOT), ())
    assert ("critical points" in " ".join(hull.notes)) == ("*CRT" in text)


@pytest.mark.parametrize(("side", "span"), [(0, [-14, -4]), (-1, [-9, -4])])
def test_a_ghs_shape_is_mirrored_in_its_own_origin(save, side, span):
    hull = read_hull(save("a.gf", files.ghs((HULL[0], side, 1, "0,9,0"))))
    assert (hull.bounds[:, 1] / 0.3048, hull.warnings) == (pytest.approx(span), ())


def patch(order, rows):
    controls = "\n".join(" ".join(map(str, point)) for row in rows for point in row)
    return f"1 1\n{order} 2\n{'-1 ' * order}{'1 ' * order}\n0 0 1 1\n{controls}\n"


# The waterline is y = 2 (1 - x² / 36), so a quarter of its area is 8.
ARC = [(0, 2), (3, 2), (6, 0)]
SPLINES = "title\n1 9.81 ULEN GRAV\n1 1 ISX ISY\n2 1 NPATCH IGDEF\n" + "".join(
    patch(3, [[(x, y * share, z) for x, y in ARC] for share, z in rows])
    for rows in ([(1, -1.5), (1, 0)], [(0, -1.5), (1, -1.5)])
)


def test_gdf_splines(save):
    assert read_hull(save("a.gdf", SPLINES)).volume == pytest.approx(4 * 8 * 1.5, rel=2e-4)
    with pytest.raises(InputError, match="truncated"):
        read_hull(save("a.gdf", SPLINES[:-12]))
    with pytest.raises(InputError, match="ILOWGDF"):
        read_hull(save("a.gdf", SPLINES.replace("2 1 NPATCH", "2 -11 NPATCH")))


def test_gdf_with_comments(save):
    text = SPLINES.replace("title\n", "# title\n# and more\n")
    assert read_hull(save("a.gdf", text)).volume == pytest.approx(48, rel=2e-4)


def test_mutated_splines_are_read_or_refused(save):
    chance, head, refused = random.Random(1), SPLINES.index("1 1\n3"), 0
    for _ in range(40):
        words = SPLINES[head:].split()
        words[chance.randrange(14)] = chance.choice(["", "0", "-3", "2.5", "7", "1e300", "-1e999"])
        refused += 1
        with contextlib.suppress(InputError):
            read_hull(save("a.gdf", SPLINES[:head] + " ".join(words)))
            refused -= 1
    assert refused > 20


@pytest.mark.parametrize(
    ("counts", "rest"), [("4 4 2", "0 1\n1 2\n"), ("4 6 0", "2 0 1 .5 .5 .5\n1 0 1 0 0\n")]
)
def test_off_with_edges(save, counts, rest):
    body = "0 0 0\n6 0 0\n0 3 0\n0 0 1\n3 0 2 1\n3 0 1 3\n3 1 2 3\n3 2 0 3\n"
    assert read_hull(save("a.off", f"OFF\n{counts}\n{body}{rest}")).volume == pytest.approx(3)


def test_a_patch_drawn_twice_counts_once():
    import trimesh

    barge = trimesh.creation.box((12, 5, 1.5))

    def with_plate(gap):
        plate = [(x, y, -0.75 - gap) for x, y in ((-5, -2), (5, -2), (5, 2), (-5, 2))]
        faces = np.vstack([barge.faces, [(8, 9, 10), (8, 10, 11)]])
        return make_hull((np.vstack([barge.vertices, plate]), faces))

    assert with_plate(0.002).volume == pytest.approx(90)
    assert "Doubled faces counted once: 2." in with_plate(0.002).notes
    with pytest.raises(InputError, match="loose patches"):
        with_plate(0.05)
