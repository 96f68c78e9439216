"""STL, text and binary. Stored normals are ignored: exporters often get them wrong."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from hydromesh import input_limits
from hydromesh.errors import InputError
from hydromesh.geometry.mesh.drawn import Surface
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Doubt, Message
from hydromesh.readers.coordinates import (
    check_triangle_count,
    line_at,
    parse_points,
    precision_notes,
    require_finite,
)
from hydromesh.readers.reading import Reading
from hydromesh.readers.text import decode_text

_HEADER = 84
_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("extra", "<u2")])
_SOLID = re.compile(r"[Ss][Oo][Ll][Ii][Dd]\b(.*)")
_VERTEX = re.compile(r"vertex\s+(\S+\s+\S+\s+\S+)")
_FACET = re.compile(
    r"facet\s+(?:normal\s++(?:[^o\s]\S*+\s++){0,3})?outer\s+loop\s+(?:vertex\s+\S+\s+\S+\s+\S+\s+){3}"
    r"end\s?loop\s+end\s?facet"
)
_AUTOCAD = re.compile(rb"(?i)\W*(solid\s+)?AutoCAD")
_SAG = 0.04  # of the extent: how far the coarsest facets fall short of a round side
_BLOCK = 4_000_000  # characters parsed at a time, to bound memory


def read_stl(data: bytes, path: Path, is_placed: bool = False) -> Reading:
    """`is_placed` says that the user gave `move`, and so vouches for where the model lies."""
    reading = _read_binary(data, path) if _is_binary(data) else _read_text(data, path)
    if is_placed or not _AUTOCAD.match(data[:80].replace(b"\0", b"")):
        return reading
    return replace(reading, notes=reading.notes + _moved_doubts(reading, path))


def _moved_doubts(reading: Reading, path: Path) -> tuple[str, ...]:
    """STLOUT moves solids until they just clear each of the planes x, y and z = 0."""
    low = np.min([one.triangles.min(axis=(0, 1)) for one in reading.surfaces], axis=0)
    high = np.max([one.triangles.max(axis=(0, 1)) for one in reading.surfaces], axis=0)
    just_clear = (low > 0) & (low < np.maximum(_SAG * (high - low), 2e-6))
    if low.min() < 0 or not just_clear.any():
        return ()
    note = Message(
        "AutoCAD's STLOUT moves solids to positive coordinates, and {file} starts just above zero "
        "in {axes}. It may no longer lie where the weights and openings were measured. Give move "
        "to put it back, or move 0,0,0 if it is in its place.",
        file=path.name,
        axes=", ".join(axis for axis, moved in zip("xyz", just_clear, strict=True) if moved),
    )
    return (Doubt("stl_moved", note, blocking=True),)


def has_binary_length(data: bytes) -> bool:
    return len(data) >= _HEADER and len(data) == _HEADER + _RECORD.itemsize * _declared(data)


def _declared(data: bytes) -> int:
    return int.from_bytes(data[80:_HEADER], "little")


def _is_binary(data: bytes) -> bool:
    """The word "solid" proves nothing: SolidWorks starts binary files with it."""
    if has_binary_length(data):
        return True
    start = data[:4000].replace(b"\0", b"").lower()
    return b"\0" in data[80:4000] and not re.search(rb"facet\s+(normal|outer)|end ?solid", start)


def _read_binary(data: bytes, path: Path) -> Reading:
    count = _declared(data)
    held, spare = divmod(len(data) - _HEADER, _RECORD.itemsize)
    if count == 0 and not spare:
        count = held  # exporters that stream never go back to write the count
    if held < count or held < 0:
        raise InputError(
            f"{path}: the file is truncated, or is not STL: it declares {count:,} triangles and "
            f"holds {max(held, 0):,}. Export or copy it again."
        )
    if held > count and data[_HEADER + count * _RECORD.itemsize :].strip(b"\0\x1a \r\n"):
        raise InputError(
            f"{path}: the file declares {count:,} triangles but has data for {held:,}, so it is "
            "damaged. Export it again."
        )
    check_triangle_count(count, path)
    corners = np.frombuffer(data, _RECORD, count, _HEADER)["corners"]
    require_finite(corners, "triangle", path)
    triangles = corners.astype(float)
    surface = Surface(path.stem, triangles, path.name)
    return Reading((surface,), notes=precision_notes(triangles))


def _read_text(data: bytes, path: Path) -> Reading:
    text, notes = decode_text(data, path)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    surfaces = []
    for name, start, stop in _solids(text, path):
        triangles = _facets(text, start, stop, path)
        if len(triangles):
            place = f"solid {name}" if name else path.name
            surfaces.append(Surface(name or path.stem, triangles, place))
    check_triangle_count(sum(len(surface.triangles) for surface in surfaces), path)
    every = np.concatenate([surface.triangles for surface in surfaces])
    return Reading(tuple(surfaces), notes=notes + precision_notes(every))


def _solids(text: str, path: Path) -> list[tuple[str, int, int]]:
    """The name and span of each solid, and of whatever lies between two of them."""
    spans, name, start, is_open = [], "", 0, False
    for mark in _SOLID.finditer(text):
        line_start = text.rfind("\n", 0, mark.start()) + 1
        before = text[line_start : mark.start()].strip().lower()
        if before not in ("", "end"):
            continue
        spans.append((name, start, line_start))
        is_open = not before
        name, start = mark[1].strip().strip('"') if is_open else "", mark.end()
        input_limits.require_within(
            len(spans) / 2, input_limits.PARTS, "solids", path, "Export fewer."
        )
    if not spans:
        raise InputError(
            f"{path}: this is not an STL file, or it is truncated: it has no 'solid' line and is "
            "not binary STL. Export it again."
        )
    if is_open:
        raise InputError(
            f"{path}: the file is truncated: it ends without 'endsolid'. Export or copy it again."
        )
    return [*spans, ("", start, len(text))]


def _facets(text: str, start: int, stop: int, path: Path) -> Floats:
    blocks = [np.empty((0, 3))]
    end_of_facet = re.compile(r"end\s?facet", re.IGNORECASE)
    while start < stop:
        mark = end_of_facet.search(text, min(start + _BLOCK, stop), stop)
        end = mark.end() if mark else stop
        blocks.append(_points(text, start, end, path))
        start = end
    return np.concatenate(blocks).reshape(-1, 3, 3)


def _points(text: str, start: int, stop: int, path: Path) -> Floats:
    block = text[start:stop].lower()
    rows = _VERTEX.findall(block)
    facets = _FACET.subn("", block)[1]
    if block.count("vertex") != 3 * facets or block.count("facet") != 2 * facets:
        blanked = _FACET.sub(lambda facet: " " * len(facet[0]), block)
        stray = re.search("facet|vertex", blanked)
        raise InputError(
            f"{path}, line {line_at(text, start + (stray.start() if stray else 0))}: this facet "
            "is incomplete or damaged; it needs three vertices of three numbers. Export it again."
        )

    def place(row: int) -> str:
        offset = [vertex.start() for vertex in _VERTEX.finditer(block)][row]
        return f"{path}, line {line_at(text, start + offset)}"

    return parse_points(rows, place)
