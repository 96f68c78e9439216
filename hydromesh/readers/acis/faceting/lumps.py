"""Whole lumps as triangles or outlines, divided as finely as their accuracy needs."""

from dataclasses import dataclass

import manifold3d
import numpy as np

from hydromesh import input_limits
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.readers.acis.errors import DamagedError, MeshingError
from hydromesh.readers.acis.faceting.edges import divide_edges
from hydromesh.readers.acis.faceting.faces import face_facets, face_rings, is_closed
from hydromesh.readers.acis.faceting.facet_error import vector_areas
from hydromesh.readers.acis.geometry.spline_surface import SplineSurface
from hydromesh.readers.acis.geometry.surfaces import Plane
from hydromesh.readers.acis.topology import Lump

VOLUME_ERROR = 1e-4
_AREA_ERROR = 5e-6
_FINEST_SOLID = 16
_FINEST_REGION = 256


@dataclass(frozen=True, eq=False)
class _Facets:
    triangles: Floats
    deficit: float  # the volume that the solid loses by them
    sag: float  # the greatest on its spline faces
    fit_volume: float  # each spline face's area times its fit


@dataclass(frozen=True)
class SplineFit:
    """The volume that the fit of its splines leaves open, in the lump where that is most."""

    of_volume: float = 0.0
    of_bulk: float = 0.0  # of its convex hull: the wall of a hull may be thin, but the hull is not


def body_triangles(lumps: list[Lump], solid: bool) -> tuple[list[Floats], SplineFit]:
    """An array for each lump, in the drawing's coordinates. A solid must be closed."""
    pieces: list[Floats] = []
    voids: list[Floats] = []
    room, fit = input_limits.TRIANGLES, SplineFit()
    for lump in lumps:
        facets, volume = _lump_facets(lump, solid, room)
        triangles = facets.triangles
        if facets.fit_volume:
            bulk = _bulk(triangles)
            fit = SplineFit(
                max(fit.of_volume, facets.fit_volume / (abs(volume) or bulk)),
                max(fit.of_bulk, facets.fit_volume / bulk),
            )
        room -= len(triangles)
        if np.linalg.det(lump.world) < 0:
            triangles = triangles[:, ::-1]
        (voids if solid and volume < 0 else pieces).append(lump.placed(triangles))
    # Written from a mesh, a void is a lump of its own, and a solid may be inside out.
    for void in voids:
        hosts = (i for i, piece in enumerate(pieces) if _encloses(piece, void[0].mean(axis=0)))
        if (host := next(hosts, None)) is not None:
            pieces[host] = np.concatenate([pieces[host], void])
        elif all(isinstance(face.surface, Plane) for lump in lumps for face in lump.faces):
            pieces.append(void)  # the repair of meshes turns it, and says so
        else:
            raise DamagedError("it is inside out")
    return pieces, fit


def _lump_facets(lump: Lump, solid: bool, room: int) -> tuple[_Facets, float]:
    """Facets and their volume. Thin walls and shallow curves take a second, finer pass."""
    refinement = 1
    while refinement <= _FINEST_SOLID:
        facets = _facets(lump, refinement, room)
        triangles = facets.triangles
        if not is_closed(triangles):
            if solid:
                raise DamagedError("its faces do not close")
            return facets, 0.0
        local = triangles - triangles[0, 0]
        volume = float(np.einsum("ij,ij->", local[:, 0], vector_areas(local))) / 3
        if abs(volume) <= 1e-12 * np.abs(local).max() ** 3:
            raise DamagedError("it has no volume")
        excess = abs(facets.deficit / volume) / VOLUME_ERROR
        if facets.sag:  # the two skins of a thin wall must not cross
            thickness = 2 * abs(volume) / _area(triangles)
            excess = max(excess, 4 * facets.sag / thickness)
        if excess <= 1:
            return facets, volume
        refinement *= int(np.ceil(np.sqrt(1.2 * excess)))
    raise MeshingError("facets cannot keep its volume")


def _facets(lump: Lump, refinement: int, room: int) -> _Facets:
    wireframe = divide_edges(lump, refinement)
    parts, total, fit_volume = [], 0.0, 0.0
    for face in wireframe.faces:
        triangles, deficit = face_facets(face, wireframe, lump.world)
        room -= len(triangles)
        if room < 0:
            raise MeshingError(f"it needs more than {input_limits.TRIANGLES:,} triangles")
        parts.append(triangles)
        total += deficit
        if isinstance(face.surface, SplineSurface):
            fit_volume += face.surface.fit * _area(triangles)
    if not any(map(len, parts)):
        raise DamagedError("its faces have no area")
    sag = max((grid.sag for grid in wireframe.grids.values()), default=0.0)
    return _Facets(np.concatenate(parts), total, sag, fit_volume)


def _area(triangles: Floats) -> float:
    return float(np.linalg.norm(vector_areas(triangles), axis=1).sum())


def _bulk(triangles: Floats) -> float:
    """The volume of the convex hull. A flat patch has none, so it is taken as rolled up."""
    points = triangles[:: 1 + len(triangles) // 1000].reshape(-1, 3) - triangles[0, 0]
    area, length = _area(triangles), float(np.linalg.norm(np.ptp(points, axis=0)))
    return max(manifold3d.Manifold.hull_points(points).volume(), area**2 / (30 * length))


def _encloses(triangles: Floats, point: Floats) -> bool:
    """By the solid angle that the triangles fill, seen from the point."""
    a, b, c = (triangles - point).transpose(1, 0, 2)
    la, lb, lc = (np.linalg.norm(corner, axis=1) for corner in (a, b, c))
    below = la * lb * lc + (a * b).sum(1) * lc + (b * c).sum(1) * la + (c * a).sum(1) * lb
    return bool(np.arctan2((a * np.cross(b, c)).sum(1), below).sum() > np.pi)


def lump_loops(lump: Lump) -> list[Floats]:
    """The closed outlines of a flat lump, in the drawing's coordinates."""
    if not all(isinstance(face.surface, Plane) and face.loops for face in lump.faces):
        raise DamagedError("it is not flat, or has no outline")
    refinement, previous = 2, np.inf
    while refinement <= _FINEST_REGION:
        wireframe = divide_edges(lump, refinement)
        faces = [face_rings(face, wireframe) for face in wireframe.faces]
        area = sum(np.linalg.norm(sum(map(_vector_area, rings))) for rings in faces)
        # Halving the chords takes away three quarters of the error.
        if abs(area - previous) / 3 < _AREA_ERROR * area:
            return [lump.placed(np.vstack([ring, ring[:1]])) for rings in faces for ring in rings]
        refinement, previous = 2 * refinement, float(area)
    raise MeshingError("its outline encloses next to no area")


def _vector_area(ring: Floats) -> Floats:
    spokes = ring - ring[0]
    return np.cross(spokes[:-1], spokes[1:]).sum(axis=0) / 2
