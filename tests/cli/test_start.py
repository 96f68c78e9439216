"""What a command loads, and how its process ends."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

FLOATS = Path(__file__).parents[2] / "fixtures" / "three_floats" / "design.toml"
NOT_NEEDED = (
    *("scipy", "trimesh", "matplotlib", "numba", "openpyxl", "xlrd", "jinja2", "typst", "polib"),
    *("nicegui", "multiprocessing", "rich.progress", "hydromesh.studies", "hydromesh.web"),
    *(f"hydromesh.rules.codes.{it}" for it in ("eu", "imo", "netherlands", "us")),
    *(f"hydromesh.readers.{it}" for it in ("dwg.convert", "offsets", "step", "tables.workbook")),
    *(f"hydromesh.report.{it}" for it in ("cad", "plots", "write")),
)


def python(code, *arguments):
    environment = os.environ | {"HYDROMESH_KERNEL": "numpy", "PYTHONUNBUFFERED": ""}
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, env=environment)


def test_a_check_loads_only_what_its_design_needs():
    code = "import sys, hydromesh.cli; hydromesh.cli.main(); print(*sys.modules)"
    loaded = python(code, "check", FLOATS).stdout.splitlines()[-1].decode().split()
    assert "hydromesh.rules.codes.ukraine" in loaded
    assert not set(NOT_NEEDED) & set(loaded)


@pytest.mark.parametrize("status", [0, 1, 2])
def test_the_quick_exit_keeps_the_status_the_output_and_the_clean_up(status):
    code = (
        "import atexit, hydromesh.cli.run as run\n"
        f"run.main = lambda: [print('said'), atexit.register(print, 'tidied'), {status}][-1]\n"
        "run.command()"
    )
    done = python(code)
    assert (done.returncode, done.stdout.split()) == (status, [b"said", b"tidied"])
