"""One flared barge, 12 m long and 4 to 5 m broad, in the layouts that people use."""

import random
import re

import pytest

from hydromesh.errors import InputError
from hydromesh.message import doubts_in
from hydromesh.readers.offsets.read import read_offsets
from hydromesh.readers.shapes import read_hull
from tests.readers.tables.table_files import text_file, workbook

VOLUME = 12 * 4.5 * 1.5
POINTS = [(x, z, 2 + z / 3) for x in (0, 6, 12) for z in (0, 0.75, 1.5)]
ROWS = "".join(f"{x},{z},{y}\n" for x, z, y in POINTS)
BREADTHS = ",2,2.25,2.5\n"
GRID = "".join(f"{x}{BREADTHS}" for x in (0, 6, 12))
NUMBERED = "".join(f"{number}{BREADTHS}" for number in range(3))
FOOT = 0.3048


def read(folder, text, **options):
    hull = read_hull(text_file(folder, text), **options)
    return hull.mesh.volume, [doubt.id for doubt in doubts_in(hull.notes)]


@pytest.mark.parametrize(
    "text",
    [
        "station,waterline,half_breadth\n" + ROWS,
        "station_x_m,draft_m,half_breadth_m\n" + ROWS,
        "station_position,waterline_height,y_half\n" + ROWS,
        "Station,WL,Offset\n" + ROWS,
        "Spant x,Höhe,Halbbreite\n" + ROWS,
        "x,z,half-breadth\n0,-1,\n" + ROWS,
        "x,WL,half-breadth\n" + "\n".join(random.Random(1).sample(ROWS.split(), 9)),
        "Station spacing 6 m\nstation,z,half-breadth\n"
        + "".join(f"{x // 6},{z},{y}\n" for x, z, y in POINTS),
        "L,12,B,5\nx,0,0.75,1.5\n" + GRID,
        "x,BL,0.75 WL,1.5m WL\n" + GRID,
        "x,T=0,T=0.75,T=1.5\n" + GRID,
        "x,WL0 (0 m),WL1 (0.75 m),WL2 (1.5 m)\n" + GRID,
        "x,0,3/4,1½\n" + GRID,
        "x,Station,0,0.75,1.5\n" + "".join(f"{6 * i},{5 * i}{BREADTHS}" for i in range(3)),
        "St,Distance from AP,0,0.75,1.5\n" + "".join(f"{i},{6 * i}{BREADTHS}" for i in range(3)),
        "Station,0,1,2\nx,0,6,12\n0,2,2,2\n0.75,2.25,2.25,2.25\n1.5,2.5,2.5,2.5",
        "Station spacing (m),6\n,0,0.75,1.5\n" + NUMBERED,
        "Spantabstand: 6 m\nWaterline spacing = 0.75 m\nStation,WL0,WL1,WL2\n" + NUMBERED,
        "Frame spacing 0.5 m\nFrame,0,0.75,1.5\n" + "".join(f"{i}{BREADTHS}" for i in (0, 12, 24)),
        "Station spacing 3 m\nStation,0,0.75,1.5\n" + GRID,  # lengths already
    ],
)
def test_half_breadths_need_no_option(tmp_path, text):
    assert read(tmp_path, text) == (pytest.approx(VOLUME), [])


@pytest.mark.parametrize(
    "stations", [range(11), range(-1, 11), [0, 0.5, *range(1, 11)], [i / 2 for i in range(21)]]
)
def test_station_numbers_are_doubted_until_called_x(tmp_path, stations):
    body = ",0,0.75,1.5\n" + "".join(f"{number}{BREADTHS}" for number in stations)
    assert read(tmp_path, body)[1] == ["numbered_positions"]
    assert read(tmp_path, "x" + body)[1] == []


def test_waterlines_a_metre_apart_are_not_doubted(tmp_path):
    assert read(tmp_path, "x\\z,0,1,2\n" + GRID) == (pytest.approx(108), [])


@pytest.mark.parametrize("breadth", ["2-6-4", "2' 6 1/2\"", "2'-6½\"", '30 1/2"', "30.5 in"])
def test_feet_and_inches(tmp_path, breadth):
    rows = "".join(f"{x};{breadth};{breadth}\n" for x in ("0-0-0", "20-0"))
    text = 'Offsets in feet, inches and eighths\nx\\z;0-0-0;WL 24"\n' + rows
    assert read(tmp_path, text) == (pytest.approx(20 * 61 / 12 * 2 * FOOT**3), [])


def test_bare_numbers_among_eighths_are_doubted(tmp_path):
    text = "In feet, inches and eighths\nx\\z,0,6\n0,2-6-4+,2-6-4+\n20,2-6-4+,2-6-4+"
    volume = 20 * 6 * 2 * (30 + 9 / 16) / 12 * FOOT**3
    assert read(tmp_path, text) == (pytest.approx(volume), ["column_unit"])


@pytest.mark.parametrize("mirror", [False, True])
@pytest.mark.parametrize("start", range(4))
def test_a_polygon_may_start_anywhere_and_is_never_doubled(tmp_path, start, mirror):
    corners = [(-2, 0), (2, 0), (2.5, 1.5), (-2.5, 1.5)] * 2
    rows = [f"{x},{y},{z}" for x in (0, 12) for y, z in corners[start : start + 4]]
    assert read(tmp_path, "\n".join(rows), mirror=mirror) == (pytest.approx(VOLUME), [])


@pytest.mark.parametrize("last", [[], [(3, 0)]])
def test_whole_sections_off_the_centreline_are_not_doubled_in_silence(tmp_path, last):
    rows = [f"{x},{y},{z}" for x in (0, 12) for y, z in [(3, 0), (8, 0), (8, 1), (3, 1), *last]]
    assert read(tmp_path, "\n".join(rows), mirror=True)[1] == ["whole_sections_mirrored"]
    assert read(tmp_path, "\n".join(rows), close=True) == (pytest.approx(60), [])


def test_sides_that_start_at_a_chine(tmp_path):
    found = read(tmp_path, "x,z,y\n" + ROWS, mirror=True)
    assert found == (pytest.approx(VOLUME), ["doubtful_centreline"])


@pytest.mark.parametrize(
    "text", ["x,z,half-breadth\n" + ROWS[:-11], "x,0,0.75,1.5\n" + GRID[:-5]], ids=["rows", "grid"]
)
def test_a_file_cut_short(tmp_path, text):
    assert "cut_short" in read(tmp_path, text)[1]


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("Full breadths\nx,0,0.75,1.5\n" + GRID, "full_breadths"),
        ("Frame,0,0.75,1.5\n" + GRID, "numbered_positions"),
    ],
)
def test_headings_that_may_mean_something_else(tmp_path, text, doubt):
    assert read(tmp_path, text)[1] == [doubt]


def test_points_along_another_axis(tmp_path):
    rows = "".join(f"{y},{z},{x}\n" for x, z, y in POINTS)
    curves = read_offsets(text_file(tmp_path, rows), forward=2).curves
    assert [curve.points[:, 2].tolist() for curve in curves] == [[x] * 3 for x in (0, 6, 12)]


def test_offsets_among_other_sheets(tmp_path):
    def grid(factor):
        rows = ([x, 2 * factor, 2.25 * factor, 2.5 * factor] for x in (0, 6, 12))
        return [["Station", 0, 0.75, 1.5], *rows]

    particulars = [["Length", 12, 39.4], ["Beam", 5, 16.4], ["Depth", 1.5, 4.9]]
    path = workbook(tmp_path, Main=particulars, Bonjean=grid(2), Hull=grid(1))
    assert read_hull(path).mesh.volume == pytest.approx(VOLUME)
    with pytest.raises(InputError, match='"A", "B" each hold'):
        read_hull(workbook(tmp_path, A=grid(1), B=grid(2)))


# A vee bottom 0.4 deep out to a chine at 1.5, and a side up to the sheer at (2, 1.5).
CHINE_AREA = 1.5 * 0.4 + 3.5 * 1.1
HEIGHTS = "Heights above base\nSheer,1.5,1.5,1.5\nChine,0.4,0.4,0.4\nKeel,0,0,0\n"
WIDTHS = "Half-breadths\nSheer,2,2,2\nChine,1.5,1.5,1.5\n"
PLACES = "x,0,5,10\n"


@pytest.mark.parametrize(
    "text",
    [
        PLACES + HEIGHTS + WIDTHS,
        "Station,1,2,3\nDistance,0,5,10\n" + WIDTHS + HEIGHTS,
        "Stations spaced 5 m apart\nStation,0,1,2\n" + HEIGHTS + WIDTHS,
        ",x (m),0,5,10\nHeights (m),Sheer,1.5,1.5,1.5\n,Chine,.4,.4,.4\n,Keel,0,0,0\n"
        "Half breadths (mm),Sheer,2000,2000,2000\n,Chine,1500,1500,1500\n",
        "x,Keel z,Chine y,Chine z,Sheer y,Sheer z\n0,0,1.5,.4,2,1.5\n10,0,1.5,.4,2,1.5",
        ",Heights,,,Half-breadths,\nx,Keel,Chine,Deck,Chine,Deck\n"
        "0,0,.4,1.5,1.5,2\n10,0,.4,1.5,1.5,2",
        PLACES + "Heights below base\nSheer,0,0,0\nChine,1.1,1.1,1.1\nKeel,1.5,1.5,1.5\n" + WIDTHS,
        PLACES + HEIGHTS + WIDTHS + "Diagonals\nA,1,1,1\n",
        # A bulwark gives no buoyancy.
        PLACES
        + (HEIGHTS + "Top,2,2,2\n" + WIDTHS + "Top,2,2,2\n")
        .replace("Sheer", "Deck")
        .replace("Top", "Sheer"),
    ],
)
def test_named_lines(tmp_path, text):
    assert read(tmp_path, text) == (pytest.approx(10 * CHINE_AREA), [])


def test_waterlines_and_buttocks_fill_in_between_named_lines(tmp_path):
    text = PLACES + HEIGHTS + "Buttock 0.75,0.1,0.1,0.1\n" + WIDTHS + "WL 0.95,2,2,2\n"
    by_trapezia = 0.75 * 0.1 + 2.25 * 0.3 + 3.5 * 0.55 + 4 * 0.55
    assert read(tmp_path, text) == (pytest.approx(10 * by_trapezia), ["straight_loft"])


def test_a_reversed_chine_and_a_cambered_deck(tmp_path):
    text = "axis,name,1,2,3,4\nlength,station,0,2,3.5,5\n" + "".join(
        f"{label}{f',{value}' * 4}\n"
        for label, value in [
            ("height,deck at CL", 1.2),
            ("height,deck at side", 1),
            ("height,outer chine", 0.2),
            ("height,inner chine", 0.25),
            ("height,keel", 0),
            ("width,deck at side", 2),
            ("width,outer chine", 2),
            ("width,inner chine", 1.8),
        ]
    )
    half = 2 * 1.1 - 1.8 * 0.125 - 0.2 * 0.225
    assert read(tmp_path, text) == (pytest.approx(10 * half), [])


def test_named_lines_in_eighths(tmp_path):
    text = (
        "Station spacing 10 ft\nStation,0,1,2\nHeights\nSheer,2-0-0,2-0-0,2-0-0\n"
        "Chine,0-6-0,0-6-0,0-6-0\nHalf-breadths\nSheer,2-6-4,2-6-4,2-6-4\nChine,2-6-4,2-6-4,2-6-4"
    )
    assert read(tmp_path, text) == (pytest.approx(20 * 1.5 * 61 / 12 * FOOT**3), [])


@pytest.mark.parametrize("row", ["WL II,2,2,2", "WL 1,2,2,2", "Knuckle,2,2,2"])
def test_a_line_with_no_height_is_doubted(tmp_path, row):
    found = read(tmp_path, PLACES + HEIGHTS + WIDTHS + row)
    assert found == (pytest.approx(10 * CHINE_AREA), ["skipped_offsets"])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("#,1,2,3\n" + HEIGHTS + WIDTHS, "Station spacing 1.5 m"),
        (PLACES + HEIGHTS.replace("Keel,0", "Keel,2") + WIDTHS, "keel is not the lowest"),
        (PLACES + HEIGHTS.replace("above", "above and below") + WIDTHS, "which heights are below"),
        (PLACES + HEIGHTS + WIDTHS + "Chine,1,1,1", "comes twice"),
        (PLACES + HEIGHTS + WIDTHS.replace("2,2,2", "2,two,2"), "cell C7"),
    ],
)
def test_named_lines_that_are_unclear(tmp_path, text, words):
    with pytest.raises(InputError, match=re.escape(words)):
        read(tmp_path, text)
