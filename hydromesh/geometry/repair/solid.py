"""A closed solid as it was drawn."""

from dataclasses import dataclass

from hydromesh.geometry.mesh.topology import flipped
from hydromesh.geometry.mesh.triangle_mesh import Floats, Mesh, concatenate


@dataclass(frozen=True, eq=False)
class Solid:
    name: str
    outer: Mesh
    rim: Floats  # the corners of an open deck that was closed, as rows
    voids: tuple[Mesh, ...] = ()  # each as a solid of its own, facing outward

    @property
    def material(self) -> Mesh:
        return concatenate([self.outer, *map(flipped, self.voids)])
