"""Time against triangles, up to a million: python -m benchmarks.mesh_size [MESH --mass T ...]"""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import trimesh

import hydromesh as hm
from benchmarks.hulls import job_from_arguments
from benchmarks.timing import best, show
from tests.builders import hull_of


def peak_memory(*arguments):
    """In MB. A child starts with its parent's peak, so a small process stands between."""
    launcher = "import sys; from benchmarks.timing import process; print(process(*sys.argv[1:]))"
    return float(subprocess.check_output([sys.executable, "-c", launcher, *map(str, arguments)]))


def main():
    os.environ.setdefault("HYDROMESH_KERNEL", "numpy")
    job = job_from_arguments(__doc__)
    load = {"mass": job.mass, "cog": job.cog, "water": "sea"}
    before = None
    for finer in (job, job.finer(), job := job.finer().finer()):
        seconds = best(partial(hm.gz_curve, hull_of(finer.mesh), **load))
        ratio = f"{seconds / before:.1f} × the row above" if before else ""
        show(f"91 heels on {len(finer.mesh.faces):,} triangles", seconds, ratio)
        before = seconds

    with tempfile.TemporaryDirectory() as folder:
        path = job.save(Path(folder, "hull.stl"))
        reference = best(lambda: trimesh.load(path), 3)
        seconds = best(lambda: hm.gz_curve(hm.read_hull(path), **load), 3)
        show("trimesh.load of the largest", reference)
        show("hydromesh, from that file to the curve", seconds, f"{seconds / reference:.1f} ×")
        flags = ["--mass", job.mass, "--cog=" + ",".join(map(str, job.cog)), "--heel", "0:90:1"]
        peak = peak_memory("-m", "hydromesh", "gz", path, "--water", "sea", *flags)
        print(f"Peak memory of `hydromesh gz` on it, landmarks included: {peak:.0f} MB")


if __name__ == "__main__":
    main()
