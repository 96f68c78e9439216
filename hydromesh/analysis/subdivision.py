"""How many hollow, separate compartments a hull has."""

import numpy as np

from hydromesh.analysis.damage_cases import flooded_load_cases
from hydromesh.analysis.load_cases import LoadCases
from hydromesh.design.flooding import shared_volume
from hydromesh.design.model import Design
from hydromesh.geometry.hull.assemble import INSIDE
from hydromesh.geometry.mesh.adjacency import connected_labels
from hydromesh.geometry.mesh.booleans import near_pairs
from hydromesh.geometry.mesh.triangle_mesh import Mesh
from hydromesh.statics.solver.loading import Space

HOLLOW = 0.25  # a space of less permeability is solid, or filled
SMALLEST = 0.1  # of the largest space; less is a locker or a skeg, and divides nothing
_SHARED = 0.02  # of the smaller of two spaces; less is a slip of the drawing


def separate_compartments(load_cases: LoadCases) -> list[tuple[int, list[str]]]:
    """For each load case their number, and the names of the spaces that add nothing to it.

    Two spaces are one if they overlap, or if the bulkhead between them ends below the water,
    intact or with either of them holed.
    """
    design = load_cases.design
    declared = design.compartments or design.hull.parts
    spaces = _hollow(design)
    index, meshes = {it.name: i for i, it in enumerate(spaces)}, [it.mesh for it in spaces]
    overlaps = [
        (i, j)
        for i, j in near_pairs(meshes, -1e-9)
        if _are_one(meshes[i], meshes[j], are_parts=not design.compartments)
    ]
    links = [list(overlaps) for _ in range(len(load_cases))]
    if spaces and design.floodable.sills:
        centre, under = design.hull.mesh.centre, dict[tuple[int, str], int]()
        for below, above, sill in (it for it in design.floodable.sills if it[0] in index):
            for case in np.flatnonzero(load_cases.rest.solutions.clearance(sill - centre) < 0):
                links[case].append(
                    (under.setdefault((int(case), above), index[below]), index[below])
                )
        for batch in flooded_load_cases(load_cases, [(it.name,) for it in spaces]):
            for it in (it for it in batch.floodings if not it.downflooded):
                links[it.intact] += [
                    (index[it.holed[0]], index[k]) for k in it.spread if k in index
                ]
    rest = [it.mesh.volume for some in design.floodable.undivided.values() for it in some]
    found = []
    for pairs in links:
        group = connected_labels(len(spaces), *np.array(pairs, dtype=np.int64).reshape(-1, 2).T)
        volumes = np.bincount(group, [it.volume for it in meshes])
        large = np.flatnonzero(volumes >= SMALLEST * max([*volumes, *rest], default=0))
        counted = {spaces[int(np.argmax(group == it))].name for it in large}
        found.append((len(counted), [it.name for it in declared if it.name not in counted]))
    return found


def _are_one(first: Mesh, second: Mesh, are_parts: bool) -> bool:
    """A small part drawn into a float, such as a cross beam, is no passage out of it."""
    small, large = sorted((first.volume, second.volume))
    if are_parts and small < SMALLEST * large:
        return False
    return shared_volume(first, second) > _SHARED * small


def _hollow(design: Design) -> list[Space]:
    """The compartments, or else the hull's parts less the slabs that wall in a dry space."""
    if design.compartments:
        return [it for it in design.compartments if it.permeability >= HOLLOW]
    parts = design.hull.parts
    is_enclosed = [it.name.partition(".")[0] == INSIDE for it in parts]
    walls = {
        wall
        for pair in near_pairs([it.mesh for it in parts], 1e-3)
        for wall, inside in (pair, pair[::-1])
        if is_enclosed[inside] and not is_enclosed[wall]
    }
    return [
        Space(it.name, it.mesh, it.permeability)
        for i, it in enumerate(parts)
        if it.permeability >= HOLLOW and i not in walls
    ]
