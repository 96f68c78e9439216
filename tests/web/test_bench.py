"""The design file is the one truth, and each result answers the text as it stands."""

import codecs
import math
import threading
import time

import numpy as np
import pytest

import hydromesh as hm
from hydromesh.web.bench.document import Document
from hydromesh.web.bench.poses import Look, space_at
from hydromesh.web.bench.weights import pasted_entries
from tests.web.samples import BARGE, bench_on, settled, write_box

MASS, DEPTH = ("mass", 0, "mass"), ("parameters", "depth")


def test_it_shows_what_check_says_of_the_saved_file(tmp_path):
    bench = bench_on(tmp_path)
    bench.document.set((MASS, "75000 kg"))
    assert bench.is_stale
    verdict = settled(bench).answer.verdict
    assert verdict.conditions[0].checks[0].value == pytest.approx(1.5 - 75 / 60)
    assert (verdict.verdict, bench.is_stale) == ("fail", False)
    bench.document.save()
    assert verdict.to_dict() == hm.check(hm.read_design(bench.document.path)).to_dict()


def test_it_refuses_a_file_with_no_format_as_check_does(tmp_path):
    answer = bench_on(tmp_path, BARGE.replace("format = 1", "")).answer
    assert "'format' is missing" in answer.faults[0].text


@pytest.mark.parametrize(
    ("place", "value", "at"),
    [
        (MASS, "6o", MASS),
        (DEPTH, "deep", DEPTH),
        (("water",), "wet", ("water",)),
        (("hull", 0, "box", "x"), [0, ""], ("hull", 0, "box", "x")),
        (("rules", "ukraine", "area"), 9, ("rules", "ukraine", "area")),
    ],
)
def test_a_fault_is_placed_at_its_key(tmp_path, place, value, at):
    bench = bench_on(tmp_path)
    bench.document.set((place, value))
    answer = settled(bench).answer
    assert (answer.verdict, answer.faults[0].places) == (None, (at,))
    assert bench.document.get(*place) == value
    assert bench.is_pose_stale


def test_saving_keeps_comments_line_ends_and_the_mark(tmp_path):
    path, data = tmp_path / "a.toml", codecs.BOM_UTF8 + BARGE.replace("\n", "\r\n").encode()
    path.write_bytes(data)
    document = Document(path)
    for typed in 6, None, 7, 70:  # emptied on the way
        document.set((MASS, typed), field=MASS)
    document.save()
    assert path.read_bytes() == data.replace(b"mass = 60", b"mass = 70")
    document.undo()
    assert (document.text, document.is_saved) == (BARGE, False)


def test_a_change_made_outside_is_merged_or_left_alone(tmp_path):
    document = bench_on(tmp_path).document
    document.set((DEPTH, "2 m"))
    document.path.write_text(heavier := BARGE.replace("mass = 60", "mass = 61"))
    document.save()
    assert document.path.read_text() == heavier.replace("1.5 m", "2 m")

    document.set((MASS, 62))
    document.path.write_text(theirs := document.path.read_text().replace("= 61", "= 63"))
    with pytest.raises(hm.InputError, match="changed outside"):
        document.save()
    document.save_as_copy()
    assert (tmp_path / "barge.toml").read_text() == theirs
    assert (tmp_path / "barge-2.toml").read_text() == theirs.replace("= 63", "= 62")


def test_a_new_design_does_not_replace_a_file_that_came_meanwhile(tmp_path):
    document = Document(tmp_path / "a.toml", BARGE)
    document.path.write_text("# theirs")
    with pytest.raises(hm.InputError, match="changed outside"):
        document.save()
    assert document.path.read_text() == "# theirs"


def test_a_deleted_file_is_not_saved_and_broken_text_is_not_written(tmp_path):
    bench = bench_on(tmp_path)
    document = bench.document
    document.path.unlink()
    assert not settled(bench).document.is_saved
    document.save()
    document.rewrite(BARGE + "[oops")
    with pytest.raises(hm.InputError, match="not valid TOML"):
        document.save()
    assert document.path.read_text() == BARGE


def test_it_follows_a_drawing_on_disk_and_shows_its_holes(tmp_path):
    write_box(tmp_path / "hull.stl")
    lines = ['file = "hull.stl"' if it.startswith("box") else it for it in BARGE.splitlines()]
    bench = bench_on(tmp_path, "\n".join(lines).replace("[6, 0, 1]", "[6, 2.5, 1]"))
    assert bench.answer.verdict.passed
    write_box(tmp_path / "hull.stl", without=(0, 0, -1))
    answer = settled(bench).answer
    assert answer.verdict is None
    assert np.abs(answer.refused.open_edges[..., 2]).max() == 0


def test_the_pose_of_a_check_balances_its_moment(tmp_path):
    own = 'quantity = "heel"\nmax = 5\nmoment = "3 t m"\ndirections = [90]'
    bench = bench_on(tmp_path, BARGE.replace('quantity = "freeboard"\nmin = 0.3', own))
    check = bench.answer.verdict.conditions[0].checks[0]
    bench.look = Look(check=(check.id, check.title))
    heel, bm = math.radians(settled(bench).pose.water.heel_deg), 5**2 / 12
    wall_sided = math.sin(heel) * (0.5 + bm - 1 + bm * math.tan(heel) ** 2 / 2)
    assert wall_sided == pytest.approx(3 / 60, rel=1e-3)


def test_a_click_holes_the_compartment_behind_it(tmp_path):
    hold = '[[compartment]]\nname = "mid"\nbox = { x = [5, 7], y = [-3, 3], z = [0, 2] }\n'
    bench = bench_on(tmp_path, BARGE + hold)
    design = bench.answer.design
    assert space_at(design, "barge", np.array([6, -2.5, 1])) == "mid"
    assert space_at(design, "barge", np.array([1, -2.5, 1])) == "barge"
    bench.look = Look(holed=("mid",))
    assert settled(bench).pose.position.draft_m == pytest.approx(60 / (10 * 5))
    bench.look = Look(holed=("barge",))
    assert settled(bench).pose.is_lost


def test_a_study_reports_progress_and_is_cancelled(tmp_path):
    bench, reported = bench_on(tmp_path), threading.Event()

    def endless(design, progress):
        while True:
            progress(1, 4)
            reported.set()

    bench.run("Endless", endless)
    assert reported.wait(10)
    bench.cancel_job()
    while bench.job.is_running:
        time.sleep(0.01)
    assert (bench.job.share, bench.job.result, bench.job.error) == (0.25, None, "")


def test_pasted_rows():
    stove = {"name": "stove", "mass": 0.1205, "at": [1.2, 0, 0.3]}
    headed = "Назва\tМаса, кг\tx, м\ty, м\tz, м\r\nstove\t120,5\t1,2\t0\t0,3\r\n"
    assert pasted_entries(headed, None, None)[0] == [stove]
    bare = "stove\t120.5\t1200\t0\t300\t\nbed\t50\t0\t0\t0\toutfit\n"
    assert pasted_entries(bare, "kg", "mm")[0][0] == stove
    with pytest.raises(hm.InputError, match="Choose the units"):
        pasted_entries(bare, None, None)
    with pytest.raises(hm.InputError, match="headings too"):
        pasted_entries("chair\t4\t12\t1\t0\t2", "kg", "m")


def test_spaces_round_a_path_hide_it_from_neither_the_guard_nor_the_watch(tmp_path):
    (within := tmp_path / "work").mkdir()
    for folder in tmp_path, within:
        (folder / "w.csv").write_text("name,mass (t),x (m),y (m),z (m)\nstove,1,6,0,1\n")
    bench = bench_on(within)
    bench.document.add("mass", [{"table": ""}])
    for outside in " ../w.csv", f"\u00a0{tmp_path / 'w.csv'}":
        bench.document.set((("mass", 1, "table"), outside))
        assert "outside the design's folder" in settled(bench).answer.faults[0].text
    bench.document.set((("mass", 1, "table"), "w.csv "))
    assert settled(bench).answer.verdict.passed
    (within / "w.csv").write_text("name,mass (t),x (m),y (m),z (m)\nstove,20,6,0,1\n")
    assert settled(bench).answer.verdict.verdict == "fail"  # 80 t leave 0.17 m of freeboard


def test_a_file_that_can_no_longer_be_read_is_not_called_saved(tmp_path):
    bench = bench_on(tmp_path)
    bench.document.path.write_text("#" * 2_000_001)
    assert not settled(bench).document.is_saved
