"""Loose triangles for the tests of mesh repair, built from boxes."""

import numpy as np

from hydromesh.geometry.hull.assemble import hull_from_solids
from hydromesh.geometry.mesh.drawn import Surface
from hydromesh.geometry.mesh.primitives import box
from hydromesh.geometry.repair.watertight import repair


def block(x=(0, 12), y=(-2.5, 2.5), z=(0, 1.5)):
    return box(x, y, z).triangles


def without(triangles, axis, level):
    """The triangles less those that lie in one plane."""
    return triangles[~np.isclose(triangles[:, :, axis], level).all(axis=1)]


def quartered(triangles, times=1):
    for _ in range(times):
        a, b, c = triangles.transpose(1, 0, 2)
        ab, bc, ca = (a + b) / 2, (b + c) / 2, (c + a) / 2
        pieces = [(a, ab, ca), (ab, b, bc), (ca, bc, c), (ab, bc, ca)]
        triangles = np.concatenate([np.stack(piece, axis=1) for piece in pieces])
    return triangles


def other_diagonals(triangles):
    """The same box, split so that its faces no longer match a neighbour's."""
    points = triangles.reshape(-1, 3)
    image = triangles.copy()
    image[..., 2] = points[:, 2].min() + points[:, 2].max() - image[..., 2]
    return image[:, ::-1]


def shuffled(triangles, seed=0):
    return np.random.default_rng(seed).permutation(triangles)


def turned(triangles, degrees):
    """Turned about z and saved in single precision, as an STL would be."""
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return (triangles @ np.array([[c, s, 0], [-s, c, 0], [0, 0, 1]])).astype("f4").astype(float)


def slabs(heights=(1.5, 1.5, 1.5, 1.5)):
    """The floor and four walls, 0.2 m thick, of a 12 × 5 m caisson."""
    return [
        block(z=(0, 0.2)),
        block(y=(-2.5, -2.3), z=(0.2, heights[0])),
        block(y=(2.3, 2.5), z=(0.2, heights[1])),
        block((0, 0.2), (-2.3, 2.3), (0.2, heights[2])),
        block((11.8, 12), (-2.3, 2.3), (0.2, heights[3])),
    ]


def one_surface(*soups):
    return [Surface("hull", np.concatenate(soups), "solid hull")]


def hull_of(*soups):
    """The hull of triangles drawn as one surface, and all its notes as one text."""
    return hull_of_surfaces(one_surface(*soups))


def hull_of_surfaces(surfaces):
    solids, notes = repair(surfaces, "test.stl")
    hull = hull_from_solids(solids)
    return hull, " ".join([*notes, *hull.notes])


def area(mesh):
    a, b, c = mesh.triangles.transpose(1, 0, 2)
    return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2
