"""glTF in one file, through trimesh. What that would drop in silence is counted, and refused.

The standard says metres and y up, but exporters keep to neither, so nothing is taken from it.
"""

import io
import json
import warnings
from pathlib import Path
from typing import Any

from hydromesh import input_limits
from hydromesh.errors import InputError
from hydromesh.readers.coordinates import check_triangle_count
from hydromesh.readers.meshes.scene import read_scene
from hydromesh.readers.reading import Reading

_SHAPING = ("draco", "meshopt", "gpu_instancing", "quantization")  # in the names of extensions
_TRIANGLES = 4  # a primitive's mode; those above it are strips and fans


def read_gltf(data: bytes, path: Path) -> Reading:
    import trimesh

    is_binary = data.startswith(b"glTF")
    if is_binary and len(data) < max(int.from_bytes(data[8:12], "little"), 20):
        raise InputError(f"{path}: the file is truncated. Export or copy it again.")
    try:
        text = data[20 : 20 + int.from_bytes(data[12:16], "little")] if is_binary else data
        document = json.loads(text)
        _require_plain(document, len(data), path)
        declared = _count_triangles(document, path)
        check_triangle_count(declared, path)
        with warnings.catch_warnings(action="ignore"):
            kind = "glb" if is_binary else "gltf"
            scene = trimesh.load_scene(io.BytesIO(data), kind, process=False, skip_materials=True)
            reading = read_scene(scene, path)
    except InputError:
        raise
    except Exception:  # trimesh lets any error through from a damaged file
        raise InputError(
            f"{path}: the file is truncated or damaged, or is not glTF 2. Export it again."
        ) from None
    if (found := sum(len(one.triangles) for one in reading.surfaces)) != declared:
        raise InputError(
            f"{path}: its scene has {declared:,} triangles, but {found:,} could be read. Export "
            "it as STL or OBJ."
        )
    return reading


def _require_plain(document: Any, size: int, path: Path) -> None:
    unread = [it for it in document.get("extensionsUsed", ()) if any(s in it for s in _SHAPING)]
    accessors = document.get("accessors", ())
    unread += ["sparse arrays" for it in accessors if "sparse" in it]
    unread += ["skins" for _ in document.get("skins", ())]
    unread += [
        "a second file for its data"
        for it in document.get("buffers", ())
        if not it.get("uri", "data:").startswith("data:")
    ]
    if unread:
        raise InputError(
            f"{path}: it uses {unread[0][:40]}, which cannot be read. Export it as a GLB with no "
            "compression or animation, or as STL."
        )
    if sum(it["count"] for it in accessors if "bufferView" not in it) > size:
        raise ValueError("arrays with no data")


def _count_triangles(document: Any, path: Path) -> int:
    waiting = [(node, 0) for node in document["scenes"][document.get("scene", 0)]["nodes"]]
    seen, total = set(), 0
    while waiting:
        number, depth = waiting.pop()
        if number in seen:
            raise ValueError("the nodes form no tree")
        seen.add(number)
        advice = "Export it as a plain mesh."
        input_limits.require_within(depth, input_limits.BLOCK_DEPTH, "levels", path, advice)
        input_limits.require_within(len(seen), input_limits.PARTS, "nodes", path, advice)
        node = document["nodes"][number]
        waiting += [(child, depth + 1) for child in node.get("children", ())]
        for piece in document["meshes"][node["mesh"]]["primitives"] if "mesh" in node else ():
            corners = document["accessors"][piece.get("indices", piece["attributes"]["POSITION"])]
            mode = piece.get("mode", _TRIANGLES)
            if mode >= _TRIANGLES:
                total += corners["count"] // 3 if mode == _TRIANGLES else corners["count"] - 2
    return total
