"""PLY, text and binary in either byte order."""

import re
import struct
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from hydromesh import input_limits
from hydromesh.errors import InputError
from hydromesh.geometry.mesh.drawn import Surface
from hydromesh.geometry.mesh.facets import split_faces
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Message
from hydromesh.readers.coordinates import check_triangle_count, precision_notes, require_finite
from hydromesh.readers.reading import Reading
from hydromesh.readers.text import decode_text

_NAMES = "char uchar short ushort int uint float double"
_SIZED_NAMES = "int8 uint8 int16 uint16 int32 uint32 float32 float64"
_TYPES = dict(zip(f"{_NAMES} {_SIZED_NAMES}".split(), "bBhHiIfd" * 2, strict=True))
_BYTE_ORDERS = {"binary_little_endian": "<", "binary_big_endian": ">"}


@dataclass(frozen=True)
class _Element:
    name: str
    count: int
    # Each property's name, its type, and for a list the type of its length.
    properties: list[tuple[str, str, str]] = field(default_factory=list)


def read_ply(data: bytes, path: Path) -> Reading:
    notes: tuple[str, ...] = ()
    end = re.search(rb"(?i)end_header[ \t]*(\r\n|\n|\r)", data[:100_000])
    form = re.search(rb"format\s+(binary_\w+)", data[: end.start()]) if end else None
    if end and form and form[1].decode() in _BYTE_ORDERS:
        elements = _header(data[: end.start()].decode("latin-1"), path)
        body, order = data[end.end() :], _BYTE_ORDERS[form[1].decode()]
    else:
        text, notes = decode_text(data, path)
        header, _, rest = text.lower().partition("end_header")
        elements, body, order = _header(header, path), _as_doubles(rest, header, path), "="
        for element in elements:
            element.properties[:] = [(name, "d", n and "d") for name, _, n in element.properties]
    tables = _tables(body, elements, order, path)
    points = _points(tables.get("vertex", {}), path)
    triangles = _triangles(points, tables.get("face", {}), path)
    if lines := sum(element.count for element in elements if element.name == "edge"):
        notes += (Message("Lines and points left out: {count:,}.", count=lines),)
    return Reading(
        (Surface(path.stem, triangles, path.name),), notes=notes + precision_notes(points)
    )


def _header(text: str, path: Path) -> list[_Element]:
    if text.lower().split(None, 1)[:1] != ["ply"]:
        raise InputError(f"{path}: this is not a PLY file: it does not start with 'ply'.")
    elements: list[_Element] = []
    for number, line in enumerate(re.split(r"\r\n|\n|\r", text.lower()), 1):
        match line.split():
            case ["element", name, count] if count.isdecimal() and len(count) < 15:
                elements.append(_Element(name, int(count)))
            case ["property", kind, name] if elements and kind in _TYPES:
                elements[-1].properties.append((name, _TYPES[kind], ""))
            case ["property", "list", size, kind, name] if elements and {size, kind} <= set(_TYPES):
                elements[-1].properties.append((name, _TYPES[kind], _TYPES[size]))
            case [] | ["ply" | "format" | "comment" | "obj_info", *_]:
                pass
            case words if _is_remark(words):
                pass
            case _:
                raise InputError(
                    f"{path}, line {number}: {line[:60]!r} does not belong in a PLY header. "
                    "Export the model again."
                )
    for element in elements:
        input_limits.require_within(
            element.count, 3 * input_limits.TRIANGLES, f"{element.name} rows", path, "Export fewer."
        )
        if element.name == "tristrips" and element.count:
            raise InputError(f"{path}: triangle strips are not read. Export it with plain faces.")
    return elements


def _is_remark(words: list[str]) -> bool:
    """A line that lacks the word "comment", and is no damaged declaration."""
    declares = words[1:2] == ["list"] or (len(words) == 3 and words[1] in _TYPES)
    declares |= len(words) == 3 and words[2].isdecimal() and words[1] in ("vertex", "face")
    return not declares and words[0] not in ("element", "property")


def _as_doubles(text: str, header: str, path: Path) -> bytes:
    """The numbers of a text body, packed, so that one reader serves text and binary."""
    rows = text.replace(",", ".").replace("−", "-").splitlines()
    packed = bytearray()
    for number, row in enumerate(rows, len(header.splitlines()) + 1):
        try:
            values = [float(word) for word in row.split()]
        except ValueError:
            raise InputError(
                f"{path}, line {number}: {row[:60]!r} is not a row of numbers. Export it again."
            ) from None
        packed += struct.pack(f"={len(values)}d", *values)
    return bytes(packed)


def _tables(body: bytes, elements: list[_Element], order: str, path: Path) -> dict[str, Any]:
    tables, offset = {}, 0
    for element in elements:
        try:
            if element.count and element.properties:
                tables[element.name], offset = _table(body, offset, element, order)
        except (struct.error, ValueError, OverflowError):
            raise InputError(
                f"{path}: the file is truncated or damaged: it does not hold the "
                f"{element.count:,} {element.name} rows that it declares. Export or copy it again."
            ) from None
    if body[offset:] if order == "=" else body[offset:].strip(b"\0\x1a \r\n"):
        raise InputError(f"{path}: the file holds more than its header declares. Export it again.")
    return tables


def _table(body: bytes, offset: int, element: _Element, order: str) -> tuple[dict[str, Any], int]:
    """An element's columns, and where it ends. Rows as long as the first are read at once."""
    first, _ = _row(body, offset, element, order)
    layout: list[Any] = []
    for (name, kind, size), value in zip(element.properties, first, strict=True):
        layout += [(f"{name} length", order + size)] if size else []
        layout.append((name, order + kind, np.shape(value)))
    end = offset + np.dtype(layout).itemsize * element.count
    if end <= len(body):
        rows = np.frombuffer(body, layout, element.count, offset)
        lengths = [rows[f"{name} length"] for name, _, size in element.properties if size]
        if all((length == length[0]).all() for length in lengths):
            return {name: rows[name] for name, _, _ in element.properties}, end
    columns: dict[str, Any] = {name: [] for name, _, _ in element.properties}
    for _ in range(element.count):
        row, offset = _row(body, offset, element, order)
        for column, value in zip(columns.values(), row, strict=True):
            column.append(value)
    return columns, offset


def _row(body: bytes, offset: int, element: _Element, order: str) -> tuple[list[Any], int]:
    row = []
    for _, kind, size in element.properties:
        length = struct.unpack_from(order + size, body, offset)[0] if size else 1
        if length != int(length):
            raise ValueError("a list's length is not whole")
        layout = f"{order}{int(length)}{kind}"
        offset += struct.calcsize(order + size)
        values = struct.unpack_from(layout, body, offset)
        offset += struct.calcsize(layout)
        row.append(values if size else values[0])
    return row, offset


def _points(table: dict[str, Any], path: Path) -> Floats:
    if not all(axis in table and np.ndim(table[axis][0]) == 0 for axis in "xyz"):
        raise InputError(f"{path}: the model is empty: it has no vertices with x, y and z.")
    points = np.column_stack([table[axis] for axis in "xyz"])
    require_finite(points, "vertex", path)
    return points.astype(float)


def _triangles(points: Floats, table: dict[str, Any], path: Path) -> Floats:
    faces = table.get("vertex_indices", table.get("vertex_index"))
    if faces is None or np.ndim(faces[0]) != 1:
        raise InputError(f"{path}: the file has points but no faces. Export it as a mesh.")
    lengths = np.fromiter(map(len, faces), np.int64, len(faces))
    corners = faces.ravel() if isinstance(faces, np.ndarray) else np.concatenate(faces)
    sound = (corners >= 0) & (corners < len(points)) & (corners == np.floor(corners))
    if lengths.min() < 3 or not sound.all():
        broken = lengths.argmin() if sound.all() else (lengths.cumsum() <= sound.argmin()).sum()
        raise InputError(
            f"{path}: face {broken + 1:,} does not name three or more of the {len(points):,} "
            "vertices. Export the model again."
        )
    check_triangle_count(int((lengths - 2).sum()), path)
    indices = corners.astype(np.int64)
    if lengths.max() == 3:
        return points[indices.reshape(-1, 3)]
    return split_faces(points, [face.tolist() for face in np.split(indices, lengths.cumsum()[:-1])])
