"""Meshes in memory: a trimesh mesh or scene, or vertices and faces."""

from pathlib import Path
from typing import Any

import numpy as np

from hydromesh import input_limits
from hydromesh.errors import InputError
from hydromesh.geometry.mesh.drawn import Surface
from hydromesh.message import Message
from hydromesh.readers.coordinates import check_triangle_count, indexed_triangles, precision_notes
from hydromesh.readers.reading import Reading

_UNITS = {"millimet": "mm", "centimet": "cm", "met": "m", "inch": "in", "feet": "ft", "foot": "ft"}


def read_mesh(mesh: Any, place: Path) -> Reading:
    """A trimesh object's own `units` count as declared."""
    if hasattr(mesh, "graph") and hasattr(mesh, "geometry"):
        return read_scene(mesh, place, _units(mesh))
    pair = (mesh.vertices, mesh.faces) if hasattr(mesh, "faces") else mesh
    try:
        vertices, faces = pair
        vertices, faces = np.asarray(vertices, dtype=float), np.asarray(faces)
    except (TypeError, ValueError):
        raise InputError(
            f"{place}: give a trimesh mesh or scene, or (vertices, faces) as two arrays, not this "
            f"{type(mesh).__name__}. For a file, use read_hull."
        ) from None
    triangles = indexed_triangles(vertices, faces, place)
    surface = Surface("hull", triangles, str(place))
    return Reading((surface,), units=_units(mesh), notes=precision_notes(triangles))


@np.errstate(all="ignore")  # what is not finite is refused later
def read_scene(scene: Any, place: Path, units: str | None = None) -> Reading:
    """Each instance is a surface, named after its node."""
    nodes = list(scene.graph.nodes_geometry)
    input_limits.require_within(len(nodes), input_limits.PARTS, "objects", place, "Export fewer.")
    placed = [(node, *scene.graph[node]) for node in nodes]
    placed = [(node, matrix, scene.geometry.get(key)) for node, matrix, key in placed]
    meshes = [one for one in placed if len(getattr(one[2], "faces", ()))]
    check_triangle_count(sum(len(mesh.faces) for *_, mesh in meshes), place)
    surfaces = []
    notes: tuple[str, ...] = ()
    for node, matrix, mesh in meshes:
        local = indexed_triangles(np.asarray(mesh.vertices), np.asarray(mesh.faces), place)
        notes = notes or precision_notes(local)
        winding = -1 if np.linalg.det(matrix[:3, :3]) < 0 else 1
        triangles = local[:, ::winding] @ matrix[:3, :3].T + matrix[:3, 3]
        surfaces.append(Surface(str(node), triangles, f"object {node}"))
    if lines := len(placed) - len(meshes):
        notes += (Message("Lines and points left out: {count:,}.", count=lines),)
    return Reading(tuple(surfaces), units=units, notes=notes)


def _units(mesh: Any) -> str | None:
    stated = str(getattr(mesh, "units", None) or "").lower()
    return next((it for start, it in _UNITS.items() if stated.startswith(start)), stated or None)
