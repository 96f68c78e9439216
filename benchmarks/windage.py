"""The windage of 100,000 loose triangles against reading them: python -m benchmarks.windage"""

import importlib.util
import os
import tempfile
import time
from pathlib import Path

import numpy as np
import trimesh

from benchmarks.timing import best, show
from hydromesh.design.items import WindPart
from hydromesh.geometry.mesh.primitives import box
from hydromesh.loads.wind.windage import Windage
from hydromesh.readers.options import ShapeOptions
from hydromesh.readers.shapes import load_surfaces
from tests.builders import hull_of
from tests.houses import house, scattered, walls

VIEWS = 180  # what `check` asks of three conditions
BEARINGS = (0, 17, 45, 73, 90, 130)
MODELS = {
    "Tiled walls with T-junctions": lambda: walls(62),
    "A house with furniture and railings": lambda: house(leaves=0),
    "The same with 20,000 leaves": house,
    "The same with no two corners equal": lambda: house(gap=1e-5),
    "Scattered triangles of 1 cm": lambda: scattered(size=0.005),
    "Scattered triangles of 5 cm": scattered,
}


def measure(title, triangles, path):
    faces = np.arange(triangles.size // 3).reshape(-1, 3)
    trimesh.Trimesh(triangles.reshape(-1, 3), faces, process=False).export(path)
    options = ShapeOptions(units="m")
    reading = best(lambda: load_surfaces(path, options), 2)
    show(f"{title}, read", reading, f"{len(triangles):,} triangles")
    part = WindPart("house", load_surfaces(path, options)[0], 1.0, False)
    hull, up = hull_of(box((0, 12), (-3, 3), (0, 1))), np.array([1e-3, 1e-4, 1])
    up /= np.linalg.norm(up)
    for kernel in filter(importlib.util.find_spec, ("numpy", "numba")):
        os.environ["HYDROMESH_KERNEL"] = kernel
        start = time.perf_counter()
        windage = Windage(hull, [part])
        once = time.perf_counter() - start
        windage.above(up, 0.5, 1)  # starts Numba
        start = time.perf_counter()
        for bearing in BEARINGS:
            windage.above(up, 0.5, bearing)
        each = (time.perf_counter() - start) / len(BEARINGS)
        ratios = f"{each / reading:.2f} ×; {VIEWS} views {(once + VIEWS * each) / reading:.0f} ×"
        show(f"  a view, {kernel}", each, ratios)


def main():
    with tempfile.TemporaryDirectory() as folder:
        for title, model in MODELS.items():
            measure(title, model(), Path(folder, "house.stl"))


if __name__ == "__main__":
    main()
