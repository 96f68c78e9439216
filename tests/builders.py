"""Small hulls and designs that many tests share."""

import numpy as np

import hydromesh as hm
from hydromesh.geometry.hull.assemble import assemble
from hydromesh.geometry.hull.model import Part
from hydromesh.geometry.mesh.primitives import box
from hydromesh.geometry.mesh.triangle_mesh import Mesh


def hull_of(*meshes):
    return assemble([Part(f"part.{i + 1}", mesh) for i, mesh in enumerate(meshes)])


def box_hull(length=12, breadth=5, depth=1.5):
    return hull_of(box([0, length], [-breadth / 2, breadth / 2], [0, depth]))


def barge(mass=40.5, cog=(6, 0, 1.8), **tables):
    """A design on a 12 × 5 × 1.5 m box, at a draft of 0.675 m unless the mass is changed."""
    hull = {"name": "hull", "box": {"x": [0, 12], "y": [-2.5, 2.5], "z": [0, 1.5]}}
    masses = [{"name": "all", "mass": mass, "at": list(cog)}]
    return hm.make_design({"format": 1, "name": "barge", "hull": [hull], "mass": masses, **tables})


def turned(mesh, degrees):
    """About z, from x toward y."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return Mesh(mesh.vertices @ np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]), mesh.faces)


def block(x, y, z, **keys):
    """An entry of a design whose shape is a box."""
    return {"box": {"x": list(x), "y": list(y), "z": list(z)}, **keys}


def subdivided(mesh):
    import trimesh

    vertices, faces = trimesh.remesh.subdivide(mesh.vertices, mesh.faces)
    return Mesh(np.array(vertices), np.array(faces))


def wigley(length, breadth, draft, freeboard, stations, waterlines):
    """The Wigley hull, with upright sides above its draft and a flat deck."""
    x = np.linspace(-1, 1, stations + 1)[:, None]
    z = np.append(np.linspace(-1, 0, waterlines + 1), freeboard / draft)[None, :]
    y = (1 - x**2) * (1 - np.minimum(z, 0) ** 2)
    port = np.stack(np.broadcast_arrays(x * length / 2, y * breadth / 2, (z + 1) * draft), axis=2)
    ring = np.concatenate([port, port[:, ::-1] * (1, -1, 1)], axis=1) + 0.0
    a, b, c, d = ring[:-1, :-1], ring[:-1, 1:], ring[1:, 1:], ring[1:, :-1]
    # Four triangles about each quad's middle keep the hull symmetric.
    middle = ((a + c) + (b + d)) / 4
    sides = [np.stack([p, q, middle], axis=2) for p, q in ((a, b), (b, c), (c, d), (d, a))]
    vertices, index = np.unique(np.reshape(sides, (-1, 3)), axis=0, return_inverse=True)
    faces = index.reshape(-1, 3)
    return Mesh(vertices, faces[faces[:, 0] != faces[:, 1]])
