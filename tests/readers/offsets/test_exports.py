"""A barge 12 m long, in the text files of DELFTship, FREE!ship and boatbuilders."""

import contextlib
import random

import pytest

from hydromesh.errors import InputError
from hydromesh.readers.shapes import read_hull
from tests.readers.tables.table_files import text_file

NAMES = ["waterlines", "stations", "deckline", "contour", "aft", "forward", "flat of bottom"]


def table(switches, row, waterlines="0,5  1,0", aft="", forward=""):
    header = [f"{n} // {name}" for n, name in zip([2, 3, *switches], NAMES, strict=True)]
    sizes = ["12,000 // Length", "4,000 // Beam", "0,500 // Draft"]
    stations = [f"{x},000   {row}" for x in (0, 6, 12)]
    return "\n".join(filter(None, [*header, *sizes, f"   {waterlines}", aft, *stations, forward]))


def read(folder, text, **options):
    hull = read_hull(text_file(folder, text), **options)
    return hull.volume, [doubt.id for doubt in hull.warnings]


@pytest.mark.parametrize(
    ("text", "area", "doubts"),
    [
        (table("00000", "2,0 2,0"), 2, []),
        (table("11000", "1,0 2,0 1,5 2,0 0,0"), 2 + 2, []),
        (table("11000", "1,0 2,0 9,0 0,0 0,0"), 2, []),
        (table("01000", "0,0 2,0 0,75"), 0.5, []),
        (table("01001", "2,0 2,0 0,0 2,0"), 4, []),
        (table("01000", "2,0 2,0 0,0"), 3, ["coarse_offsets"]),
        (table("00110", "2,0 2,0", aft="0,0 0,0", forward="12,0 12,0"), 2, []),
        (table("00110", "2,0 2,0", aft="0,0 0,0", forward="12,0 13,0"), 2, ["coarse_offsets"]),
    ],
    ids=["bare", "deck", "no deck", "high keel", "flat", "no flat", "ends", "overhang"],
)
def test_delftship_table(tmp_path, text, area, doubts):
    assert read(tmp_path, text) == (pytest.approx(12 * area), doubts)


def test_a_damaged_delftship_table(tmp_path):
    text = table("11000", "1,0 2,0 1,5 2,0 0,0")
    with pytest.raises(InputError, match="truncated"):
        read(tmp_path, text.rpartition("\n")[0])
    with pytest.raises(InputError, match="line 14"):
        read(tmp_path, text[:-4])
    chance = random.Random(1)
    for _ in range(60):
        at = chance.randrange(len(text))
        with contextlib.suppress(InputError):
            read(tmp_path, text[:at] + chance.choice(["", "0", "9", "-", "\n"]) + text[at + 1 :])


@pytest.mark.parametrize(
    ("first", "mark", "last", "unit"),
    [("0\n", "", "EOF", 1), ("1\n", "", "EOF", 0.3048), ("", " KNUCKLE", "", 1)],
)
def test_stations_of_freeship(tmp_path, first, mark, last, unit):
    stations = "\n".join(f"{x} 0 0\n{x} 2 0{mark}\n{x} 2 1\n" for x in (0, 6, 12))
    assert read(tmp_path, first + stations + last, mirror=True) == (pytest.approx(48 * unit**3), [])


@pytest.mark.parametrize("absent", ["x", "NaN", "n/a"])
def test_marks_for_no_hull(tmp_path, absent):
    rows = "".join(f"{x},{absent},2,2\n" for x in (0, 6, 12))
    assert read(tmp_path, f"x\\z,0,0.5,1.5\n{rows}") == (pytest.approx(48), [])


def test_a_skeg_hangs_from_the_bottom(tmp_path):
    heads = "stn x sheer_hb bottom_hb skeg_hb sheer_ht bottom_ht skeg_ht\n"
    rows = "".join(f"{n} {6 * n} 2 0.1 0.1 1.5 0.5 0\n" for n in range(3))
    assert read(tmp_path, heads + rows)[0] == pytest.approx(12 * (2.1 + 0.1))


def test_a_remark_on_scale_is_noted(tmp_path):
    hull = read_hull(text_file(tmp_path, "x\\z,0,1\n0,2,2\n12,2,2\n# Taken at 1/8 scale\n"))
    assert hull.volume == pytest.approx(48)
    assert "give `scale`" in " ".join(hull.notes)
