"""3MF: each item of the build, with its components placed. In millimetres, unless stated."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

import numpy as np

from hydromesh import input_limits
from hydromesh.errors import InputError
from hydromesh.geometry.mesh.drawn import Surface, transformed
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Message
from hydromesh.readers.coordinates import check_triangle_count, indexed_triangles
from hydromesh.readers.meshes.packed import unzip
from hydromesh.readers.reading import Reading

_UNITS = {
    "micron": ("mm", 1e-3),
    "millimeter": ("mm", 1.0),
    "centimeter": ("cm", 1.0),
    "meter": ("m", 1.0),
    "inch": ("in", 1.0),
    "foot": ("ft", 1.0),
}
_SHAPING = ("beamlattice", "booleanshape", "displacementmesh", "levelset")
_Key = tuple[str, str]  # a member of the archive, and an object's id in it


@dataclass
class _Object:
    name: str = ""
    is_model: bool = True  # and not a printer's support
    points: "array[float]" = field(default_factory=lambda: array("d"))
    corners: "array[int]" = field(default_factory=lambda: array("q"))
    uses: list[tuple[_Key, Floats]] = field(default_factory=list)


class _Package:
    """The objects of every model in the archive. The build is one that uses the others."""

    def __init__(self, members: dict[str, bytes], path: Path) -> None:
        self.path, self.unit = path, "millimeter"
        self.objects: dict[_Key, _Object] = {}
        self.build = self._current = _Object()
        self._stated = self.unit
        for self._member, data in members.items():
            parser = expat.ParserCreate()
            parser.StartElementHandler = self._element
            parser.StartDoctypeDeclHandler = self._refuse_doctype
            try:
                parser.Parse(data, True)
            except InputError:
                raise
            except (expat.ExpatError, LookupError, ValueError, OverflowError):
                raise InputError(
                    f"{path}, {self._member}, line {parser.CurrentLineNumber}: the model is "
                    "truncated or damaged. Export it again."
                ) from None

    def _refuse_doctype(self, *_: object) -> None:
        raise ValueError("3MF allows no document type, whose entities could expand without end")

    def _element(self, tag: str, given: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "vertex":
            self._current.points.extend([float(given[axis]) for axis in "xyz"])
        elif tag == "triangle":
            self._current.corners.extend([int(given[key]) for key in ("v1", "v2", "v3")])
        elif tag == "model":
            self._stated = given.get("unit", "millimeter")
        elif tag == "object":
            self._current = _Object(given.get("name", ""), "support" not in given.get("type", ""))
            self.objects[self._member, given["id"]] = self._current
        elif tag == "component":
            self._current.uses.append(self._use(given))
        elif tag == "item":
            self.unit = self._stated
            self.build.uses.append(self._use(given))
        elif tag in _SHAPING:
            raise InputError(f"{self.path}: its {tag} is not read. Export it as a plain mesh.")

    def _use(self, given: dict[str, str]) -> tuple[_Key, Floats]:
        member = next((it for key, it in given.items() if key.endswith(":path")), self._member)
        matrix = np.eye(4)
        if "transform" in given:
            matrix[:3] = np.array(given["transform"].split(), dtype=float).reshape(4, 3).T
        return (member.lower().lstrip("/"), given["objectid"]), matrix

    def placed(self) -> Iterator[tuple[_Object, str, Floats]]:
        """Each use of an object, with the nearest name."""
        waiting, count = [(self.build, "", np.eye(4), 0)], 0
        while waiting:
            one, name, matrix, depth = waiting.pop()
            yield one, name, matrix
            count += len(one.uses)
            for what, used, cap in (
                ("objects", count, input_limits.PARTS),
                ("levels of components", depth, input_limits.BLOCK_DEPTH),
            ):
                input_limits.require_within(used, cap, what, self.path, "Export a plain mesh.")
            for key, step in reversed(one.uses if one.is_model else []):
                if key not in self.objects:
                    raise InputError(
                        f"{self.path}: it uses object {key[1][:20]!r}, which it does not hold. "
                        "Export it again."
                    )
                inner = self.objects[key]
                waiting.append((inner, inner.name or name, matrix @ step, depth + 1))


@np.errstate(all="ignore")  # what is not finite is refused later
def read_3mf(data: bytes, path: Path) -> Reading:
    package = _Package(unzip(data, path, (".model",)), path)
    if package.unit not in _UNITS:
        raise InputError(f"{path}: its unit, {package.unit[:20]!r}, is not known. Export it again.")
    units, factor = _UNITS[package.unit]
    placed = [use for use in package.placed() if use[0].is_model and use[0].corners]
    check_triangle_count(sum(len(one.corners) // 3 for one, _, _ in placed), path)
    surfaces = []
    for one, name, matrix in placed:
        points, faces = np.reshape(one.points, (-1, 3)), np.reshape(one.corners, (-1, 3))
        place = f"object {name}" if name else path.name
        drawn = Surface(name or path.stem, indexed_triangles(points, faces, path), place)
        turned = transformed([drawn], factor * matrix[:3, :3])[0]
        surfaces.append(Surface(drawn.name, turned.triangles + factor * matrix[:3, 3], place))
    meshes = sum(bool(one.corners) for one in package.objects.values())
    unused = meshes - len({id(one) for one, _, _ in placed})
    note = Message("Objects that are no part of the model, left out: {count:,}.", count=unused)
    return Reading(tuple(surfaces), units=units, notes=(note,) if unused else ())
