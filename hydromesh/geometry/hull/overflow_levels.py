"""The levels at which the hollows in a solid's top would overflow.

Below any level the surface falls into connected pieces. A piece whose lowest point has the solid
beneath it holds water, until a rising level joins it to a piece that does not. A hollow is only a
dip in the deck if it is shallower than `SHALLOW` of its rim's height above the solid's bottom, or
smaller than `SLIGHT` of the solid's volume.
"""

import numpy as np

from hydromesh.geometry.mesh.topology import area_vectors, edge_ends, find_roots, run_starts
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints, Mesh

SHALLOW = 0.05
SLIGHT = 1e-4


def overflow_levels(mesh: Mesh) -> list[float]:
    """From the highest down."""
    order = np.argsort(mesh.vertices[:, 2], kind="stable")
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    vertices, faces = mesh.vertices[order], rank[mesh.faces]
    tail, head = edge_ends(faces)
    downhill = np.arange(len(vertices))
    np.minimum.at(downhill, tail, head)
    is_low = downhill == np.arange(len(vertices))
    is_pit = _faces_up(vertices, faces, is_low)[is_low]
    if not is_pit.any():
        return []

    catchment = (np.cumsum(is_low) - 1)[find_roots(downhill)]
    plan = np.maximum(area_vectors(vertices, faces)[:, 2], 0)
    areas = np.bincount(catchment[faces.min(axis=1)], plan, len(is_pit)).tolist()
    floors = vertices[is_low, 2].tolist()
    joined = list(range(len(floors)))
    levels = set()
    for first, second, level in _saddles(catchment, tail, head, vertices[:, 2]):
        lower, higher = sorted((_root(joined, first), _root(joined, second)))
        if lower == higher:
            continue
        depth = level - floors[higher]
        overflows = is_pit[higher] and not is_pit[lower]
        deep = depth > SHALLOW * (level - floors[0])
        if overflows and deep and depth * areas[higher] > SLIGHT * mesh.volume:
            levels.add(level)
        joined[higher] = lower
        areas[lower] += areas[higher]
    return sorted(levels, reverse=True)


def _faces_up(vertices: Floats, faces: Ints, wanted: Bools) -> Bools:
    """At a lowest point, the normal weighted by angle tells which side the solid is on."""
    face, corner = np.nonzero(wanted[faces])
    here, ahead, behind = (vertices[faces[face, (corner + step) % 3]] for step in range(3))
    normal = np.cross(ahead - here, behind - here)
    sine = np.linalg.norm(normal, axis=1)
    cosine = np.einsum("ij,ij->i", ahead - here, behind - here)
    sound = sine > 1e-12 * np.abs(cosine)
    rise = np.arctan2(sine, cosine)[sound] * normal[sound, 2] / sine[sound]
    return np.bincount(faces[face, corner][sound], rise, len(vertices)) > 0


def _saddles(catchment: Ints, tail: Ints, head: Ints, z: Floats) -> list[tuple[int, int, float]]:
    """The lowest way between each two neighbouring catchments, from the lowest up."""
    crossing = catchment[tail] < catchment[head]
    tail, head = tail[crossing], head[crossing]
    pair, top = (catchment[tail] << 32) | catchment[head], np.maximum(tail, head)
    order = np.lexsort((top, pair))
    order = order[run_starts(pair[order])]
    order = order[np.argsort(top[order])]
    columns = catchment[tail[order]], catchment[head[order]], z[top[order]]
    return list(zip(*(column.tolist() for column in columns), strict=True))


def _root(joined: list[int], node: int) -> int:
    while joined[node] != node:
        joined[node] = joined[joined[node]]
        node = joined[node]
    return node
