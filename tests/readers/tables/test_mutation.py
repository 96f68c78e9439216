"""Damaged tables give a result or an InputError, and nothing else."""

import math
import random

import pytest

from hydromesh.errors import InputError
from hydromesh.readers.shapes import read_hull
from hydromesh.readers.weights.read import read_weights
from tests.readers.tables.table_files import old_workbook, rewritten, strict, workbook

ROUNDS = 150
SCRAPS = [
    *(bytes([byte]) for byte in b',;\t\n\r" .-0159e\x00\xff\\('),
    *(b"1e400", b"nan", b" kg", b" mm", b"Total", b"sep=", b"\xef\xbb\xbf", b"x", b"WL", b"1,250"),
]
CELLS = [["name", "mass", "x", "y", "z"], ["Hull", 36, 6, 0, 0.8]]
WEIGHTS = (
    "Weights\nname;group;qty;unit mass;x;y;Mz\n;;;t;m;m;t m\nHull;a;2;1,5;6;0;3\n"
    "Roof;b;1;0,25;6;-1,3;1\nTotal;;;;;;\n",
    "name,mass (kg),x,y,z\nHull,3600,6,0,0.8\nRoof,125,6,-1.3,4.2\nTotal,3725,6,0,0.9\n",
    "name,mass,x,y,z,x_from,x_to\nHull,36,6,0,0.8,0,12\nStove,0.1,3,1,2,,\n",
)
OFFSETS = (
    "x,y,z\n0,0,0\n0,1,0\n0,2,1\n6,0,0\n6,1,0.2\n6,2,1\n10,0,0\n10,0,1\n",
    "Lines\nx\\z (m),0,0.5,1\n0,-,1.5,2\n6,1,1.5,2\n10,0,0,0\n",
    "Station spacing 10 ft\nStation,WL 0-0-0,WL 6 1/2 in\n0,2-6-4,2-8\n1,2-6-4+,3-0-0\n",
    "x,0,5,9\nHeights\nSheer,2,2,2\nB 0.5,1,1,1\nKeel,0,0,1\nHalf-breadths\nSheer,2,2,1\n",
    "x,Keel z,Chine y,Chine z,Deck y,Deck z\n0,0,1.5,.4,2,1.5\n10,0,1.5,.4,2,1.5\n",
)


def mutated(data, rng):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data) + 1)
        copied = data[rng.randrange(len(data) + 1) :][:12]
        new = rng.choice([b"", copied, rng.choice(SCRAPS), rng.choice(SCRAPS)])
        data = data[:at] + new + data[at + rng.choice([0, 0, 1, 1, 6]) :]
    return data


def weights_are_sound(path):
    return all(math.isfinite(row.mass + sum(row.at)) for row in read_weights(path)[0])


def hull_is_sound(path):
    return read_hull(path, mirror=True).mesh.volume > 0


def outcomes(paths, check):
    found = set()
    for path in paths:
        try:
            found.add(check(path))
        except InputError:
            found.add("refused")
    return found


@pytest.mark.parametrize(
    ("text", "check"),
    [
        *((text, weights_are_sound) for text in WEIGHTS),
        *((text, hull_is_sound) for text in OFFSETS),
    ],
    ids=["quantities", "total", "spread", "points", "grid", "eighths", "lines", "columns"],
)
def test_text(tmp_path, text, check):
    rng, path = random.Random(1), tmp_path / "table.csv"

    def paths():
        for _ in range(ROUNDS):
            path.write_bytes(mutated(text.encode(), rng))
            yield path

    assert outcomes(paths(), check) == {True, "refused"}


def test_old_workbook(tmp_path):
    rng = random.Random(3)
    path = old_workbook(tmp_path, CELLS, {(1, 1): '0.0,"t"'})
    sound = path.read_bytes()

    def paths():
        for _ in range(ROUNDS):
            data = bytearray(sound)
            for _ in range(4):
                data[rng.randrange(len(data))] = rng.randrange(256)
            path.write_bytes(data)
            yield path

    assert outcomes(paths(), weights_are_sound) == {True, "refused"}


@pytest.mark.parametrize("kind", [lambda path: path, strict], ids=["usual", "strict"])
def test_workbook(tmp_path, kind):
    rng = random.Random(2)
    path = kind(workbook(tmp_path, A=CELLS))
    sound = path.read_bytes()

    def paths():
        for turn in range(ROUNDS):
            path.write_bytes(sound if turn % 2 else mutated(sound, rng))
            yield rewritten(path, lambda xml: mutated(xml, rng)) if turn % 2 else path

    assert outcomes(paths(), weights_are_sound) == {True, "refused"}
