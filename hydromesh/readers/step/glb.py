"""The meshes in the binary glTF that cascadio writes, each placed as its assembly places it."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.readers.step.faceting import faceting_error

_TYPES = {5121: "<u1", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_TRIANGLES = 4


@dataclass(frozen=True, eq=False)
class Facets:
    """A meshed file, in metres."""

    parts: list[tuple[str, Floats]]  # the name of each instance, and its triangles as drawn
    placements: list[Floats]  # the matrix of each
    faces: int  # of the CAD model, that were meshed
    farthest: Floats  # the corner that is farthest from the origin of its own part
    gap: float  # the greatest, between a facet and its face
    stray_volume: float  # between all facets and their faces
    misread: bool = False  # the mesher met statements that it could not make out

    @cached_property
    def instances(self) -> list[tuple[str, Floats]]:
        return [
            (name, triangles @ matrix[:3, :3].T + matrix[:3, 3])
            for (name, triangles), matrix in zip(self.parts, self.placements, strict=True)
        ]

    @cached_property
    def bounds(self) -> Floats:
        corners = np.concatenate([triangles.reshape(-1, 3) for _, triangles in self.instances])
        return np.array([corners.min(axis=0), corners.max(axis=0)])

    @property
    def size(self) -> Floats:
        return self.bounds[1] - self.bounds[0]


def read_glb(data: bytes, metres: float) -> Facets:
    """`metres` is the unit of the vertices. That of the placements is always the metre."""
    length = int.from_bytes(data[12:16], "little")
    document, buffer = json.loads(data[20 : 20 + length]), data[28 + length :]

    def array(number: int, width: int) -> Any:
        accessor = document["accessors"][number]
        start = document["bufferViews"][accessor["bufferView"]].get("byteOffset", 0)
        start += accessor.get("byteOffset", 0)
        kind = _TYPES[accessor["componentType"]]
        return np.frombuffer(buffer, kind, accessor["count"] * width, start).reshape(-1, 3)

    def at_corners(faces: Any, attribute: str) -> Floats:
        values = [array(it["attributes"][attribute], 3)[array(it["indices"], 1)] for it in faces]
        return np.concatenate([np.empty((0, 3, 3)), *values])

    faces = [
        [face for face in mesh["primitives"] if face.get("mode", _TRIANGLES) == _TRIANGLES]
        for mesh in document.get("meshes", ())
    ]
    meshes = [metres * at_corners(some, "POSITION") for some in faces]
    errors = [
        faceting_error(triangles, at_corners(some, "NORMAL"))
        for triangles, some in zip(meshes, faces, strict=True)
    ]
    roots = document["scenes"][0].get("nodes", ()) if meshes else ()
    placed = [use for use in _placed(document, roots, np.eye(4)) if faces[use[0]]]
    corners = np.concatenate([np.zeros((1, 3, 3)), *meshes]).reshape(-1, 3)
    return Facets(
        [(document["meshes"][at].get("name", ""), meshes[at]) for at, _ in placed],
        [matrix for _, matrix in placed],
        sum(map(len, faces)),
        corners[np.abs(corners).max(axis=1).argmax()],
        max((gap for gap, _ in errors), default=0.0),
        sum(errors[at][1] for at, _ in placed),
    )


def _placed(document: Any, nodes: Any, parent: Floats) -> Iterator[tuple[int, Floats]]:
    for number in nodes:
        node = document["nodes"][number]
        matrix = parent @ _matrix(node)
        if "mesh" in node:
            yield node["mesh"], matrix
        yield from _placed(document, node.get("children", ()), matrix)


def _matrix(node: Any) -> Floats:
    if "matrix" in node:
        return np.reshape(node["matrix"], (4, 4)).T
    x, y, z, w = node.get("rotation", (0, 0, 0, 1))
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    matrix = np.eye(4)
    matrix[:3, :3] = (np.eye(3) + 2 * w * cross + 2 * cross @ cross) * node.get("scale", 1)
    matrix[:3, 3] = node.get("translation", 0)
    return matrix
