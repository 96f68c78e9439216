"""The meshes that the benchmarks run on."""

import argparse
from dataclasses import dataclass

import trimesh

import hydromesh as hm
from hydromesh.geometry.mesh.triangle_mesh import Mesh
from tests.builders import subdivided, wigley


@dataclass(frozen=True)
class Job:
    mesh: Mesh
    mass: float
    cog: tuple

    def finer(self):
        """The same hull with 16 times the triangles."""
        return Job(subdivided(subdivided(self.mesh)), self.mass, self.cog)

    def save(self, path):
        trimesh.Trimesh(self.mesh.vertices, self.mesh.faces, process=False).export(path)
        return path


def job_from_arguments(description):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("mesh", nargs="?", help="in metres; default: a generated Wigley hull")
    parser.add_argument("--mass", type=float, help="tonnes, in sea water")
    parser.add_argument("--cog", help="x,y,z")
    options = parser.parse_args()
    mesh = hm.read_hull(options.mesh).mesh if options.mesh else wigley(140, 20, 6, 6, 36, 11)
    cog = mesh.centroid - (0.005 * mesh.size[0], 0, 0.15 * mesh.size[2])
    cog = tuple(map(float, options.cog.split(",") if options.cog else cog))
    return Job(mesh, options.mass or 0.4 * mesh.volume, cog)
