"""Input past a limit is refused by a process that has little memory and little time."""

import os
import struct
import subprocess
import sys
import zipfile

import ezdxf
import openpyxl
import pytest

from hydromesh import input_limits
from tests.cli.files import BARGE

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")

CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from hydromesh.cli import main
sys.exit(main(sys.argv[1:]))
"""


def sparse(path, size, start=b""):
    with path.open("wb") as file:
        file.write(start)
        file.truncate(size)
    return path


def design(folder, text):
    (folder / "house.toml").write_text(text)
    return ["float", folder / "house.toml"]


def large_mesh(folder):
    return ["inspect", sparse(folder / "hull.stl", input_limits.GEOMETRY_FILE_BYTES + 1)]


def large_drawing(folder):
    return ["inspect", sparse(folder / "hull.dxf", input_limits.DXF_FILE_BYTES + 1)]


def large_design(folder):
    return ["check", sparse(folder / "house.toml", input_limits.DESIGN_FILE_BYTES + 1)]


def many_triangles(folder):
    count = input_limits.TRIANGLES + 1
    return ["inspect", sparse(folder / "a.stl", 84 + 50 * count, struct.pack("<80xI", count))]


def nested_blocks(folder, depth, copies, array=1):
    document = ezdxf.new(units=6)
    document.blocks.new("0").add_3dface([(0, 0, 0), (1, 0, 0), (0, 1, 0)])
    for level in range(1, depth + 1):
        block = document.blocks.new(str(level))
        for copy in range(copies):
            block.add_blockref(str(level - 1), (copy, 0, 0))
    document.modelspace().add_blockref(str(depth), (0, 0)).grid((array, array), (2, 2))
    document.saveas(folder / "hull.dxf")
    return ["inspect", folder / "hull.dxf"]


def deep_blocks(folder):
    return nested_blocks(folder, 2000, 1)


def blocks_that_multiply(folder):
    return nested_blocks(folder, 12, 10)


def large_block_array(folder):
    return nested_blocks(folder, 1, 1, array=30_000)


def many_repeats(folder):
    repeat = "repeat = { count = [40000, 25000], step = [20, 20] }\n"
    return design(folder, BARGE.replace("[[mass]]", repeat + "[[mass]]"))


def long_list(folder):
    return ["gz", design(folder, BARGE)[1], "--heel", "0:90:1e-9"]


def long_table(folder):
    return ["kn", design(folder, BARGE)[1], "--mass", "1:80:0.01", "--heel", "0:90:0.01"]


def workbook_that_unpacks(folder):
    openpyxl.Workbook().save(folder / "weights.xlsx")
    with zipfile.ZipFile(folder / "weights.xlsx", "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings2.xml", b" " * (input_limits.UNPACKED_WORKBOOK_BYTES + 1))
    return design(folder, BARGE + '[[mass]]\ntable = "weights.xlsx"\n')


def many_rows(folder):
    (folder / "weights.csv").write_text(
        "name,mass,x,y,z\n" + "a,1,0,0,0\n" * input_limits.TABLE_CELLS
    )
    os.truncate(folder / "weights.csv", input_limits.TABLE_FILE_BYTES - 4)
    return design(folder, BARGE + '[[mass]]\ntable = "weights.csv"\n')


@pytest.mark.parametrize(
    "make",
    [
        *(large_mesh, large_drawing, large_design, many_triangles),
        *(deep_blocks, blocks_that_multiply, large_block_array),
        *(many_repeats, long_list, long_table, workbook_that_unpacks, many_rows),
    ],
)
def test_refused_within_a_gigabyte_and_seconds(make, tmp_path):
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    line = [sys.executable, "-c", CAPPED, *make(tmp_path)]
    done = subprocess.run(line, capture_output=True, text=True, env=one_thread)
    assert (done.returncode, done.stdout) == (2, "")
    assert "limit is" in done.stderr
