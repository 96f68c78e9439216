"""The meshes in the binary glTF that cascadio writes, each placed as its assembly places it."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from hydromesh.geometry.mesh.triangle_mesh import Floats

_TYPES = {5121: "<u1", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_TRIANGLES = 4


def read_glb(data: bytes) -> tuple[list[tuple[str, Floats]], int]:
    """Each instance's name and triangles, and the number of CAD faces that were meshed."""
    length = int.from_bytes(data[12:16], "little")
    document, buffer = json.loads(data[20 : 20 + length]), data[28 + length :]

    def array(number: int, width: int) -> Any:
        accessor = document["accessors"][number]
        start = document["bufferViews"][accessor["bufferView"]].get("byteOffset", 0)
        start += accessor.get("byteOffset", 0)
        kind = _TYPES[accessor["componentType"]]
        return np.frombuffer(buffer, kind, accessor["count"] * width, start).reshape(-1, 3)

    meshes = [
        [
            array(face["attributes"]["POSITION"], 3)[array(face["indices"], 1)]
            for face in mesh["primitives"]
            if face.get("mode", _TRIANGLES) == _TRIANGLES
        ]
        for mesh in document.get("meshes", ())
    ]
    instances = []
    roots = document["scenes"][0].get("nodes", ()) if meshes else ()
    for number, matrix in _placed(document, roots, np.eye(4)):
        if meshes[number]:
            triangles = np.concatenate(meshes[number]) @ matrix[:3, :3].T + matrix[:3, 3]
            instances.append((document["meshes"][number].get("name", ""), triangles))
    return instances, sum(map(len, meshes))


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
