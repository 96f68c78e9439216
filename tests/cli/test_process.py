"""Help, faults, and what only a real process shows: pipes, signals and consoles."""

import json
import os
import shlex
import signal
import subprocess
import sys
from contextlib import suppress
from functools import partial

import pytest

import hydromesh
from hydromesh.cli.app import COMMANDS
from hydromesh.errors import ConvergenceError
from tests.cli.files import CHECKED, LOAD

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


def start(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **environment):
    command = [sys.executable, "-m", "hydromesh", *shlex.split(line)]
    # A test run that was started in the background would hand on its deafness to Ctrl-C.
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL) if os.name == "posix" else None
    streams = {"stdout": stdout, "stderr": stderr}
    return subprocess.Popen(command, **streams, env=os.environ | environment, preexec_fn=listen)


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_every_help_has_an_example_with_real_flags(run, command):
    done = run(f"{command} --help")
    examples = [it.split() for it in done.out.splitlines() if it.startswith("    hydromesh ")]
    assert (done.status, done.out.isascii(), bool(examples)) == (0, True, True)
    for _, name, *rest in examples:
        options = run(f"{name} --help").out.partition("Options:")[2]
        assert all(word in options for word in rest if word.startswith("--"))


def test_version(run):
    assert run("--version").out == f"hydromesh {hydromesh.__version__}\n"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("sail", "sail"),
        ("gz", "MODEL"),
        ("gz gone.stl", "not found"),
        ("gz barge.stl", "--mass"),
        ("gz house.toml --heel 0:90", "--heel"),
        ("gz house.toml --mass 3m", "--mass"),
        ("gz house.toml --cog 1,2", "--cog"),
        ("gz house.toml --water salt", "--water"),
        ("gz house.toml --condition none", "full load"),
        ("gz house.toml --json --csv", "only one"),
        ("tanks house.toml", "no tank"),
    ],
)
def test_bad_input(run, line, cause):
    done = run(line)
    assert (done.status, done.out) == (2, "")
    assert cause in done.err
    assert "fault in hydromesh" not in done.err


@pytest.mark.parametrize(
    ("fault", "status", "said"),
    [
        (ConvergenceError("did not converge"), 2, "did not converge"),
        (ZeroDivisionError("oops"), 2, "HYDROMESH_TRACEBACK"),
        (MemoryError(), 2, "memory"),
        (EOFError(), 2, "EOFError"),
        (KeyboardInterrupt(), 130, "Interrupted"),
    ],
)
def test_a_fault_gives_no_traceback(run, monkeypatch, fault, status, said):
    def fail(*_, **__):
        raise fault

    monkeypatch.setattr("hydromesh.analysis.calculations.float_position", fail)
    done = run("float house.toml")
    assert (done.status, done.out) == (status, "")
    assert said in done.err
    assert "Traceback" not in done.err
    monkeypatch.setenv("HYDROMESH_TRACEBACK", "1")
    assert ("Traceback" in run("float house.toml").err) == (status == 2)


@pytest.mark.parametrize(
    ("line", "unwanted"),
    [
        ("--help", {"numpy", "pydantic", "rich"}),
        ("check house.toml", {"scipy", "trimesh", "ezdxf", "matplotlib", "numba", "openpyxl"}),
    ],
)
def test_start_up_loads_only_what_it_needs(folder, line, unwanted):
    process = start(line, PYTHONPROFILEIMPORTTIME="1", HYDROMESH_KERNEL="")
    log = process.communicate()[1].decode(errors="replace")
    loaded = {row.rpartition("|")[2].strip() for row in log.splitlines()}
    assert "typer" in loaded
    assert not loaded & unwanted


def test_a_closed_pipe_is_quiet_and_keeps_the_exit_status(folder):
    with start("check house.toml --mass 80") as process:
        process.stdout.close()
        said = process.stderr.read().decode(errors="replace").splitlines()
    assert process.returncode == 1
    assert all(line.startswith(("Read", "Note", "Warning")) for line in said)


@posix
@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no device that is always full")
def test_a_full_disk_is_not_a_success(folder):
    with open("/dev/full", "w") as full:
        process = start(f"float barge.stl {LOAD} --json", stdout=full)
    assert process.communicate()[1].splitlines()[-1].startswith(b"Error: standard output")
    assert process.returncode == 2


@posix
def test_ctrl_c_leaves_an_earlier_file_whole(folder):
    (folder / "kn.png").write_text("earlier")
    with start("kn barge.stl --mass 1:80:0.1 --heel 0:180:1 --plot kn.png") as process:
        assert process.stderr.readline().startswith(b"Read")
        process.send_signal(signal.SIGINT)
        said = process.stderr.read()
    assert (process.returncode, said.splitlines()[-1]) == (130, b"Interrupted.")
    assert b"Traceback" not in said
    assert (folder / "kn.png").read_text() == "earlier"
    assert len(list(folder.iterdir())) == 3


def test_an_ascii_console(folder):
    (folder / "мій дім.toml").write_text(CHECKED.replace("barge", "Баржа"), encoding="utf-8")
    text, said = start("check 'мій дім.toml'", PYTHONIOENCODING="ascii").communicate()
    assert text.startswith(b"Barzha")
    assert b">= 0.300" in text
    assert max(map(len, text.splitlines())) <= 80
    assert b"\\" not in text + said
    document = start("check 'мій дім.toml' --json", PYTHONIOENCODING="ascii").communicate()[0]
    assert json.loads(document)["name"] == "Баржа"


@posix
def test_progress_shows_on_a_terminal_only(run):
    assert "Checking" not in run("check house.toml", CHECKED + "[damage]\n").err
    ours, theirs = os.openpty()
    process = start("check house.toml --json", stderr=theirs, TERM="xterm")
    os.close(theirs)
    shown = b""
    with open(ours, "rb", buffering=0) as terminal, suppress(OSError):
        while chunk := terminal.read(4096):
            shown += chunk
    assert b"Checking" in shown
    assert json.loads(process.communicate()[0])["verdict"] == "fail"
