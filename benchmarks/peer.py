"""91 free-trim heels beside navaltoolbox: python -m benchmarks.peer [MESH --mass T --cog X,Y,Z]

Both tools start from a hull that is already read, and each time includes what the tool then sets
up: for us, the tree of sums. The tools take turns, so that they meet the same state of the machine.
"""

import importlib.util
import os
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import navaltoolbox
import numpy as np

import hydromesh as hm
from benchmarks.hulls import Job, job_from_arguments
from benchmarks.timing import best_in_turns, show
from hydromesh.geometry.mesh.primitives import box
from tests.validation.sections import box_gz

HEELS = [float(heel) for heel in range(91)]


def theirs(hull, job):
    calculator = navaltoolbox.StabilityCalculator(navaltoolbox.Vessel(hull), 1025)
    return calculator.gz_curve(1000 * job.mass, job.cog, HEELS).values()


def ours(hull, job, kernel):
    os.environ["HYDROMESH_KERNEL"] = kernel
    # A copy has no tree yet.
    return hm.gz_curve(replace(hull), mass=job.mass, cog=job.cog, heel=HEELS, water="sea").gz


def compare(title, job, path, exact=None):
    print(f"{title}, {len(job.mesh.faces):,} triangles")
    hull = hm.read_hull(job.save(path), units="m")
    tools = {"navaltoolbox": partial(theirs, navaltoolbox.Hull(str(path)), job)}
    for kernel in filter(importlib.util.find_spec, ("numpy", "numba")):
        tools[f"hydromesh, {kernel}"] = partial(ours, hull, job, kernel)
    times = best_in_turns(tools, 7)
    for name, seconds in times.items():
        error = "" if exact is None else f", off by {np.abs(tools[name]() - exact).max():.1e} m"
        show(f"  {name}", seconds, f"{times['navaltoolbox'] / seconds:.1f} ×{error}")


def main():
    job = job_from_arguments(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "hull.stl")
        compare("As given", job, path)
        compare("Subdivided twice", job.finer(), path)
        for length, breadth, depth, draft, kg in ((12, 5, 1.5, 0.675, 1.8), (10, 10, 2, 1.22, 4.2)):
            mesh = box([0, length], [-breadth / 2, breadth / 2], [0, depth])
            job = Job(mesh, 1.025 * length * breadth * draft, (length / 2, 0, kg))
            exact = np.array([box_gz(breadth, depth, draft, kg, heel) for heel in HEELS])
            compare(f"Box {length} × {breadth} × {depth} m", job, path, exact)


if __name__ == "__main__":
    main()
