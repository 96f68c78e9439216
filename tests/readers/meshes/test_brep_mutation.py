"""Damaged STEP and IGES files give a hull or an InputError, and nothing else."""

import os
import random
import re

import numpy as np
import pytest

from hydromesh.errors import InputError
from hydromesh.readers.shapes import read_hull
from hydromesh.readers.step import iges_text, step_text
from tests.readers.meshes.mesh_files import iges_box, step_tubes

ROUNDS = int(os.environ.get("MUTATION_ROUNDS", 4))  # each starts the mesher two or three times
SCRAPS = [*(bytes([it]) for it in b",;()#$*'.-09EH \n\x00\xff"), b"1E400", b"NaN", b"99999H", b"#1"]
FILES = {
    "a.step": step_tubes(500, 12000, spacing=3000).encode(),
    "a.igs": iges_box((12, 4, 2), 6, "1HM").encode(),
}


def mutated(data, rng):
    """Most changes keep the length, since IGES is read by columns."""
    for _ in range(rng.randint(1, 3)):
        at = rng.choice([found.start() for found in re.finditer(rb"\S", data)])
        new = rng.choice([*SCRAPS, data[rng.randrange(len(data)) :][:12]])
        data = data[:at] + new + data[at + rng.choice([len(new)] * 4 + [0, 40]) :]
    return data


@pytest.mark.parametrize("name", FILES)
def test_the_whole_reader(name, tmp_path, capfd):
    pytest.importorskip("cascadio")
    rng, path = random.Random(0), tmp_path / name
    for _ in range(ROUNDS):
        path.write_bytes(mutated(FILES[name], rng))
        try:
            hull = read_hull(path)
        except InputError as error:
            assert name in str(error)  # noqa: PT017
        else:
            assert 0 < hull.volume < np.inf
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("name", "sound", "damaged"),
    [("a.step", b"#505=PRODUCT_DEF", b"#505=PRODUCT#DEF"), ("a.igs", b",32,38,", b",32,3;,")],
    ids=["loses a float", "turns to inches"],
)
def test_damage_that_the_mesher_passes_over_blocks(name, sound, damaged, tmp_path):
    pytest.importorskip("cascadio")
    (tmp_path / name).write_bytes(FILES[name].replace(sound, damaged))
    doubts = read_hull(tmp_path / name).warnings
    assert [it.id for it in doubts if it.blocking] == ["damaged_drawing"]


def test_the_text_that_is_read_before_the_mesher():
    rng, shift = random.Random(1), np.array([5e5, -6e6, 0])
    for _ in range(200):
        step, iges = (mutated(data, rng) for data in FILES.values())
        assert step_text.step_units(step) in ("mm", None)
        assert step_text.count_faces(step_text.moved_step(step, shift)) > 0
        assert iges_text.iges_units(iges) in ("m", None)
        assert iges_text.with_resolution(iges, 1e-6)
        assert len(iges_text.moved_iges(iges, shift)) > len(iges) / 2
