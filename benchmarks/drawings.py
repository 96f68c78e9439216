"""Drawings: python -m benchmarks.drawings [CHECKOUT]

3DFACEs at two sizes, beside another checkout if one is named; and each DWG beside its twin DXF.
"""

import importlib.util
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import ezdxf
import numpy as np
from ezdxf.render import MeshBuilder

import hydromesh as hm
from benchmarks.timing import best_in_turns, show
from tests.builders import wigley
from tests.readers.dwg.builders import save_twins

_TIMED = """
import gc, sys, timeit, hydromesh as hm
print(min(timeit.repeat(lambda: hm.read_hull(sys.argv[1]), gc.enable, number=1, repeat=3)))
"""


def faces(space, stations):
    for triangle in wigley(20, 3, 1, 1, stations, 12).triangles:
        space.add_3dface(triangle.tolist())


def mesh(render, space, stations):
    hull, builder = wigley(20, 3, 1, 1, stations, 12), MeshBuilder()
    builder.add_mesh(hull.vertices.tolist(), hull.faces.tolist())
    render(builder, space)


def sections(space, count):
    z = np.linspace(0, 1, 9)
    for x in np.linspace(-10, 10, count):
        breadth = 1.6 - x**2 / 70
        space.add_spline(np.column_stack([np.full(9, x), breadth * z * (2 - z), z]))


def drawn(draw, size):
    document = ezdxf.new("R2018", units=6)
    draw(document.modelspace(), size)
    return document


def seconds_in(checkout, path):
    command = [sys.executable, "-c", _TIMED, path]  # the working folder comes first on the path
    return float(subprocess.run(command, cwd=checkout, capture_output=True, check=True).stdout)


def face_times(folder, other):
    times = []
    for stations in (20, 200):
        document, path = drawn(faces, stations), folder / "faces.dxf"
        document.saveas(path)
        times.append(seconds_in(".", path))
        remarks = [f"{times[-1] / times[-2]:.1f} × that of a tenth"] if times[1:] else []
        if other:
            remarks.append(f"{seconds_in(other, path) / times[-1]:.1f} × as fast as {other}")
        show(f"DXF, {len(document.modelspace()):,} 3DFACEs", times[-1], "; ".join(remarks))


def twin_times(folder):
    """Start-up is what a DWG of one small mesh costs beyond its twin."""

    def pair(draw, size, **options):
        paths = save_twins(drawn(draw, size), folder)
        jobs = {path.suffix: partial(hm.read_hull, path, **options) for path in paths}
        return best_in_turns(jobs, 1).values()

    dxf, dwg = pair(partial(mesh, MeshBuilder.render_mesh), 3)
    show("DWG, start-up", start := dwg - dxf)
    for label, (dxf, dwg) in {
        "21,000 3DFACEs": pair(faces, 200),
        "a polyface of 21,000 faces": pair(partial(mesh, MeshBuilder.render_polyface), 200),
        "a MESH of 21,000 faces": pair(partial(mesh, MeshBuilder.render_mesh), 200),
        "41 splines, lofted": pair(sections, 41, sections=True, mirror=True),
    }.items():
        show(f"DWG, {label}", dwg, f"{(dwg - start) / dxf:.1f} × its twin DXF, start-up aside")


def main(other=None):
    with tempfile.TemporaryDirectory() as folder:
        face_times(Path(folder), other)
        if importlib.util.find_spec("acadsharp_native"):
            twin_times(Path(folder))


if __name__ == "__main__":
    main(*sys.argv[1:])
