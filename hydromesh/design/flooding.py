"""Which volumes are open to the water when named spaces are holed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hydromesh.design.schema.fields import suggest
from hydromesh.errors import InputError
from hydromesh.geometry.hull.model import Hull
from hydromesh.geometry.mesh.booleans import difference, intersection, union
from hydromesh.geometry.mesh.triangle_mesh import Floats, Mesh
from hydromesh.statics.solver.loading import Space

# Less than this share of a volume is what rounding leaves where two faces touch.
SLIVER = 1e-6


def bounds_of(meshes: Sequence[Mesh]) -> Floats:
    return np.array([mesh.bounds for mesh in meshes]).reshape(-1, 2, 3)


def reaching(bounds: Floats, mesh: Mesh) -> list[int]:
    """The indices of the bounds that overlap those of the mesh."""
    depth = np.minimum(bounds[:, 1], mesh.bounds[1]) - np.maximum(bounds[:, 0], mesh.bounds[0])
    return np.flatnonzero(depth.min(axis=1) > 1e-9).tolist()


def shared_volume(first: Mesh, second: Mesh) -> float:
    """The volume that lies in both; zero where they only touch."""
    volume = intersection(first, second).volume
    return volume if volume > SLIVER * min(first.volume, second.volume) else 0.0


def cut_to_hull(mesh: Mesh, hull: Hull, part_bounds: Floats) -> Mesh | None:
    """What lies within the hull, if anything. Only the parts near the mesh are looked at."""
    near = [hull.parts[index].mesh for index in reaching(part_bounds, mesh)]
    if not near:
        return None
    around = hull.mesh if len(near) == len(hull.parts) else union(near)
    inside = intersection(mesh, around)
    return inside if inside.volume > SLIVER * min(mesh.volume, around.volume) else None


class Floodable:
    """The hull's parts, compartments and tanks by name. It remembers each case worked out."""

    def __init__(
        self, hull: Hull, compartments: Sequence[Space], tanks: dict[str, Space | None]
    ) -> None:
        """`tanks` holds the volume of each within the hull, or None for one outside it."""
        parts = [Space(part.name, part.mesh, part.permeability) for part in hull.parts]
        self._spaces = {space.name: space for space in (*compartments, *parts)} | tanks
        self._tank_names = frozenset(tanks)
        self._tanks = [tank for tank in tanks.values() if tank]
        self._tank_bounds = bounds_of([tank.mesh for tank in self._tanks])
        self._cases: dict[tuple[str, ...], tuple[tuple[Space, ...], frozenset[str]]] = {}

    def open(self, names: Sequence[str]) -> tuple[tuple[Space, ...], frozenset[str]]:
        """The flooded spaces, no two overlapping, and the names of the holed tanks."""
        case = tuple(dict.fromkeys(names))
        if case not in self._cases:
            named = [space for name in case if (space := self._find(name))]
            tanks = [tank for space in named for tank in self._tanks_in(space)]
            spaces = {space.name: space for space in (*named, *tanks)}
            self._cases[case] = (
                _disjoint(list(spaces.values())),
                self._tank_names & {*case, *spaces},
            )
        return self._cases[case]

    def _find(self, name: str) -> Space | None:
        if name not in self._spaces:
            raise InputError(
                f"no compartment, hull part or tank is named {name!r}. "
                f"{suggest(str(name), self._spaces)}"
            )
        return self._spaces[name]

    def _tanks_in(self, space: Space) -> list[Space]:
        near = [self._tanks[index] for index in reaching(self._tank_bounds, space.mesh)]
        return [tank for tank in near if tank is not space and shared_volume(tank.mesh, space.mesh)]


def _disjoint(spaces: list[Space]) -> tuple[Space, ...]:
    """Give each overlap to the more permeable space, which errs on the safe side."""
    spaces = sorted(spaces, key=lambda space: -space.permeability)
    bounds = bounds_of([space.mesh for space in spaces])
    kept = []
    for index, space in enumerate(spaces):
        taken = [spaces[other].mesh for other in reaching(bounds[:index], space.mesh)]
        rest = difference(space.mesh, taken)
        if rest.volume > SLIVER * space.mesh.volume:
            kept.append(replace(space, mesh=rest) if taken else space)
    return tuple(kept)
