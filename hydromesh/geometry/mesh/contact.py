"""Close the hairline gaps that rounding leaves between solids that touch face to face.

Faces touch when they are within `CONTACT` of the model's size, which covers single precision.
Without this a union keeps both faces as wetted area, and a void between slabs is not sealed.
"""

from collections.abc import Sequence

import numpy as np

from hydromesh.geometry.mesh.proximity import boxes_around, meeting_boxes
from hydromesh.geometry.mesh.topology import area_vectors, groups
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats, Ints, Mesh, concatenate

CONTACT = 2e-6


def contact_gap(meshes: Sequence[Mesh]) -> float:
    corners = np.concatenate([mesh.bounds for mesh in meshes])
    return CONTACT * float(np.ptp(corners, axis=0).max())


def close_gaps(meshes: Sequence[Mesh]) -> list[Mesh]:
    gap = contact_gap(meshes)
    whole = concatenate(meshes)
    vertices = whole.vertices.copy()
    slanted = np.ones(len(whole.faces), dtype=bool)
    for axis in range(3):
        slanted &= ~_align(vertices[:, axis], whole.faces, gap)
    if slanted.any():
        owner = np.repeat(np.arange(len(meshes)), [len(mesh.faces) for mesh in meshes])
        _overlap_slanted(vertices, whole.faces, np.flatnonzero(slanted), owner, gap)
    pieces = np.split(vertices, np.cumsum([len(mesh.vertices) for mesh in meshes])[:-1])
    return [Mesh(piece, mesh.faces) for piece, mesh in zip(pieces, meshes, strict=True)]


def _align(values: Floats, faces: Ints, gap: float) -> Bools:
    """Put the faces square to one axis on common planes, in place. Returns which those are."""
    a, b, c = values[faces.T]
    square = np.maximum(np.abs(a - b), np.abs(a - c)) <= gap / 4
    corners = np.unique(faces[square])
    if len(corners):
        levels, level = np.unique(values[corners], return_inverse=True)
        fresh = np.diff(levels, prepend=-np.inf) > gap
        common = levels[fresh][np.cumsum(fresh) - 1]
        # A long chain of near levels is a gentle slope, not one plane.
        values[corners] = np.where(levels - common <= 2 * gap, common, levels)[level]
    return square


def _overlap_slanted(vertices: Floats, faces: Ints, slanted: Ints, owner: Ints, gap: float) -> None:
    """Push slanted faces that touch into each other, in place, moving the others least."""
    normals = area_vectors(vertices, faces)
    areas = np.linalg.norm(normals, axis=1)
    normals /= np.maximum(areas, 1e-300)[:, None]
    touching, widest = np.zeros(len(faces), dtype=bool), 0.0
    for one, other in _facing_pairs(vertices, faces, slanted, owner, normals, gap):
        small, large = np.where(areas[one] < areas[other], [one, other], [other, one])
        offsets = vertices[faces[small]] - vertices[faces[large, :1]]
        apart = np.abs(np.einsum("ijk,ik->ij", offsets, normals[large])).max(axis=1)
        near = apart <= gap
        touching[small[near]] = touching[large[near]] = True
        widest = max(widest, apart[near].max(initial=0.0))
    moved = np.unique(faces[touching])
    around = np.flatnonzero(np.isin(faces, moved).any(axis=1))
    weighted = normals[around] * np.where(touching[around], 1.0, 1e-2)[:, None]
    stiffness, push = np.zeros((len(vertices), 3, 3)), np.zeros((len(vertices), 3))
    for corner in faces[around].T:
        np.add.at(stiffness, corner, weighted[:, :, None] * normals[around][:, None])
        np.add.at(push, corner, weighted * touching[around, None])
    steps = np.linalg.solve(stiffness[moved] + 1e-4 * np.eye(3), push[moved, :, None])[..., 0]
    vertices[moved] += steps * (1.5 * widest + 1e-4 * gap)


def _facing_pairs(
    vertices: Floats, faces: Ints, slanted: Ints, owner: Ints, normals: Floats, gap: float
) -> list[tuple[Ints, Ints]]:
    """Faces of different solids that are close and look at each other."""
    boxes = boxes_around(vertices[faces[slanted]], gap)
    owners = groups(owner[slanted])
    solids = np.array([[boxes[some, 0].min(axis=0), boxes[some, 1].max(axis=0)] for some in owners])
    numbers = owner[slanted[[some[0] for some in owners]]]
    beside = np.zeros(len(slanted), dtype=bool)
    for face, solid in meeting_boxes(boxes, solids.reshape(-1, 2, 3)):
        beside[face[owner[slanted[face]] != numbers[solid]]] = True
    slanted, boxes = slanted[beside], boxes[beside]
    # Searching among normals as well keeps the long faces of one tube from meeting each other.
    ahead = boxes_around(normals[slanted, None], 5e-3)
    both = np.concatenate([boxes, ahead], axis=2), np.concatenate([boxes, -ahead[:, ::-1]], axis=2)
    pairs = []
    for first, second in meeting_boxes(*both):
        one, other = slanted[first], slanted[second]
        distinct = owner[one] < owner[other]
        pairs.append((one[distinct], other[distinct]))
    return pairs
