"""Triangles from the entities that have faces."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hydromesh.geometry.mesh.facets import split_faces, split_quads
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.readers.dxf.kinds import ACIS_SOLIDS, ACIS_SURFACES
from hydromesh.readers.dxf.smoothing import smoothed
from hydromesh.readers.dxf.thickness import thick_triangles

_CORNERS = ("vtx0", "vtx1", "vtx2", "vtx3")
# Flags of a POLYLINE and of its vertices.
_SURFACE_FITTED, _FRAME_POINT, _MESH_POINT, _POLYFACE = 4, 16, 64, 128


def solid_triangles(entity: Any, kind: str, place: str, notes: list[str]) -> list[Floats]:
    """One array of triangles for each lump of the entity. Assumptions are added to `notes`."""
    if kind in (*ACIS_SOLIDS, *ACIS_SURFACES, "REGION"):
        from hydromesh.readers.acis.entity import acis_triangles

        return acis_triangles(entity, place, notes)
    if kind == "POLYFACE":
        triangles = _polyface(entity)
    elif kind == "POLYMESH":
        triangles = _polygon_mesh(entity)
    elif kind == "MESH":
        triangles = _mesh(entity, place, notes)
    else:
        return thick_triangles(entity, place, notes)
    if not len(triangles):
        raise ValueError("it has no faces")
    return [triangles]


def face_triangles(faces: Sequence[Any]) -> Floats:
    """The triangles of many 3DFACEs. A corner that is not given repeats the one before."""
    corners = np.full((len(faces), 4, 3), np.nan)
    for row, face in zip(corners, faces, strict=True):
        given = [face.dxf.get(name) for name in _CORNERS]
        given[3] = given[2] if given[3] is None else given[3]
        if all(point is not None for point in given):
            row[:] = [point.xyz for point in given]
    return split_quads(corners)


def _polyface(entity: Any) -> Floats:
    points, faces = [], []
    for vertex in entity.vertices:
        dxf = vertex.dxf
        if dxf.flags & (_MESH_POINT | _POLYFACE) == _POLYFACE:
            # Numbers count from 1; a negative one starts an invisible edge.
            faces.append([abs(number) - 1 for name in _CORNERS if (number := dxf.get(name))])
        else:
            points.append(dxf.location.xyz)
    return split_faces(np.array(points), _valid(faces, len(points)))


def _polygon_mesh(entity: Any) -> Floats:
    dxf = entity.dxf
    points = [v.dxf.location.xyz for v in entity.vertices if not v.dxf.flags & _FRAME_POINT]
    m, n = dxf.m_count, dxf.n_count
    if dxf.flags & _SURFACE_FITTED:
        m, n = dxf.m_smooth_density, dxf.n_smooth_density
    if m * n != len(points) or m < 1:
        raise ValueError(f"it has {len(points)} vertices for a grid of {m} by {n}")
    grid = np.array(points).reshape(m, n, 3)
    if entity.is_m_closed:
        grid = np.concatenate([grid, grid[:1]])
    if entity.is_n_closed:
        grid = np.concatenate([grid, grid[:, :1]], axis=1)
    quads = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2)
    return split_quads(quads.reshape(-1, 4, 3))


def _mesh(entity: Any, place: str, notes: list[str]) -> Floats:
    points = np.array(entity.vertices.values, dtype=float).reshape(-1, 3)
    faces = _valid([list(face) for face in entity.faces], len(points))
    if entity.dxf.subdivision_levels > 0 and faces:
        return split_quads(smoothed(entity, points, faces, place, notes))
    return split_faces(points, faces)


def _valid(faces: list[list[int]], count: int) -> list[list[int]]:
    """The faces, less those of one or two corners, which are points and lines."""
    if any(min(face) < 0 or max(face) >= count for face in faces if face):
        raise ValueError("a face names a vertex that is not there")
    return [face for face in faces if len(face) > 2]
